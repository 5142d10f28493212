#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "solver/parallel/node_array.hpp"
#include "solver/parallel/partition.hpp"

namespace channel::solver {

/// One rank's rows of a plane: velocity[block][row][3], followed by vorticity[block][row][2].
struct PlanePiece {
  Range rows;
  ComplexLanes* velocity;
  ComplexLanes* vorticity;
};

/// Holds the values of this rank's columns on all planes, and takes each plane to its owner and back.
///
/// A rank's part of a plane is contiguous, so nothing is packed. Pieces on this node are used in place. The
/// others travel while the plane before is worked on, and return while the plane after is.
class PlaneExchange {
 public:
  using Work = std::function<void(int plane, std::span<const PlanePiece>)>;
  static constexpr int kPlanesInFlight = 3;

  PlaneExchange(const Communicator& all, const Grid& grid, ProcessGrid process_grid, bool shared_memory);

  /// This rank's piece of plane 0; `Share::plane_stride` leads to the others.
  [[nodiscard]] PlanePiece own_piece() const { return piece_at(ranks_.rank(), values_.of(ranks_.rank())); }

  /// Collective. Calls `work` for each of this rank's planes; what it leaves as velocity returns.
  void for_each_plane(const Work& work);
  /// Lets MPI move messages on; `work` should call it now and then.
  void poll();

  [[nodiscard]] Traffic traffic() const { return traffic_; }

 private:
  using Requests = std::vector<MPI_Request>;

  [[nodiscard]] PlanePiece piece_at(int peer, ComplexLanes* start) const;
  [[nodiscard]] ComplexLanes* staged(int peer, int round) const;
  [[nodiscard]] ComplexLanes* stored(int holder, int owner, int round) const;
  void send(const ComplexLanes* data, std::ptrdiff_t count, int peer, int tag, Requests& requests);
  void receive(ComplexLanes* data, std::ptrdiff_t count, int peer, int tag, Requests& requests);
  void start_outward(int round);
  void start_return(int round);

  Communicator ranks_;
  std::vector<Share> shares_;
  NodeArray values_;
  Owned<MPI_Datatype> value_type_ = datatype_of<ComplexLanes>();
  int rounds_ = 0;
  std::vector<int> remote_;
  std::vector<std::ptrdiff_t> staging_offset_;
  std::ptrdiff_t staging_stride_ = 0;
  LargeArray staging_;
  std::vector<PlanePiece> pieces_;
  Requests outward_;
  std::array<Requests, 2> returning_;
  Traffic traffic_;
};

}  // namespace channel::solver
