#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>

#include "lagrangian/population.hpp"
#include "solver/parallel/cost_model.hpp"
#include "tools/simulation/timeline.hpp"

namespace channel::tools {

/// The case's process grid, or the best one. Throws an `InputError` if the case's does not have so many
/// ranks.
[[nodiscard]] solver::ProcessGrid process_grid_for(const solver::FlowSettings& settings,
                                                   const solver::Nodes& nodes);

/// Estimates of the memory and the disk that a run needs, in bytes.
struct Needs {
  std::int64_t flow_per_rank = 0;
  std::int64_t particles_per_rank = 0;  ///< with their share of the accumulators
  std::int64_t program_per_rank = 0;    ///< code, MPI and buffers
  std::int64_t first_rank_extra = 0;    ///< networks and their analysis
  std::int64_t borrowed_per_rank = 0;   ///< read in place from other ranks of the node, so no more memory
  std::int64_t checkpoint = 0;
  std::int64_t field = 0;
  std::int64_t networks = 0;
  std::int64_t trajectories = 0;
  std::map<std::string, std::int64_t> largest_trajectory_file{};  ///< by population

  [[nodiscard]] std::int64_t per_rank() const {
    return flow_per_rank + particles_per_rank + program_per_rank;
  }
};

[[nodiscard]] Needs estimate_needs(const io::Case& setup, const Timeline& timeline,
                                   std::span<const lagrangian::PopulationState> populations,
                                   const solver::Nodes& nodes);

}  // namespace channel::tools
