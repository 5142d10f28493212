#include "lagrangian/interpolator.hpp"

#include "lagrangian/line_sums.hpp"
#include "solver/parallel/communicator.hpp"

namespace channel::lagrangian {
namespace {

/// How many values go to each rank, and where each rank's begin.
struct Layout {
  explicit Layout(int ranks) : counts(ranks), offsets(ranks) {}

  std::size_t arrange() {
    std::exclusive_scan(counts.begin(), counts.end(), offsets.begin(), 0);
    return static_cast<std::size_t>(offsets.back()) + counts.back();
  }

  std::vector<int> counts;
  std::vector<int> offsets;
};

template <int Width>
class StencilInterpolator final : public Interpolator {
 public:
  explicit StencilInterpolator(const solver::LineLayout& layout)
      : layout_(layout),
        ranks_(layout.comm),
        sums_(layout),
        pencils_(layout.group_rank.back() > 0),
        asked_(ranks_.size()),
        sent_(ranks_.size()),
        received_(ranks_.size()) {}

  solver::LineObserver& request(std::span<const Vector> points, std::span<Vector> velocities) override {
    if (ranks_.size() == 1) {
      sums_.start(points, velocities);
      return sums_;
    }
    velocities_ = velocities;
    for (std::vector<int>& list : asked_) list.clear();
    for (std::size_t p = 0; p < points.size(); ++p) address(points[p], static_cast<int>(p));
    outgoing_.clear();
    for (int rank = 0; rank < ranks_.size(); ++rank) {
      sent_.counts[rank] = static_cast<int>(asked_[rank].size());
      for (const int p : asked_[rank]) outgoing_.push_back(points[p]);
    }
    sent_.arrange();
    MPI_Alltoall(sent_.counts.data(), 1, MPI_INT, received_.counts.data(), 1, MPI_INT, ranks_.get());
    incoming_.resize(received_.arrange());
    exchange(outgoing_, sent_, incoming_, received_);
    sums_.start(incoming_, incoming_);  // a point is read before its sum is written
    return sums_;
  }

  void collect() override {
    sums_.finish();
    if (ranks_.size() == 1) return;
    exchange(incoming_, received_, outgoing_, sent_);
    std::ranges::fill(velocities_, Vector{});
    const Vector* part = outgoing_.data();
    for (const std::vector<int>& list : asked_) {
      for (const int p : list) {
        for (int i = 0; i < 3; ++i) velocities_[p][i] += (*part)[i];
        ++part;
      }
    }
  }

 private:
  /// Lists the point once for each rank that holds lines of its stencil.
  void address(const Vector& point, int index) {
    const auto ask = [&](int rank) {
      if (asked_[rank].empty() || asked_[rank].back() != index) asked_[rank].push_back(index);
    };
    const int first = sums_.stencils().first_plane(point[1]);
    int previous = -1;
    for (int j = std::max(first, 1); j < std::min(first + Width, layout_.grid.ny - 1); ++j) {
      const int rank = layout_.plane_rank[j];
      if (std::exchange(previous, rank) == rank) continue;
      if (!pencils_) {
        asked_[rank].push_back(index);
        continue;
      }
      const int line = sums_.stencils().along_z(point[2]).first;
      for (int m = 0; m < Width; ++m) ask(rank + layout_.group_rank[sums_.z_slot(line, m) / solver::kLanes]);
    }
  }

  void exchange(const std::vector<Vector>& out, const Layout& to, std::vector<Vector>& in,
                const Layout& from) {
    MPI_Alltoallv(out.data(), to.counts.data(), to.offsets.data(), vector_type_.get(), in.data(),
                  from.counts.data(), from.offsets.data(), vector_type_.get(), ranks_.get());
  }

  solver::LineLayout layout_;
  solver::Communicator ranks_;
  solver::Owned<MPI_Datatype> vector_type_ = solver::datatype_of<Vector>();
  LineSums<Width> sums_;
  bool pencils_;
  std::vector<std::vector<int>> asked_;  ///< for each rank, the points that it gets
  Layout sent_, received_;
  std::vector<Vector> outgoing_, incoming_;
  std::span<Vector> velocities_;
};

}  // namespace

std::unique_ptr<Interpolator> Interpolator::create(Interpolation kind, const solver::LineLayout& layout) {
  if (kind == Interpolation::lagrange6) return std::make_unique<StencilInterpolator<6>>(layout);
  if (kind == Interpolation::lagrange4) return std::make_unique<StencilInterpolator<4>>(layout);
  return std::make_unique<StencilInterpolator<2>>(layout);
}

}  // namespace channel::lagrangian
