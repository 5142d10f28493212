#include "tools/simulation/start/disk.hpp"

#include <fmt/format.h>

#include "io/base/ranks.hpp"
#include "io/run/run_directory.hpp"
#include "io/storage/posix_file.hpp"
#include "io/storage/rehearsal.hpp"

namespace channel::tools {
namespace {

namespace fs = std::filesystem;

/// Of a population's many trajectory files, one with a long number stands for the rest.
std::vector<io::PlannedFile> planned_files(const io::Case& setup, const Needs& needs,
                                           const MeasurementList& measurements) {
  const io::RunDirectory directory(setup.output.directory);
  std::vector<io::PlannedFile> files{
      {directory.checkpoint(), needs.checkpoint}, {directory.previous_checkpoint()}, {directory.summary()}};
  if (setup.output.final_field) files.push_back({directory.final_field(), needs.field});
  if (setup.output.fields_every_plus) files.push_back({directory.field(0), needs.field});
  for (const auto& listed : measurements) files.push_back({directory.results_of(listed.measurement->name())});
  bool first_network = true;
  for (const auto& population : setup.populations) {
    for (const auto& network : setup.networks) {
      if (!network.measures(population)) continue;
      files.push_back(
          {directory.network(std::exchange(first_network, false), population.name, network.name)});
    }
    if (population.save_trajectories) files.push_back({directory.trajectories(false, population.name, 9999)});
  }
  for (const auto& [name, bytes] : needs.largest_trajectory_file) {
    files.push_back({directory.trajectories(name == setup.populations.front().name, name, 0), bytes});
  }
  return files;
}

std::int64_t bytes_in(const fs::path& folder) {
  std::int64_t bytes = 0;
  std::error_code unreadable;
  for (const auto& entry : fs::directory_iterator(folder, unreadable)) {
    const auto size = entry.file_size(unreadable);
    if (!unreadable) bytes += static_cast<std::int64_t>(size);
  }
  return bytes;
}

/// A new checkpoint is written beside the two that are kept, and trajectories beside their journal.
double bytes_at_the_end(const io::Case& setup, const Needs& needs) {
  double fields = setup.output.final_field ? 1 : 0;
  if (const auto every_plus = setup.output.fields_every_plus) {
    fields += 1 + setup.time.duration_plus / std::max(*every_plus, setup.sample_plus);
  }
  return fields * static_cast<double>(needs.field) +
         static_cast<double>(3 * needs.checkpoint + needs.networks + 2 * needs.trajectories);
}

}  // namespace

void require_disk(MPI_Comm comm, const io::Case& setup, const Needs& needs,
                  const MeasurementList& measurements, io::Log& log) {
  const io::RunDirectory directory(setup.output.directory);
  io::rehearse_writing(comm, directory.root(), planned_files(setup, needs, measurements));
  io::on_first_rank(comm, [&] {
    io::require_room(directory.checkpoint(), needs.checkpoint);
    const auto missing = static_cast<std::int64_t>(std::min(bytes_at_the_end(setup, needs), 1e18)) -
                         bytes_in(directory.root()) - bytes_in(directory.fields());
    const auto free = io::free_room(directory.checkpoint());
    if (!free || missing <= *free) return;
    log.warn(
        fmt::format("the disk of output.directory has {} free, and this run may need {} more before its end",
                    io::describe_bytes(*free), io::describe_bytes(missing)));
  });
}

}  // namespace channel::tools
