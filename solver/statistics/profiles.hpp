#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "solver/grid.hpp"

namespace channel::solver {

struct NamedArray {
  std::string name;
  std::string units;
  std::vector<std::size_t> shape;
  std::vector<double> values;
};

/// The statistics about the time mean, from the time mean of `PlaneAverages::moments`.
std::vector<NamedArray> derive_profiles(const Grid& grid, double re_tau, std::span<const double> moments);

}  // namespace channel::solver
