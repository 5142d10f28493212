#include "network/transfer/mixing_measures.hpp"

#include <cmath>
#include <stdexcept>

#include "network/graph/undefined.hpp"

namespace channel::network {
namespace {

std::size_t checked_set_count(const CountMatrix& matrix, const Labels& sets) {
  if (sets.size() != matrix.nodes()) throw std::invalid_argument("expected one label per node");
  return set_count(sets);
}

/// The tracers of a row that end in the nodes that `keep` accepts.
template <typename Keep>
double kept_tracers(const CountMatrix& matrix, std::size_t start, Keep keep) {
  double kept = 0;
  for (const std::size_t link : matrix.row(start)) {
    if (keep(matrix.end(link))) kept += static_cast<double>(matrix.count(link));
  }
  return kept;
}

/// Entropy of a row, restricted to the end nodes that `keep` accepts and renormalised.
template <typename Keep>
double row_entropy(const CountMatrix& matrix, std::size_t start, Keep keep) {
  const double kept = kept_tracers(matrix, start, keep);
  double sum = 0;
  for (const std::size_t link : matrix.row(start)) {
    const auto count = static_cast<double>(matrix.count(link));
    if (keep(matrix.end(link))) sum += count * std::log(kept / count);
  }
  return ratio_or_undefined(sum, kept);
}

}  // namespace

std::vector<double> network_entropy(const CountMatrix& matrix) {
  std::vector<double> entropy(matrix.nodes());
  for (std::size_t start = 0; start < matrix.nodes(); ++start) {
    entropy[start] = row_entropy(matrix, start, [](std::size_t) { return true; });
  }
  return entropy;
}

std::vector<double> coherence_ratios(const CountMatrix& matrix, const Labels& sets) {
  std::vector<double> ratios(checked_set_count(matrix, sets));
  std::vector<double> released(ratios.size());
  for (std::size_t start = 0; start < matrix.nodes(); ++start) {
    const std::int32_t set = sets[start];
    if (set < 0) continue;
    released[set] += static_cast<double>(matrix.released()[start]);
    ratios[set] += kept_tracers(matrix, start, [&](std::size_t end) { return sets[end] == set; });
  }
  for (std::size_t set = 0; set < ratios.size(); ++set)
    ratios[set] = ratio_or_undefined(ratios[set], released[set]);
  return ratios;
}

std::vector<double> mixing_parameters(const CountMatrix& matrix, const Labels& sets) {
  std::vector<double> parameters(checked_set_count(matrix, sets));
  std::vector<double> nodes(parameters.size());
  std::vector<double> rows(parameters.size());
  for (std::size_t start = 0; start < matrix.nodes(); ++start) {
    const std::int32_t set = sets[start];
    if (set < 0) continue;
    nodes[set] += 1;
    const double entropy = row_entropy(matrix, start, [&](std::size_t end) { return sets[end] == set; });
    if (std::isnan(entropy)) continue;
    rows[set] += 1;
    parameters[set] += entropy;
  }
  for (std::size_t set = 0; set < parameters.size(); ++set) {
    parameters[set] = nodes[set] < 2 ? kUndefinedValue
                                     : ratio_or_undefined(parameters[set], rows[set] * std::log(nodes[set]));
  }
  return parameters;
}

}  // namespace channel::network
