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
    std::ranges::sort(positions);
    if (!std::isnan(fit.alpha)) distances.push_back(scaled_distance(beta_distance(positions, fit), count));
  }
  std::ranges::sort(distances);
  return distances;
}

}  // namespace

double beta_distance(std::span<const double> sorted_positions, const BetaShape& shape) {
  if (sorted_positions.empty() || std::isnan(shape.alpha)) return kUndefinedValue;
  // n D = max_i max(n F(x_i) - i, i + 1 - n F(x_i)). F only rises, so its values on either side of a stretch
  // of positions bound these terms, and most stretches need no evaluation of F at all.
  struct Stretch {
    std::size_t first, last;
    double below, above;
  };
  const auto count = static_cast<double>(sorted_positions.size());
  std::vector<Stretch> queue{{0, sorted_positions.size(), 0, count}};
  double largest = 0;
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const auto [first, last, below, above] = queue[next];
    const double bound = std::max(above - static_cast<double>(first), static_cast<double>(last) - below);
    if (first == last || bound <= largest) continue;
    const std::size_t middle = (first + last) / 2;
    const double expected = count * beta_cdf(sorted_positions[middle], shape.alpha, shape.beta);
    const double excess = expected - static_cast<double>(middle);
    largest = std::max({largest, excess, 1 - excess});
    queue.push_back({first, middle, below, expected});
    queue.push_back({middle + 1, last, expected, above});
  }
  return largest / count;
}

BetaGoodness BetaTester::test(const BetaShape& shape, std::size_t count, double distance) {
  if (std::isnan(shape.alpha) || std::isnan(distance) || count < kFewestPositions) {
    return {shape, distance, kUndefinedValue, kUndefinedValue};
  }
  return {shape, distance, kolmogorov_tail(distance, count), bootstrap_p(shape, count, distance)};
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
