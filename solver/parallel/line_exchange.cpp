#include "solver/parallel/line_exchange.hpp"

namespace channel::solver {

LineExchange::LineExchange(const Communicator& all, const Grid& grid, ProcessGrid process_grid)
    : ranks_(all.get(), all.rank() / process_grid.within_plane) {
  const Share own(grid, process_grid, all.rank());
  const auto allocate = [](LargeArray& storage, int blocks, int groups) {
    HalfTransformed view{nullptr, HalfTransformed::pitch_for(groups)};
    storage = LargeArray(blocks * view.block_stride());
    view.data = storage.data();
    return view;
  };
  along_x_ = along_z_ = allocate(z_storage_, own.blocks.size(), lane_groups(grid.padded_z()));
  if (ranks_.size() == 1) return;

  along_x_ = allocate(x_storage_, lane_groups(grid.modes_x()), own.groups.size());
  for (int step = 0; step < ranks_.size(); ++step) {
    const int peer = (ranks_.rank() + step) % ranks_.size();
    const Share other(grid, process_grid, 0, peer);
    const auto route = [&](int fields) {
      return Route{peer, part_of(along_z_, {0, own.blocks.size()}, fields, other.groups),
                   part_of(along_x_, other.blocks, fields, {0, own.groups.size()})};
    };
    outward_.push_back(route(HalfTransformed::kFields));
    returning_.push_back(route(kVelocityFields));
  }
}

LineExchange::Part LineExchange::part_of(HalfTransformed view, Range blocks, int fields, Range groups) {
  constexpr MPI_Aint kValueBytes = sizeof(ComplexLanes);
  const int slots = groups.size() * kLanes;
  MPI_Datatype type = MPI_DATATYPE_NULL;
  MPI_Type_create_hvector(fields, slots * 2 * kLanes, view.pitch * kValueBytes, MPI_DOUBLE, &type);
  const Owned<MPI_Datatype> block = committed(type);
  MPI_Type_create_hvector(blocks.size(), 1, view.block_stride() * kValueBytes, block.get(), &type);
  return {view.line(blocks.begin, 0) + std::ptrdiff_t{groups.begin} * kLanes, committed(type),
          std::int64_t{blocks.size()} * fields * slots};
}

void LineExchange::exchange(const std::vector<Route>& routes, bool towards_x) {
  if (routes.empty()) return;
  for (const Route& route : routes) {
    const Part& in = towards_x ? route.x_side : route.z_side;
    if (in.values == 0) continue;
    MPI_Irecv(in.start, 1, in.type.get(), route.peer, 0, ranks_.get(), &requests_.emplace_back());
  }
  for (const Route& route : routes) {
    const Part& out = towards_x ? route.z_side : route.x_side;
    if (out.values == 0) continue;
    MPI_Isend(out.start, 1, out.type.get(), route.peer, 0, ranks_.get(), &requests_.emplace_back());
    if (route.peer != ranks_.rank()) traffic_.add(out.values);
  }
  MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
  requests_.clear();
}

}  // namespace channel::solver
