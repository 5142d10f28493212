#include "network/fit/well_mixed.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <stdexcept>

#include "network/fit/distributions.hpp"
#include "network/graph/undefined.hpp"

namespace channel::network {
namespace {

std::vector<double> shares_of(std::span<const double> volumes, std::size_t nodes) {
  if (volumes.size() != nodes || !std::ranges::all_of(volumes, [](double volume) { return volume > 0; })) {
    throw std::invalid_argument("the well-mixed model needs a positive volume for every node");
  }
  const double total = std::accumulate(volumes.begin(), volumes.end(), 0.0);
  std::vector<double> shares(volumes.begin(), volumes.end());
  for (double& share : shares) share /= total;
  return shares;
}

/// Nodes with the same value.
struct Group {
  double value;
  double nodes;
};

std::vector<Group> group_equal(std::vector<double> values) {
  constexpr double kRounding = 1e-10;
  std::ranges::sort(values);
  std::vector<Group> groups;
  for (const double value : values) {
    if (groups.empty() || value > groups.back().value * (1 + kRounding)) groups.push_back({value, 0});
    groups.back().nodes += 1;
  }
  return groups;
}

/// The link i -> j is absent with probability a_j = (1 - p_j)^N_i.
std::vector<double> absences(double released, const std::vector<Group>& shares) {
  std::vector<double> absent(shares.size(), 1.0);
  if (released == 0) return absent;
  for (std::size_t j = 0; j < shares.size(); ++j)
    absent[j] = std::exp(released * std::log1p(-shares[j].value));
  return absent;
}

/// Variance of the number of links in a row. Two of its links have the covariance (1 - p_j - p_l)^N_i - a_j
/// a_l.
double row_variance(double released, const std::vector<Group>& shares, const std::vector<double>& absent) {
  if (released == 0) return 0;
  double variance = 0;
  for (std::size_t j = 0; j < shares.size(); ++j) {
    variance += shares[j].nodes * absent[j] * (1 - absent[j]);
    for (std::size_t l = 0; l <= j; ++l) {
      const double pairs = shares[j].nodes * (l == j ? shares[j].nodes - 1 : 2 * shares[l].nodes);
      if (pairs == 0) continue;
      const double odds = shares[j].value * shares[l].value / ((1 - shares[j].value) * (1 - shares[l].value));
      variance += pairs * absent[j] * absent[l] * std::expm1(released * std::log1p(-std::min(odds, 1.0)));
    }
  }
  return variance;
}

/// The distance between two step functions is largest at a step of one of them. Between two counts that
/// occur, the Poisson law only rises, so it is enough to look at each such count and just below it.
double poisson_distance(const CountMatrix& matrix, double pairs, double mean) {
  std::map<std::int64_t, double> frequency{{0, pairs - static_cast<double>(matrix.links())}};
  for (std::size_t link = 0; link < matrix.links(); ++link) frequency[matrix.count(link)] += 1;
  const auto law_below = [mean](std::int64_t count) {
    return count == 0 ? 0.0 : chi_squared_tail(2 * mean, 2 * static_cast<double>(count));
  };
  double distance = 0;
  double below = 0;
  for (const auto& [count, times] : frequency) {
    distance = std::max(distance, std::abs(below / pairs - law_below(count)));
    below += times;
    distance = std::max(distance, std::abs(below / pairs - law_below(count + 1)));
  }
  return distance;
}

/// For a row of n tracers among L nodes, Pearson's sum_j (N_j - n p_j)^2 / (n p_j) is
///     sum_j N_j (N_j - 1) / (n p_j) + sum_j N_j / (n p_j) - n.
/// The middle sum is L for equal nodes. For unequal ones it is L on average, but a lone tracer in a tiny node
/// can swamp the rest, so L stands in for it.
double pearson_sum(const CountMatrix& matrix, const std::vector<double>& shares) {
  double sum = 0;
  for (std::size_t link = 0; link < matrix.links(); ++link) {
    sum += static_cast<double>(matrix.count(link) - 1) * matrix.weight(link) / shares[matrix.end(link)];
  }
  for (const std::int64_t tracers : matrix.released()) {
    if (tracers > 0) sum += static_cast<double>(matrix.nodes()) - static_cast<double>(tracers);
  }
  return sum;
}

struct Cumulants {
  double mean = 0;
  double variance = 0;
  double third = 0;
};

/// Exact. A row's sum is L - 1 plus 2 / n times the sum of h = [both in node j] / p_j - 1 over its pairs of
/// tracers. E[h] = 0, E[h^2] = L - 1 and E[h^3] = sum_j 1 / p_j - 3 L + 2; the product round a triangle has
/// the mean L - 1.
Cumulants pearson_cumulants(const std::vector<std::int64_t>& released, const std::vector<double>& shares) {
  const double square = static_cast<double>(shares.size()) - 1;
  double cube = -3 * square - 1;
  for (const double share : shares) cube += 1 / share;
  Cumulants sum;
  for (const std::int64_t tracers : released) {
    if (tracers == 0) continue;
    const auto n = static_cast<double>(tracers);
    sum.mean += square;
    sum.variance += 2 * (n - 1) * square / n;
    sum.third += 4 * (n - 1) * (cube + 2 * (n - 2) * square) / (n * n);
  }
  return sum;
}

/// The tail of the shifted and scaled chi-squared law that has these three cumulants.
double matched_tail(double value, const Cumulants& law) {
  constexpr double kAsGoodAsNormal = 1e9;
  if (law.variance == 0) return kUndefinedValue;
  const double cube = 8 * law.variance * law.variance * law.variance;
  const double degrees =
      law.third > 0 ? std::min(cube / (law.third * law.third), kAsGoodAsNormal) : kAsGoodAsNormal;
  return chi_squared_tail(degrees + (value - law.mean) * std::sqrt(2 * degrees / law.variance), degrees);
}

}  // namespace

WellMixedDegrees well_mixed_degrees(std::span<const std::int64_t> released, std::span<const double> volumes) {
  const std::vector<Group> shares = group_equal(shares_of(volumes, released.size()));
  const auto nodes = static_cast<double>(released.size());

  // Rows are independent, so their means and variances add up.
  double links = 0;
  double links_variance = 0;
  double out_squares = 0;
  double in_variances = 0;
  std::vector<double> in_means(shares.size());
  for (const Group& rows : group_equal({released.begin(), released.end()})) {
    const std::vector<double> absent = absences(rows.value, shares);
    double out_mean = 0;
    for (std::size_t j = 0; j < shares.size(); ++j) {
      out_mean += shares[j].nodes * (1 - absent[j]);
      in_means[j] += rows.nodes * (1 - absent[j]);
      in_variances += rows.nodes * shares[j].nodes * absent[j] * (1 - absent[j]);
    }
    links += rows.nodes * out_mean;
    out_squares += rows.nodes * out_mean * out_mean;
    links_variance += rows.nodes * std::max(row_variance(rows.value, shares, absent), 0.0);
  }
  double in_squares = 0;
  for (std::size_t j = 0; j < shares.size(); ++j) in_squares += shares[j].nodes * in_means[j] * in_means[j];

  // E[variance over the nodes] = (1 / L) sum_i E[k_i^2] - E[links^2] / L^2
  const double mean_square = (links * links + links_variance) / (nodes * nodes);
  const auto spread = [&](double squares) {
    return std::sqrt(std::max(squares / nodes - mean_square, 0.0)) / nodes;
  };
  return {links / (nodes * nodes), std::sqrt(links_variance) / (nodes * nodes),
          spread(in_squares + in_variances), spread(out_squares + links_variance)};
}

PoissonGoodness test_poisson(const CountMatrix& matrix, std::span<const double> volumes) {
  const std::vector<double> shares = shares_of(volumes, matrix.nodes());
  if (matrix.tracers() == 0) return {0, kUndefinedValue, kUndefinedValue, kUndefinedValue, kUndefinedValue};
  const std::size_t pairs = matrix.nodes() * matrix.nodes();
  const double mean = static_cast<double>(matrix.tracers()) / static_cast<double>(pairs);
  const double distance = poisson_distance(matrix, static_cast<double>(pairs), mean);
  const double pearson = pearson_sum(matrix, shares);
  const Cumulants law = pearson_cumulants(matrix.released(), shares);
  return {mean, distance, kolmogorov_tail(distance, pairs), ratio_or_undefined(pearson, law.mean),
          matched_tail(pearson, law)};
}

std::vector<std::int64_t> count_histogram(const CountMatrix& matrix, std::size_t bins) {
  std::vector<std::int64_t> histogram(bins);
  if (bins == 0) return histogram;
  histogram[0] = static_cast<std::int64_t>(matrix.nodes() * matrix.nodes() - matrix.links());
  for (std::size_t link = 0; link < matrix.links(); ++link) {
    ++histogram[std::min(static_cast<std::size_t>(matrix.count(link)), bins - 1)];
  }
  return histogram;
}

}  // namespace channel::network
