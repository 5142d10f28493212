#include "network/transfer/coherent_sets.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <random>
#include <span>
#include <utility>

#include "network/graph/undefined.hpp"

namespace channel::network {
namespace {

constexpr int kAttempts = 8;
constexpr int kMostSweeps = 100;

/// Every start node and then every end node, as a point weighted by its tracers. The coordinates are the
/// singular functions u_i / sqrt(N_i) or v_i / sqrt(M_i) after the first, which is constant. Both halves of a
/// coherent pair have nearly the same ones.
struct Points {
  std::size_t dimensions = 0;
  std::vector<double> weights;
  std::vector<double> coordinates;

  std::span<const double> operator[](std::size_t point) const {
    return {coordinates.data() + point * dimensions, dimensions};
  }

  void append(const std::vector<std::int64_t>& tracers, const std::vector<std::vector<double>>& vectors) {
    for (std::size_t node = 0; node < tracers.size(); ++node) {
      const auto weight = static_cast<double>(tracers[node]);
      weights.push_back(weight);
      for (std::size_t axis = 1; axis <= dimensions; ++axis) {
        coordinates.push_back(weight > 0 ? vectors[axis][node] / std::sqrt(weight) : 0);
      }
    }
  }
};

using Centres = std::vector<std::vector<double>>;

struct Clustering {
  Labels labels;
  std::vector<double> costs;  ///< Weight times squared distance to the centre.

  double cost() const { return std::accumulate(costs.begin(), costs.end(), 0.0); }
};

Clustering nearest_centres(const Points& points, const Centres& centres) {
  Clustering result{Labels(points.weights.size(), kNoSet), std::vector<double>(points.weights.size())};
  for (std::size_t point = 0; point < points.weights.size(); ++point) {
    if (points.weights[point] == 0) continue;
    double nearest = std::numeric_limits<double>::infinity();
    for (std::size_t centre = 0; centre < centres.size(); ++centre) {
      double square = 0;
      for (std::size_t axis = 0; axis < points.dimensions; ++axis) {
        const double difference = points[point][axis] - centres[centre][axis];
        square += difference * difference;
      }
      if (square >= nearest) continue;
      nearest = square;
      result.labels[point] = static_cast<std::int32_t>(centre);
    }
    result.costs[point] = points.weights[point] * nearest;
  }
  return result;
}

/// k-means++: each centre is a point drawn in proportion to its cost so far.
Centres first_centres(const Points& points, std::size_t count, std::mt19937_64& random) {
  Centres centres;
  std::vector<double> odds = points.weights;
  while (centres.size() < count) {
    const auto point = points[std::discrete_distribution<std::size_t>(odds.begin(), odds.end())(random)];
    centres.emplace_back(point.begin(), point.end());
    odds = nearest_centres(points, centres).costs;
    if (std::ranges::max(odds) == 0) break;
  }
  return centres;
}

void move_to_means(Centres& centres, const Points& points, const Labels& labels) {
  std::vector<double> weights(centres.size());
  for (std::size_t point = 0; point < labels.size(); ++point) {
    if (labels[point] == kNoSet) continue;
    weights[labels[point]] += points.weights[point];
    const double share = points.weights[point] / weights[labels[point]];
    std::vector<double>& centre = centres[labels[point]];
    for (std::size_t axis = 0; axis < points.dimensions; ++axis)
      centre[axis] += share * (points[point][axis] - centre[axis]);
  }
}

/// Weighted k-means by Lloyd's sweeps; the best of several seeded starts.
Labels cluster(const Points& points, std::size_t count) {
  std::seed_seq seed{count};
  std::mt19937_64 random(seed);
  Clustering best;
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    Centres centres = first_centres(points, count, random);
    Clustering current = nearest_centres(points, centres);
    for (int sweep = 0; sweep < kMostSweeps; ++sweep) {
      move_to_means(centres, points, current.labels);
      const Clustering previous = std::exchange(current, nearest_centres(points, centres));
      if (previous.labels == current.labels) break;
    }
    if (attempt == 0 || current.cost() < best.cost()) best = std::move(current);
  }
  return renumbered(best.labels);
}

std::vector<double> pair_coherence(const CountMatrix& matrix, const Labels& start_sets,
                                   const Labels& end_sets, std::size_t sets) {
  std::vector<double> shares(sets);
  std::vector<double> released(sets);
  for (std::size_t start = 0; start < matrix.nodes(); ++start) {
    const std::int32_t set = start_sets[start];
    if (set == kNoSet) continue;
    released[set] += static_cast<double>(matrix.released()[start]);
    for (const std::size_t link : matrix.row(start)) {
      if (end_sets[matrix.end(link)] == set) shares[set] += static_cast<double>(matrix.count(link));
    }
  }
  for (std::size_t set = 0; set < sets; ++set) shares[set] = ratio_or_undefined(shares[set], released[set]);
  return shares;
}

}  // namespace

CoherentSets coherent_sets(const CountMatrix& matrix, std::size_t sets) {
  const Labels nowhere(matrix.nodes(), kNoSet);
  CoherentSets result{singular_vectors(matrix, sets), nowhere, nowhere, {}};
  const auto rank = static_cast<std::size_t>(
      std::ranges::count_if(result.singular.values, [](double value) { return value > 0; }));
  if (rank > 0) {
    Points points{rank - 1, {}, {}};
    points.append(matrix.released(), result.singular.left);
    points.append(matrix.arrived(), result.singular.right);
    const Labels labels = cluster(points, rank);
    const auto middle = labels.begin() + static_cast<std::ptrdiff_t>(matrix.nodes());
    result.start.assign(labels.begin(), middle);
    result.end.assign(middle, labels.end());
  }
  result.coherence = pair_coherence(matrix, result.start, result.end, sets);
  return result;
}

}  // namespace channel::network
