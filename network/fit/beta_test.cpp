#include "network/fit/beta_test.hpp"

#include <algorithm>
#include <cmath>
#include <random>
#include <utility>

#include "network/fit/distributions.hpp"
#include "network/graph/undefined.hpp"

namespace channel::network {
namespace {

constexpr std::size_t kFewestPositions = 5;
constexpr std::size_t kReplicates = 1999;

/// The null distribution of D changes slowly with the shape, and hardly at all above the last of these
/// values. It is simulated at pairs of them, and p-values are interpolated in ln(alpha) and ln(beta).
constexpr std::array<double, 4> kShapeNodes{0.25, 1, 4, 16};

/// The sample size that is simulated in place of `count`.
std::size_t simulated_count(std::size_t count) {
  if (count <= 12) return count;
  if (count <= 24) return 16;
  return count <= 60 ? 36 : 100;
}

/// sqrt(n) D + 1 / (6 sqrt(n)), whose distribution hardly depends on n.
double scaled_distance(double distance, std::size_t count) {
  const double root = std::sqrt(static_cast<double>(count));
  return root * distance + 1 / (6 * root);
}

/// Sorts the positions.
double distance_to(const BetaShape& shape, std::vector<double>& positions) {
  std::ranges::sort(positions);
  const auto count = static_cast<double>(positions.size());
  double distance = 0;
  double below = 0;
  for (const double position : positions) {
    const double expected = count * beta_cdf(position, shape.alpha, shape.beta);
    distance = std::max({distance, expected - below, below + 1 - expected});
    below += 1;
  }
  return distance / count;
}

/// The node at or below `shape`, and the weight of the next one.
std::pair<std::size_t, double> place_among_nodes(double shape) {
  const double inside = std::clamp(shape, kShapeNodes.front(), kShapeNodes.back());
  std::size_t node = 0;
  while (node + 2 < kShapeNodes.size() && inside >= kShapeNodes[node + 1]) ++node;
  return {node, std::log(inside / kShapeNodes[node]) / std::log(kShapeNodes[node + 1] / kShapeNodes[node])};
}

/// Scaled distances of Beta samples to their own fits, in ascending order.
std::vector<double> simulate_distances(const BetaShape& shape, std::size_t count, std::seed_seq& seed) {
  std::mt19937_64 random(seed);
  std::gamma_distribution<double> lower(shape.alpha);
  std::gamma_distribution<double> upper(shape.beta);
  std::vector<double> positions(count);
  std::vector<double> distances;
  while (distances.size() < kReplicates) {
    for (double& position : positions) {
      const double part = lower(random);
      position = part / (part + upper(random));
    }
    const BetaShape fit = fit_beta(beta_statistics(positions));
    if (!std::isnan(fit.alpha)) distances.push_back(scaled_distance(distance_to(fit, positions), count));
  }
  std::ranges::sort(distances);
  return distances;
}

}  // namespace

BetaGoodness BetaTester::fit_and_test(std::span<const double> positions) {
  std::vector<double> sorted(positions.begin(), positions.end());
  const BetaShape shape = fit_beta(beta_statistics(positions));
  if (std::isnan(shape.alpha) || positions.size() < kFewestPositions) {
    return {shape, kUndefinedValue, kUndefinedValue, kUndefinedValue};
  }
  const double distance = distance_to(shape, sorted);
  return {shape, distance, kolmogorov_tail(distance, sorted.size()),
          bootstrap_p(shape, sorted.size(), distance)};
}

double BetaTester::bootstrap_p(const BetaShape& shape, std::size_t count, double distance) {
  const double observed = scaled_distance(distance, count);
  const auto [alpha_node, alpha_weight] = place_among_nodes(shape.alpha);
  const auto [beta_node, beta_weight] = place_among_nodes(shape.beta);
  double as_large = 0;
  for (const std::size_t a : {0U, 1U}) {
    for (const std::size_t b : {0U, 1U}) {
      const double weight =
          (a == 1 ? alpha_weight : 1 - alpha_weight) * (b == 1 ? beta_weight : 1 - beta_weight);
      if (weight == 0) continue;
      const std::vector<double>& null = null_distances(alpha_node + a, beta_node + b, simulated_count(count));
      as_large += weight * static_cast<double>(null.end() - std::ranges::lower_bound(null, observed));
    }
  }
  return std::min((as_large + 1) / (kReplicates + 1), 1.0);
}

const std::vector<double>& BetaTester::null_distances(std::size_t alpha_node, std::size_t beta_node,
                                                      std::size_t count) {
  // Swapping alpha and beta mirrors the sample and leaves D as it is.
  const std::array key{std::min(alpha_node, beta_node), std::max(alpha_node, beta_node), count};
  std::vector<double>& distances = null_distances_[key];
  if (distances.empty()) {
    std::seed_seq seed(key.begin(), key.end());
    distances = simulate_distances({kShapeNodes[key[0]], kShapeNodes[key[1]]}, count, seed);
  }
  return distances;
}

}  // namespace channel::network
