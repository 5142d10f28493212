#include "network/graph/labels.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>
#include <utility>

#include "network/graph/undefined.hpp"

namespace channel::network {
namespace {

struct SizeSums {
  double entropy = 0;  ///< -sum (n_k / n) ln(n_k / n)
  double pairs = 0;    ///< sum n_k (n_k - 1) / 2
};

template <typename Key>
SizeSums sum_sizes(const std::map<Key, double>& sizes, double total) {
  SizeSums sums;
  for (const auto& [key, size] : sizes) {
    sums.entropy -= size / total * std::log(size / total);
    sums.pairs += size * (size - 1) / 2;
  }
  return sums;
}

}  // namespace

std::size_t set_count(const Labels& labels) {
  if (labels.empty()) return 0;
  return static_cast<std::size_t>(std::max(std::int64_t{std::ranges::max(labels)} + 1, std::int64_t{0}));
}

Labels renumbered(Labels labels) {
  Labels numbers(set_count(labels), kNoSet);
  std::int32_t next = 0;
  for (std::int32_t& label : labels) {
    if (label < 0) continue;
    if (numbers[label] == kNoSet) numbers[label] = next++;
    label = numbers[label];
  }
  return labels;
}

Agreement agreement(const Labels& first, const Labels& second) {
  if (first.size() != second.size()) throw std::invalid_argument("the divisions are of different networks");
  std::map<std::int32_t, double> first_sizes;
  std::map<std::int32_t, double> second_sizes;
  std::map<std::pair<std::int32_t, std::int32_t>, double> overlaps;
  double total = 0;
  for (std::size_t node = 0; node < first.size(); ++node) {
    if (first[node] < 0 || second[node] < 0) continue;
    ++first_sizes[first[node]];
    ++second_sizes[second[node]];
    ++overlaps[{first[node], second[node]}];
    ++total;
  }
  if (overlaps.empty()) return {kUndefinedValue, kUndefinedValue};
  if (overlaps.size() == first_sizes.size() && overlaps.size() == second_sizes.size()) return {1, 1};

  const SizeSums a = sum_sizes(first_sizes, total);
  const SizeSums b = sum_sizes(second_sizes, total);
  const SizeSums both = sum_sizes(overlaps, total);
  const double information = std::max(a.entropy + b.entropy - both.entropy, 0.0);
  const double chance_pairs = a.pairs * b.pairs / (total * (total - 1) / 2);
  return {2 * information / (a.entropy + b.entropy),
          (both.pairs - chance_pairs) / ((a.pairs + b.pairs) / 2 - chance_pairs)};
}

}  // namespace channel::network
