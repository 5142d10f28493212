#include "solver/parallel/plane_exchange.hpp"

namespace channel::solver {
namespace {

constexpr int kOutwardTag = 1;
constexpr int kReturnTag = 2;
constexpr int kOutwardFields = kVelocityFields + kVorticityFields;

std::vector<Share> shares_across_y(const Grid& grid, ProcessGrid process_grid, int within_plane) {
  std::vector<Share> shares;
  shares.reserve(process_grid.across_y);
  for (int peer = 0; peer < process_grid.across_y; ++peer) {
    shares.emplace_back(grid, process_grid, peer, within_plane);
  }
  return shares;
}

void finish(std::vector<MPI_Request>& requests) {
  if (requests.empty()) return;
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  requests.clear();
}

}  // namespace

PlaneExchange::PlaneExchange(const Communicator& all, const Grid& grid, ProcessGrid process_grid,
                             bool shared_memory)
    : ranks_(all.get(), all.rank() % process_grid.within_plane),
      shares_(shares_across_y(grid, process_grid, all.rank() % process_grid.within_plane)),
      values_(ranks_, shares_[ranks_.rank()].plane_stride() * grid.ny, shared_memory),
      staging_offset_(ranks_.size()),
      pieces_(ranks_.size()) {
  // Each rank starts with the one after it, so that they do not all address the same rank at once.
  for (int step = 0; step < ranks_.size(); ++step) {
    const int peer = (ranks_.rank() + step) % ranks_.size();
    rounds_ = std::max(rounds_, shares_[peer].planes.size());
    if (values_.of(peer) != nullptr) continue;
    remote_.push_back(peer);
    staging_offset_[peer] = staging_stride_;
    staging_stride_ += shares_[peer].plane_stride();
  }
  staging_ = LargeArray(kPlanesInFlight * staging_stride_);
}

void PlaneExchange::for_each_plane(const Work& work) {
  const Range planes = shares_[ranks_.rank()].planes;
  start_outward(0);
  values_.synchronise();
  for (int round = 0; round < rounds_; ++round) {
    finish(outward_);
    finish(returning_[round % 2]);
    start_outward(round + 1);
    if (round < planes.size()) {
      for (int peer = 0; peer < ranks_.size(); ++peer) {
        const bool near = values_.of(peer) != nullptr;
        pieces_[peer] = piece_at(peer, near ? stored(peer, ranks_.rank(), round) : staged(peer, round));
      }
      work(planes.begin + round, pieces_);
    }
    start_return(round);
  }
  for (Requests& requests : returning_) finish(requests);
  values_.synchronise();
}

void PlaneExchange::poll() {
  for (Requests* requests : {&outward_, &returning_.front(), &returning_.back()}) {
    int done = 0;
    if (requests->empty()) continue;
    MPI_Testall(static_cast<int>(requests->size()), requests->data(), &done, MPI_STATUSES_IGNORE);
    if (done != 0) requests->clear();
  }
}

PlanePiece PlaneExchange::piece_at(int peer, ComplexLanes* start) const {
  return {shares_[peer].rows, start, start + kVelocityFields * shares_[peer].column_count()};
}

ComplexLanes* PlaneExchange::staged(int peer, int round) const {
  return staging_.data() + round % kPlanesInFlight * staging_stride_ + staging_offset_[peer];
}

/// `holder`'s piece of the plane that `owner` works on in this round.
ComplexLanes* PlaneExchange::stored(int holder, int owner, int round) const {
  return values_.of(holder) + (shares_[owner].planes.begin + round) * shares_[holder].plane_stride();
}

void PlaneExchange::send(const ComplexLanes* data, std::ptrdiff_t count, int peer, int tag,
                         Requests& requests) {
  if (count == 0) return;
  MPI_Isend(data, static_cast<int>(count), value_type_.get(), peer, tag, ranks_.get(),
            &requests.emplace_back());
  traffic_.add(count);
}

void PlaneExchange::receive(ComplexLanes* data, std::ptrdiff_t count, int peer, int tag, Requests& requests) {
  if (count == 0) return;
  MPI_Irecv(data, static_cast<int>(count), value_type_.get(), peer, tag, ranks_.get(),
            &requests.emplace_back());
}

void PlaneExchange::start_outward(int round) {
  const int self = ranks_.rank();
  for (const int peer : remote_) {
    if (round < shares_[self].planes.size()) {
      receive(staged(peer, round), kOutwardFields * shares_[peer].column_count(), peer, kOutwardTag,
              outward_);
    }
    if (round < shares_[peer].planes.size()) {
      send(stored(self, peer, round), kOutwardFields * shares_[self].column_count(), peer, kOutwardTag,
           outward_);
    }
  }
}

void PlaneExchange::start_return(int round) {
  const int self = ranks_.rank();
  Requests& requests = returning_[round % 2];
  for (const int peer : remote_) {
    if (round < shares_[peer].planes.size()) {
      receive(stored(self, peer, round), kVelocityFields * shares_[self].column_count(), peer, kReturnTag,
              requests);
    }
    if (round < shares_[self].planes.size()) {
      send(staged(peer, round), kVelocityFields * shares_[peer].column_count(), peer, kReturnTag, requests);
    }
  }
}

}  // namespace channel::solver
