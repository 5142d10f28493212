#pragma once

// Seeded networks that stand in for the snapshots of a run.

#include <cstdint>

#include "network/graph/count_matrix.hpp"

namespace channel::tools {

/// Tracers of equal levels after a Gaussian step of this spread, in channel heights, between reflecting
/// walls. A spread of 2 or more is well mixed.
network::CountMatrix diffused_levels(std::int64_t levels, std::int64_t tracers_per_level, double spread);

/// The same for side^3 cells of a cube that is periodic along the walls, with the spread in each direction.
network::CountMatrix diffused_cells(std::int64_t side, std::int64_t tracers_per_cell, double spread);

}  // namespace channel::tools
