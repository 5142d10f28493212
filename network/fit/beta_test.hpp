#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <span>
#include <vector>

#include "network/fit/beta_fit.hpp"

namespace channel::network {

/// A Beta fit and how well it fits. The tests are NaN without a fit or for fewer than five positions.
struct BetaGoodness {
  BetaShape shape;
  double distance = 0;     ///< Kolmogorov-Smirnov distance D to the fitted distribution.
  double p_value = 0;      ///< The paper's test, which takes the shape as known and is conservative.
  double bootstrap_p = 0;  ///< From the distribution that D has when the shape is fitted to the same sample.
};

/// Fits and tests samples. Keep one for all levels and snapshots: it simulates each null distribution when it
/// first needs it. A result depends on its sample alone, never on the calls before it.
class BetaTester {
 public:
  /// `positions` are y / 2 delta, in any order.
  BetaGoodness fit_and_test(std::span<const double> positions);

 private:
  double bootstrap_p(const BetaShape& shape, std::size_t count, double distance);
  const std::vector<double>& null_distances(std::size_t alpha_node, std::size_t beta_node, std::size_t count);

  std::map<std::array<std::size_t, 3>, std::vector<double>> null_distances_;
};

}  // namespace channel::network
