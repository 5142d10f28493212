#pragma once

#include <mpi.h>

#include <filesystem>
#include <span>
#include <string>

#include "io/run/record.hpp"
#include "io/run/run_clock.hpp"
#include "io/run/run_directory.hpp"
#include "io/storage/checked_file.hpp"
#include "lagrangian/population.hpp"
#include "solver/flow.hpp"

namespace channel::io {

/// What a checkpoint was made from, to be compared with the case of the job that resumes it.
struct Origin {
  std::string resolved_case;
  Record fingerprints;  ///< of input files, by the key that names them
  std::string changes;  ///< one line for each key of the time step that a resumed job changed
};

struct CheckpointContent {
  const Origin& origin;
  const RunClock& clock;
  const solver::Flow& flow;
  std::span<const lagrangian::PopulationState> populations;
  std::span<const CheckedArray> measured;  ///< the state of the measurements
};

/// Collective. The checkpoint that was the newest becomes the previous one.
void write_checkpoint(MPI_Comm comm, const RunDirectory& directory, const CheckpointContent& content);

/// An intact checkpoint, written by any number of ranks. Every call that takes a part of the run is
/// collective.
class Checkpoint {
 public:
  /// Collective. Throws `DamagedFile` on every rank unless every checksum holds.
  Checkpoint(MPI_Comm comm, const std::filesystem::path& path);

  [[nodiscard]] const std::filesystem::path& path() const { return file_.path(); }
  [[nodiscard]] const Origin& origin() const { return origin_; }
  [[nodiscard]] const RunClock& clock() const { return clock_; }
  [[nodiscard]] const solver::Grid& grid() const { return grid_; }
  [[nodiscard]] double re_tau() const { return re_tau_; }

  /// Bit for bit on the checkpoint's own grid; resampled on another.
  void load(solver::Flow& flow) const;
  /// `load` leaves a scalar that the checkpoint lacks at zero.
  [[nodiscard]] bool has_scalar(const std::string& name) const;
  /// Fills in the cohorts of the releases that the population has.
  void load(lagrangian::PopulationState& population) const;

  /// The measurements restore their state with the following functions, which are not collective.
  [[nodiscard]] bool has(const std::string& name) const {
    return migrated_.contains(name) || file_.has(name);
  }
  [[nodiscard]] const Extents& arrays() const { return file_.arrays(); }
  [[nodiscard]] std::string read_all(const std::string& name) const;
  void read_particles(const std::string& name, int first_id, std::size_t bytes_each,
                      std::span<std::byte> bytes) const;
  [[noreturn]] void refuse_type(const std::string& name) const;

 private:
  struct Slice {
    std::size_t begin = 0;
    std::size_t bytes = 0;
  };

  void migrate_statistics();
  [[nodiscard]] std::string read_text(const std::string& name) const;

  MPI_Comm comm_;
  CheckedFile file_;
  std::map<std::string, Slice> migrated_;  ///< the parts of version 1's array "statistics"
  Origin origin_;
  RunClock clock_;
  solver::Grid grid_;
  double re_tau_ = 0;
};

}  // namespace channel::io
