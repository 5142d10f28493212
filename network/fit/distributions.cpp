#include "network/fit/distributions.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <unsupported/Eigen/SpecialFunctions>
#include <vector>

#include "network/graph/undefined.hpp"

namespace channel::network {
namespace {

// Eigen's series and continued fractions stop after a fixed number of terms and subtract large log-gammas, so
// asymptotic forms take over at large parameters.
constexpr double kLargeShape = 1e4;
constexpr double kHugeShape = 1e7;

double normal_tail(double z) { return std::erfc(z / std::numbers::sqrt2) / 2; }

/// Both shapes large: the Edgeworth series of logit(X), whose cumulants are polygammas of the shapes.
double narrow_beta_cdf(double x, double alpha, double beta) {
  const double a = 1 / alpha;
  const double b = 1 / beta;
  const double variance = a * (1 + a / 2) + b * (1 + b / 2);
  const double skewness = (b * b - a * a) / (variance * std::sqrt(variance));
  const double kurtosis = 2 * (a * a * a + b * b * b) / (variance * variance);
  const double shift = a * (0.5 + a / 12) - b * (0.5 + b / 12);
  const double z = (std::log(x * beta / ((1 - x) * alpha)) + shift) / std::sqrt(variance);
  const double zz = z * z;
  const double series = skewness / 6 * (zz - 1) + kurtosis / 24 * z * (zz - 3) +
                        skewness * skewness / 72 * z * (zz * (zz - 10) + 15);
  const double density = std::exp(-zz / 2) * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
  return std::clamp(normal_tail(-z) - density * series, 0.0, 1.0);
}

/// Twice the one-sided tail of Birnbaum and Tingey: exact but for samples that stray far on both sides.
double far_kolmogorov_tail(double distance, std::size_t count) {
  const auto n = static_cast<double>(count);
  double binomial = 1;
  double sum = 0;
  for (std::size_t index = 0; index < count; ++index) {
    const auto j = static_cast<double>(index);
    const double reach = distance + j / n;
    if (reach >= 1) break;
    sum += binomial * std::pow(1 - reach, n - j) * std::pow(reach, j - 1);
    binomial *= (n - j) / (j + 1);
  }
  return 2 * distance * sum;
}

/// Durbin's formula: P(D < d) = n! / n^n (H^n)_kk with d = (k - h) / n. H has 2k - 1 rows, with
/// H_ij = 1 / (i - j + 1)! except in the first column and the last row, which allow for h.
double exact_kolmogorov_cdf(double distance, std::size_t count) {
  const auto n = static_cast<double>(count);
  const auto k = static_cast<Eigen::Index>(n * distance) + 1;
  const double h = static_cast<double>(k) - n * distance;
  const Eigen::Index size = 2 * k - 1;
  Eigen::MatrixXd step = Eigen::MatrixXd::Zero(size, size);
  double factorial = 1;
  step.diagonal(1).setOnes();
  for (Eigen::Index order = 1; order <= size; ++order) {
    factorial *= static_cast<double>(order);
    const double edge = std::pow(h, static_cast<double>(order)) / factorial;
    step.diagonal(1 - order).setConstant(1 / factorial);
    step(order - 1, 0) -= edge;
    step(size - 1, size - order) -= edge;
  }
  step(size - 1, 0) += std::pow(std::max(2 * h - 1, 0.0), static_cast<double>(size)) / factorial;

  Eigen::VectorXd state = Eigen::VectorXd::Unit(size, k - 1);
  Eigen::VectorXd next(size);
  for (std::size_t draw = 1; draw <= count; ++draw) {
    next.noalias() = static_cast<double>(draw) / n * step * state;
    state.swap(next);
  }
  return state[k - 1];
}

/// Kolmogorov's limit, with the argument shifted so that the terms in 1 / sqrt(n) are right.
double limiting_kolmogorov_tail(double distance, std::size_t count) {
  const auto n = static_cast<double>(count);
  const double plain = std::sqrt(n) * distance;
  const double x = plain + 1 / (6 * std::sqrt(n)) + (plain - 1) / (4 * n);
  if (x < 0.18) return 1;
  double sum = 0;
  for (int term = 30; term > 0; --term) sum = std::exp(-2 * term * term * x * x) - sum;
  return std::min(2 * sum, 1.0);
}

/// P(T >= t) for t >= 0.
double student_t_tail(double t, double degrees) {
  const double sum = degrees + t * t;
  if (t * t < std::min(degrees, 9.0)) return (1 - beta_cdf(t * t / sum, 0.5, degrees / 2)) / 2;
  return beta_cdf(degrees / sum, degrees / 2, 0.5) / 2;
}

}  // namespace

double beta_cdf(double x, double alpha, double beta) {
  if (x <= 0) return 0;
  if (x >= 1) return 1;
  if (std::min(alpha, beta) > kLargeShape) return narrow_beta_cdf(x, alpha, beta);
  // One shape huge: -(beta + (alpha - 1) / 2) ln(1 - X) is a gamma variable, and likewise for the mirror
  // image.
  if (beta > kHugeShape) return Eigen::numext::igamma(alpha, -(beta + (alpha - 1) / 2) * std::log1p(-x));
  if (alpha > kHugeShape) return Eigen::numext::igammac(beta, -(alpha + (beta - 1) / 2) * std::log(x));
  // Eigen has a series for the lower end alone, and its continued fraction is slow at the upper.
  return x <= 0.5 ? Eigen::numext::betainc(alpha, beta, x) : 1 - Eigen::numext::betainc(beta, alpha, 1 - x);
}

double poisson_probability(std::int64_t count, double mean) {
  if (count < 0) return 0;
  if (count == 0) return std::exp(-mean);
  const auto k = static_cast<double>(count);
  return std::exp(k * std::log(mean) - mean - Eigen::numext::lgamma(k + 1));
}

double chi_squared_tail(double x, double degrees_of_freedom) {
  if (x <= 0) return 1;
  if (degrees_of_freedom <= 2 * kLargeShape) return Eigen::numext::igammac(degrees_of_freedom / 2, x / 2);
  // Wilson and Hilferty: the cube root is close to normal.
  const double variance = 2 / (9 * degrees_of_freedom);
  return normal_tail((std::cbrt(x / degrees_of_freedom) - 1 + variance) / std::sqrt(variance));
}

double kolmogorov_tail(double distance, std::size_t count) {
  constexpr std::size_t kLargestExactCount = 140;
  if (count == 0 || std::isnan(distance)) return kUndefinedValue;
  const auto n = static_cast<double>(count);
  if (distance <= 0.5 / n) return 1;
  if (distance >= 1) return 0;
  if (count > kLargestExactCount) return limiting_kolmogorov_tail(distance, count);
  if (distance >= 0.5 || n * distance * distance > 4) return far_kolmogorov_tail(distance, count);
  return 1 - exact_kolmogorov_cdf(distance, count);
}

double student_t_quantile(double probability, double degrees_of_freedom) {
  if (!(probability > 0 && probability < 1 && degrees_of_freedom > 0)) return kUndefinedValue;
  if (probability == 0.5) return 0;
  const double tail = std::min(probability, 1 - probability);
  double low = 1e-20;
  double high = 1e140;
  for (int halving = 0; halving < 62; ++halving) {
    const double middle = std::sqrt(low * high);
    (student_t_tail(middle, degrees_of_freedom) > tail ? low : high) = middle;
  }
  return std::copysign(high, probability - 0.5);
}

}  // namespace channel::network
