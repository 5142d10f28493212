#pragma once

#include <mpi.h>

#include <filesystem>
#include <optional>
#include <string>

#include "io/run/checkpoint.hpp"
#include "io/run/log.hpp"
#include "solver/flow.hpp"

namespace channel::io {

/// The field file or checkpoint that `initial.file` names, at any resolution.
class InitialFile {
 public:
  /// Collective. Reads all of it, a plane at a time. Throws an `InputError` on every rank unless it holds a
  /// finite flow in the box of `box`.
  InitialFile(MPI_Comm comm, std::filesystem::path path, const solver::Grid& box);

  /// Collective.
  void load(solver::Flow& flow, Log& log) const;

 private:
  void check_field(const solver::Grid& box);
  void load_field(solver::Flow& flow, Log& log) const;

  MPI_Comm comm_;
  std::filesystem::path path_;
  std::optional<Checkpoint> checkpoint_;
  std::optional<hdf5::File> field_;
  solver::Grid grid_;
  double re_tau_ = 0;  ///< 0: the file does not say
};

/// Recognises a file that was moved or copied, from its size and a few blocks. Empty if it cannot be read.
[[nodiscard]] std::string fingerprint_of(const std::filesystem::path& path);

}  // namespace channel::io
