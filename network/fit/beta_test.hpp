#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <span>
#include <vector>

#include "network/fit/beta_fit.hpp"

namespace channel::network {

/// A Beta fit and how well it fits. The p-values are NaN without a fit or for fewer than five positions.
struct BetaGoodness {
  BetaShape shape;
  double distance = 0;     ///< Kolmogorov-Smirnov distance D to the fitted distribution.
  double p_value = 0;      ///< The paper's test, which takes the shape as known and is conservative.
  double bootstrap_p = 0;  ///< From the distribution that D has when the shape is fitted to the same sample.
};

/// The Kolmogorov-Smirnov distance of positions y / 2 delta, in ascending order. NaN without a fit.
double beta_distance(std::span<const double> sorted_positions, const BetaShape& shape);

/// Tests fits. Keep one for all levels and snapshots: it simulates each null distribution when it
/// first needs it. A result depends on its sample alone, never on the calls before it.
class BetaTester {
 public:
  /// `shape` was fitted to `count` positions and lies at `distance` from them.
  BetaGoodness test(const BetaShape& shape, std::size_t count, double distance);

 private:
  double bootstrap_p(const BetaShape& shape, std::size_t count, double distance);
  const std::vector<double>& null_distances(std::size_t alpha_node, std::size_t beta_node, std::size_t count);

  std::map<std::array<std::size_t, 3>, std::vector<double>> null_distances_;
};

}  // namespace channel::network
