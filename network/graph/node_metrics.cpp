#include "network/graph/node_metrics.hpp"

#include <cmath>

#include "network/graph/undefined.hpp"

namespace channel::network {
namespace {

/// Adds term(start, link) of every link to the node that it enters and to the node that it leaves.
template <typename Term>
InOut sum_over_links(const CountMatrix& matrix, Term term) {
  InOut sums{std::vector<double>(matrix.nodes()), std::vector<double>(matrix.nodes())};
  for (std::size_t start = 0; start < matrix.nodes(); ++start) {
    for (const std::size_t link : matrix.row(start)) {
      const double value = term(start, link);
      sums.out[start] += value;
      sums.in[matrix.end(link)] += value;
    }
  }
  return sums;
}

InOut link_counts(const CountMatrix& matrix) {
  return sum_over_links(matrix, [](std::size_t, std::size_t) { return 1.0; });
}

}  // namespace

InOut degrees(const CountMatrix& matrix) {
  InOut result = link_counts(matrix);
  const auto nodes = static_cast<double>(matrix.nodes());
  for (double& degree : result.in) degree /= nodes;
  for (double& degree : result.out) degree /= nodes;
  return result;
}

InOut strengths(const CountMatrix& matrix, Loops loops) {
  return sum_over_links(matrix, [&](std::size_t start, std::size_t link) {
    return loops == Loops::kExcluded && matrix.end(link) == start ? 0.0 : matrix.weight(link);
  });
}

InOut link_lengths(const CountMatrix& matrix,
                   const std::function<double(std::size_t, std::size_t)>& distance) {
  InOut result = sum_over_links(matrix, [&](std::size_t start, std::size_t link) {
    return distance(start, matrix.end(link)) * matrix.weight(link);
  });
  const InOut counts = link_counts(matrix);
  for (std::size_t node = 0; node < matrix.nodes(); ++node) {
    result.in[node] = ratio_or_undefined(result.in[node], counts.in[node]);
    result.out[node] = ratio_or_undefined(result.out[node], counts.out[node]);
  }
  return result;
}

double mean_distance_to_channel(double y, double half_height) {
  return half_height - y + y * y / (2 * half_height);
}

MeanAndSpread mean_and_spread(std::span<const double> values) {
  if (values.empty()) return {kUndefinedValue, kUndefinedValue};
  const auto count = static_cast<double>(values.size());
  double offset = 0;
  for (const double value : values) offset += value - values.front();
  const double mean = values.front() + offset / count;
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  return {mean, std::sqrt(squares / count)};
}

}  // namespace channel::network
