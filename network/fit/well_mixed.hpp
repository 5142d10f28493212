#pragma once

// The well-mixed model: each tracer is in node j with probability p_j, whatever its start and whatever the
// others do. `volumes` gives the p_j, all positive, in any unit.

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "network/graph/count_matrix.hpp"

namespace channel::network {

/// The random-matrix values of the degrees, which are divided by the number of nodes.
struct WellMixedDegrees {
  double mean = 0;        ///< Expected mean over the nodes.
  double mean_error = 0;  ///< Standard deviation of that mean from one draw to the next.
  double spread_in = 0;   ///< Root of the expected variance over the nodes.
  double spread_out = 0;
};

/// Exact. Time grows as (distinct values of `released`) x (distinct volumes)^2.
WellMixedDegrees well_mixed_degrees(std::span<const std::int64_t> released, std::span<const double> volumes);

/// The counts of all L^2 pairs against the Poisson law. The tests are NaN without tracers.
struct PoissonGoodness {
  double mean = 0;      ///< tracers / L^2
  double distance = 0;  ///< Kolmogorov-Smirnov distance, taken at the integers.
  double p_value = 0;   ///< The paper's test, which takes the law as continuous and is conservative.
  /// Pearson's sum of (N_ij - N_i p_j)^2 / (N_i p_j) over its mean: 1 when well mixed, more before.
  double dispersion = 0;
  double dispersion_p = 0;  ///< Holds for discrete counts, fixed row sums and unequal nodes.
};

PoissonGoodness test_poisson(const CountMatrix& matrix, std::span<const double> volumes);

/// How many of the L^2 pairs hold 0, 1, ..., bins - 2 tracers, and in the last bin how many hold more.
std::vector<std::int64_t> count_histogram(const CountMatrix& matrix, std::size_t bins);

}  // namespace channel::network
