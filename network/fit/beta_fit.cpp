#include "network/fit/beta_fit.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "network/graph/undefined.hpp"

namespace channel::network {
namespace {

constexpr double kEpsilon = std::numeric_limits<double>::epsilon();

double off_the_walls(double position) { return std::clamp(position, kWallClearance, 1 - kWallClearance); }

/// d - ln(1 + d) for 1 + d = value / mean, given the difference value - mean to full precision.
double logarithm_gap(double value, double difference, double mean) {
  const double d = difference / mean;
  if (std::abs(d) > 1e-3) return d - (d > -0.5 ? std::log1p(d) : std::log(value / mean));
  return d * d * (1.0 / 2 - d * (1.0 / 3 - d * (1.0 / 4 - d * (1.0 / 5 - d / 6))));
}

/// r(z) = ln z - digamma(z), and z r'(z). For large z the difference itself would be all rounding error.
struct DigammaGap {
  double value;
  double slope;
};

DigammaGap digamma_gap(double z) {
  // digamma(z) = digamma(z + 1) - 1 / z leads up to where the asymptotic series holds.
  double value = 0;
  double derivative = 0;
  double large = z;
  while (large < 16) {
    value += 1 / large;
    derivative -= 1 / (large * large);
    large += 1;
  }
  const double w = 1 / (large * large);
  value += 0.5 / large + w * (1.0 / 12 - w * (1.0 / 120 - w * (1.0 / 252 - w * (1.0 / 240 - w / 132))));
  derivative -= w * (0.5 + (1.0 / 6 - w * (1.0 / 30 - w * (1.0 / 42 - w / 30))) / large);
  return {value + std::log(z / large), z * derivative + (1 - z / large)};
}

/// With s = alpha + beta, mu = alpha / s and the sample mean m, the likelihood is largest where
///     r(alpha) - r(s) - ln(mu / m)             = lower gap,
///     r(beta)  - r(s) - ln((1 - mu) / (1 - m)) = upper gap.
/// The unknowns are ln s and tilt = logit(mu) - logit(m), so that every term is as small as the gaps are.
struct Estimate {
  double size;
  double tilt;

  double lower_ratio(double mean) const { return (1 - mean) * std::expm1(-tilt); }  ///< m / mu - 1
  double upper_ratio(double mean) const { return mean * std::expm1(tilt); }  ///< (1 - m) / (1 - mu) - 1
  BetaShape shape(double mean) const {
    return {size * mean / (1 + lower_ratio(mean)), size * (1 - mean) / (1 + upper_ratio(mean))};
  }
};

/// One step of Newton's method, shortened to at most 1 in either unknown. Returns its full length.
double improve(Estimate& estimate, const BetaStatistics& sample) {
  const BetaShape shape = estimate.shape(sample.mean);
  const DigammaGap a = digamma_gap(shape.alpha);
  const DigammaGap b = digamma_gap(shape.beta);
  const DigammaGap s = digamma_gap(estimate.size);
  const double lower = a.value - s.value + std::log1p(estimate.lower_ratio(sample.mean)) - sample.lower_gap;
  const double upper = b.value - s.value + std::log1p(estimate.upper_ratio(sample.mean)) - sample.upper_gap;

  const double lower_by_size = a.slope - s.slope;
  const double upper_by_size = b.slope - s.slope;
  const double lower_by_tilt = (a.slope - 1) * shape.beta / estimate.size;
  const double upper_by_tilt = (1 - b.slope) * shape.alpha / estimate.size;
  const double determinant = lower_by_size * upper_by_tilt - lower_by_tilt * upper_by_size;
  const double size_step = (lower_by_tilt * upper - upper_by_tilt * lower) / determinant;
  const double tilt_step = (upper_by_size * lower - lower_by_size * upper) / determinant;

  const double length = std::max(std::abs(size_step), std::abs(tilt_step));
  estimate.size *= std::exp(size_step / std::max(length, 1.0));
  estimate.tilt += tilt_step / std::max(length, 1.0);
  return length;
}

}  // namespace

BetaStatistics beta_statistics(std::span<const double> positions) {
  if (positions.empty()) return {};
  const auto count = static_cast<double>(positions.size());
  const double first = off_the_walls(positions.front());
  double offset = 0;
  for (const double position : positions) offset += off_the_walls(position) - first;

  BetaStatistics sample{count, first + offset / count, 0, 0};
  for (const double position : positions) {
    const double x = off_the_walls(position);
    sample.lower_gap += logarithm_gap(x, x - sample.mean, sample.mean);
    sample.upper_gap += logarithm_gap(1 - x, sample.mean - x, 1 - sample.mean);
  }
  sample.lower_gap /= count;
  sample.upper_gap /= count;
  return sample;
}

BetaShape fit_beta(const BetaStatistics& statistics) {
  // A narrow sample's lower gap is half the square of its relative spread.
  constexpr double kGapOfRounding = 8 * kEpsilon * kEpsilon;
  constexpr int kMostSteps = 200;
  constexpr double kLastStep = 1e-7;  // Newton's method then leaves the square of this.
  if (statistics.lower_gap > kGapOfRounding) {
    // With r(z) = 1 / 2z, s = 1 / (2 (1 - G - G')) for the geometric means G of x and G' of 1 - x.
    const double mean = statistics.mean;
    const double deficit =
        -mean * std::expm1(-statistics.lower_gap) - (1 - mean) * std::expm1(-statistics.upper_gap);
    Estimate estimate{0.5 / deficit, 0};
    for (int step = 0; step < kMostSteps; ++step) {
      if (improve(estimate, statistics) < kLastStep) return estimate.shape(mean);
    }
  }
  return {kUndefinedValue, kUndefinedValue};
}

double beta_spread(const BetaShape& shape) {
  const double size = shape.alpha + shape.beta;
  return std::sqrt(shape.alpha * shape.beta / (size + 1)) / size;
}

}  // namespace channel::network
