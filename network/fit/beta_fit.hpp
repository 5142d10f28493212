#pragma once

#include <span>

namespace channel::network {

/// Positions x = y / 2 delta nearer than this to a wall count as lying at this distance from it: on the wall
/// itself the likelihood has no maximum.
inline constexpr double kWallClearance = 1e-12;

/// Sufficient statistics of a Beta sample. The mean logarithms are kept as their gaps to the logarithms of
/// the mean, which hold their precision however narrow the sample is.
struct BetaStatistics {
  double count = 0;
  double mean = 0;
  double lower_gap = 0;  ///< ln(mean) - <ln x>
  double upper_gap = 0;  ///< ln(1 - mean) - <ln(1 - x)>
};

BetaStatistics beta_statistics(std::span<const double> positions);

/// The density x^(alpha - 1) (1 - x)^(beta - 1) / B(alpha, beta).
struct BetaShape {
  double alpha = 0;
  double beta = 0;
};

/// The maximum-likelihood shape. NaN where the positions coincide, to rounding, or there are none.
BetaShape fit_beta(const BetaStatistics& statistics);

/// sigma_B = sqrt(alpha beta / ((alpha + beta)^2 (alpha + beta + 1))).
double beta_spread(const BetaShape& shape);

}  // namespace channel::network
