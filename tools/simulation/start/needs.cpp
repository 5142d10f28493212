#include "tools/simulation/start/needs.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/base/errors.hpp"
#include "io/paths/path_statistics.hpp"
#include "io/run/trajectory_journal.hpp"
#include "lagrangian/transport.hpp"
#include "tools/simulation/measurements/planes.hpp"

namespace channel::tools {
namespace {

/// Measured with Open MPI on small grids.
constexpr std::int64_t kProgramBytes = 38'000'000;
constexpr std::int64_t kVectorBytes = sizeof(lagrangian::Vector);

/// Returns the memory of the largest analysis, since the networks are analysed one at a time.
std::int64_t add_population(Needs& total, const io::Case& setup, const Timeline& timeline,
                            const io::Population& wanted, const lagrangian::PopulationState& population,
                            int ranks) {
  const lagrangian::ReleasePlan& plan = population.plan;
  const std::int64_t releases = plan.made_by(timeline.last_sample());
  const std::int64_t at_once = std::min(releases, plan.lifetime / plan.every + 1);
  const std::int64_t share = (std::int64_t{population.count} + ranks - 1) / ranks;
  const std::int64_t stored =
      at_once * population.count * kVectorBytes * (population.particles.inertial() ? 2 : 1);
  total.particles_per_rank +=
      share * (kVectorBytes + at_once * lagrangian::bytes_per_particle(population.particles));
  total.checkpoint += stored;
  total.field += stored + at_once * population.count * (kVectorBytes + std::int64_t{sizeof(double)});
  for (std::int64_t release = 0; wanted.save_trajectories && release < releases; ++release) {
    const std::int64_t file = plan.samples_of(release, timeline.last_sample()) * population.count *
                              io::bytes_per_point(io::trajectory_columns(setup, wanted));
    total.trajectories += file;
    total.largest_trajectory_file.try_emplace(wanted.name, file);  // no release outlasts the first
  }
  if (wanted.dispersion) {
    const std::int64_t record = io::path_record_bytes(setup.networks.front().settings, setup.domain(),
                                                      plan.samples_of(0, timeline.last_sample()));
    total.particles_per_rank += at_once * share * kVectorBytes;
    total.first_rank_extra += 2 * releases * record;
    total.checkpoint += at_once * population.count * kVectorBytes + releases * record;
    total.networks += std::min<std::int64_t>(releases, 2) * record;
  }
  std::int64_t analysis = 0;
  const double lifetime_plus =
      static_cast<double>(std::min(plan.lifetime, timeline.last_sample())) * timeline.sample_plus();
  for (const auto& network : setup.networks) {
    if (!network.measures(wanted)) continue;
    const auto part = network::estimate_footprint(network.settings, setup.domain(), population.count,
                                                  static_cast<int>(releases), lifetime_plus, ranks);
    total.particles_per_rank += part.bytes_per_rank;
    total.first_rank_extra += part.root_bytes;
    total.checkpoint += part.checkpoint_bytes;
    total.networks += part.file_bytes;
    analysis = std::max(analysis, part.analysis_bytes);
  }
  return analysis;
}

}  // namespace

solver::ProcessGrid process_grid_for(const solver::FlowSettings& settings, const solver::Nodes& nodes) {
  const auto ranks = std::ssize(nodes);
  if (!settings.process_grid) return solver::choose_process_grid(settings, nodes);
  const solver::ProcessGrid given = *settings.process_grid;
  if (given.ranks() == ranks) return given;
  throw io::InputError(fmt::format("parallel.process_grid = {}x{} needs {} ranks, and there are {}",
                                   given.across_y, given.within_plane, given.ranks(), ranks));
}

Needs estimate_needs(const io::Case& setup, const Timeline& timeline,
                     std::span<const lagrangian::PopulationState> populations, const solver::Nodes& nodes) {
  const auto ranks = static_cast<int>(nodes.size());
  const solver::Grid& grid = setup.flow.grid;
  Needs total;
  const solver::ProcessGrid process_grid = process_grid_for(setup.flow, nodes);
  total.flow_per_rank = solver::flow_bytes_per_rank(setup.flow, process_grid, nodes);
  if (setup.flow.shared_memory) {
    const int sharing = process_grid.across_y;
    total.borrowed_per_rank =
        solver::shared_bytes_per_rank(setup.flow, process_grid) / sharing * (sharing - 1);
  }
  const std::int64_t scalars = std::ssize(setup.flow.scalars);
  total.program_per_rank = kProgramBytes;
  total.checkpoint = std::int64_t{grid.modes_z()} * grid.modes_x() * grid.ny * (2 + scalars) * 2 *
                     std::int64_t{sizeof(double)};
  total.field = grid.points() * (3 + scalars) * std::int64_t{sizeof(double)};
  std::int64_t analysis = 0;
  for (std::size_t index = 0; index < populations.size(); ++index) {
    analysis = std::max(analysis, add_population(total, setup, timeline, setup.populations[index],
                                                 populations[index], ranks));
  }
  const std::int64_t planes = bytes_of_planes(setup, timeline.last_sample() + 1, populations);
  total.checkpoint += planes;
  total.first_rank_extra += planes + std::max(planes, analysis);  // the frames are copied to be written
  return total;
}

}  // namespace channel::tools
