#pragma once

#include <filesystem>
#include <vector>

#include "lagrangian/settings.hpp"
#include "solver/grid.hpp"

namespace channel::io {

/// Checks every row of a CSV file of release points, with columns x, y and z, and returns their number.
int count_positions(const std::filesystem::path& file);

/// The points with these indices, which is all that is held in memory. Both throw `InputError`.
std::vector<lagrangian::Vector> read_positions(const std::filesystem::path& file, solver::Range ids);

}  // namespace channel::io
