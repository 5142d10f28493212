#include "io/run/trajectory_journal.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "io/base/publish.hpp"
#include "io/base/ranks.hpp"
#include "io/hdf5/stamp.hpp"
#include "io/storage/checksum.hpp"
#include "io/storage/same_file.hpp"
#include "io/storage/shared_file.hpp"

namespace channel::io {
namespace {

namespace fs = std::filesystem;

constexpr hdf5::Format kTrajectoryFormat{"trajectories", 1};
constexpr std::int64_t kPieceBytes = sizeof(lagrangian::Vector) << 17;

std::int64_t width_of(const TrajectoryColumn& column) {
  return column.components * std::int64_t{sizeof(double)};
}

hdf5::Shape shape_of(const TrajectoryColumn& column, std::int64_t samples, std::int64_t particles) {
  hdf5::Shape shape{samples, particles};
  if (column.components > 1) shape.push_back(column.components);
  return shape;
}

/// What the numbers at this place of the journal add to its checksum.
std::uint64_t checksum_at(std::int64_t start, std::span<const std::byte> bytes) {
  return checksum(bytes, start / std::int64_t{sizeof(double)}, sizeof(double));
}

std::uint64_t sum_over_ranks(MPI_Comm comm, std::uint64_t part) {
  MPI_Allreduce(MPI_IN_PLACE, &part, 1, MPI_UINT64_T, MPI_SUM, comm);
  return part;
}

}  // namespace

std::vector<TrajectoryColumn> trajectory_columns(const Case& setup, const Population& population) {
  std::vector<TrajectoryColumn> columns{{"position", "delta"}};
  if (population.save_velocity) {
    columns.push_back({"velocity", "u_tau"});
    columns.push_back({"velocity_fluctuation", "u_tau"});
  }
  if (!population.save_scalars) return columns;
  for (const solver::Scalar& scalar : setup.flow.scalars)
    columns.push_back({"scalars/" + scalar.name, "1", 1});
  return columns;
}

std::int64_t bytes_per_point(std::span<const TrajectoryColumn> columns) {
  std::int64_t bytes = 0;
  for (const TrajectoryColumn& column : columns) bytes += width_of(column);
  return bytes;
}

TrajectoryJournal::TrajectoryJournal(MPI_Comm comm, fs::path target, std::vector<TrajectoryColumn> columns,
                                     std::int64_t particles, std::int64_t samples)
    : comm_(comm),
      target_(std::move(target)),
      path_(fs::path(target_).replace_extension(".journal")),
      columns_(std::move(columns)),
      particles_(particles),
      samples_(samples) {
  on_first_rank(comm_, [&] {
    if (samples_ > 0 && (!fs::exists(path_) || static_cast<std::int64_t>(fs::file_size(path_)) < bytes())) {
      recover();
    }
    PosixFile(path_, O_WRONLY | O_CREAT).resize(bytes());
  });
}

std::int64_t TrajectoryJournal::bytes() const { return samples_ * particles_ * bytes_per_point(columns_); }

template <class Visit>
void TrajectoryJournal::for_each_part(std::int64_t start, std::span<std::byte> piece,
                                      const Visit& visit) const {
  const std::int64_t sample_bytes = particles_ * bytes_per_point(columns_);
  while (!piece.empty() && sample_bytes > 0) {
    std::size_t column = 0;
    std::int64_t within = start % sample_bytes;
    while (within >= particles_ * width_of(columns_[column]))
      within -= particles_ * width_of(columns_[column++]);
    const std::int64_t column_bytes = particles_ * width_of(columns_[column]);
    const std::int64_t size = std::min<std::int64_t>(column_bytes - within, std::ssize(piece));
    visit(column, start / sample_bytes * column_bytes + within, piece.first(size));
    start += size;
    piece = piece.subspan(size);
  }
}

/// Where each column's dataset begins in the trajectory file; none if the file does not hold the samples.
std::vector<std::int64_t> TrajectoryJournal::offsets_in_target() const {
  if (!fs::exists(target_)) return {};
  const auto file = hdf5::File::open(target_);
  std::vector<std::int64_t> offsets;
  for (const TrajectoryColumn& column : columns_) {
    if (!file.has(column.name)) return {};
    const auto values = file.dataset(column.name);
    const auto shape = values.shape();
    if (shape.empty() || shape[0] < samples_ || shape != shape_of(column, shape[0], particles_) ||
        !values.chunk().empty() || values.type().bytes != sizeof(double) || values.file_offset() < 0) {
      return {};
    }
    offsets.push_back(values.file_offset());
  }
  return offsets;
}

void TrajectoryJournal::recover() const {
  const std::vector<std::int64_t> offsets = offsets_in_target();
  if (offsets.empty()) {
    throw std::runtime_error(fmt::format(
        "neither {} nor {} holds the {} samples so far. Put one of them back, uncompressed, or go on with "
        "save_trajectories = false",
        path_.string(), target_.string(), samples_));
  }
  write_atomically(path_, [&](const fs::path& partial) {
    PosixFile journal(partial, O_WRONLY | O_CREAT | O_TRUNC);
    const PosixFile source(target_, O_RDONLY);
    std::vector<std::byte> piece;
    for (std::int64_t start = 0; start < bytes(); start += kPieceBytes) {
      piece.resize(std::min(kPieceBytes, bytes() - start));
      for_each_part(start, piece, [&](std::size_t column, std::int64_t place, std::span<std::byte> part) {
        source.read_at(offsets[column] + place, part);
      });
      journal.write_at(start, piece);
    }
  });
}

void TrajectoryJournal::append(std::int64_t first_id, std::span<const std::span<const std::byte>> values) {
  if (!writer_) writer_ = std::make_unique<BlockWriter>(comm_, path_, kPatienceWithOldNames);
  std::int64_t start = bytes();
  for (std::size_t column = 0; column < columns_.size(); ++column) {
    const std::int64_t own_start = start + first_id * width_of(columns_[column]);
    writer_->put(own_start, values[column]);
    own_checksum_ += checksum_at(own_start, values[column]);
    start += particles_ * width_of(columns_[column]);
  }
  writer_->exchange();
  ++samples_;
}

void TrajectoryJournal::sync() {
  if (const auto writer = std::move(writer_)) writer->finish();
}

template <class Visit>
std::uint64_t TrajectoryJournal::read_pieces(const Visit& visit) const {
  const auto journal = open_same_file(comm_, path_, O_RDONLY, kPatienceWithOldNames);
  std::vector<std::byte> piece;
  std::uint64_t sum = 0;
  for (std::int64_t round = 0; round < bytes(); round += size_of(comm_) * kPieceBytes) {
    const std::int64_t start = round + rank_of(comm_) * kPieceBytes;
    piece.resize(std::clamp<std::int64_t>(bytes() - start, 0, kPieceBytes));
    on_every_rank(comm_, [&] { journal->read_at(start, piece); });
    sum += checksum_at(start, piece);
    visit(start, std::span(piece));
  }
  return sum_over_ranks(comm_, sum);
}

std::uint64_t TrajectoryJournal::checksum() const { return sum_over_ranks(comm_, own_checksum_); }

void TrajectoryJournal::verify(std::optional<std::uint64_t> kept) {
  const std::uint64_t found = read_pieces([](std::int64_t, std::span<std::byte>) {});
  require_checksum(found, kept.value_or(found));
  own_checksum_ = rank_of(comm_) == 0 ? found : 0;
}

void TrajectoryJournal::require_checksum(std::uint64_t found, std::uint64_t wanted) const {
  if (found == wanted) return;
  throw std::runtime_error(fmt::format(
      "the saved trajectories in {} fail their checksum. Restore that file, or delete it and put back "
      "an intact {} with the {} samples so far, or go on with save_trajectories = false",
      path_.string(), target_.string(), samples_));
}

void TrajectoryJournal::publish(std::int64_t first_sample, double sample_plus, const network::Domain& domain,
                                std::string_view resolved_case) {
  sync();
  SharedFile trajectories(comm_, target_, bytes(), [&](hdf5::File& file) {
    hdf5::write_stamp(file, kTrajectoryFormat, resolved_case);
    file.set_attribute("re_tau", domain.re_tau);
    file.set_attribute("lx", domain.lx);
    file.set_attribute("lz", domain.lz);
    std::vector<double> times(samples_);
    for (std::int64_t k = 0; k < samples_; ++k)
      times[k] = static_cast<double>(first_sample + k) * sample_plus;
    file.write("time_plus", times, "nu/u_tau^2");
    std::vector<std::string> names;
    for (const TrajectoryColumn& column : columns_) {
      file.create_dataset<double>(column.name, shape_of(column, samples_, particles_), column.units);
      names.push_back(column.name);
    }
    return names;
  });
  const std::uint64_t found = read_pieces([&](std::int64_t start, std::span<std::byte> piece) {
    for_each_part(start, piece, [&](std::size_t column, std::int64_t place, std::span<std::byte> part) {
      trajectories.put(columns_[column].name, place, part);
    });
    trajectories.exchange();
  });
  require_checksum(found, checksum());
  trajectories.publish();
}

void TrajectoryJournal::discard() {
  writer_.reset();
  on_first_rank(comm_, [&] { fs::remove(path_); });
}

}  // namespace channel::io
