#include "network/graph/count_matrix.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <stdexcept>
#include <tuple>

namespace channel::network {
namespace {

void check(const LinkCount& entry, std::size_t nodes) {
  const auto limit = static_cast<std::int64_t>(nodes);
  if (entry.start < 0 || entry.start >= limit || entry.end < 0 || entry.end >= limit) {
    throw std::invalid_argument("a link names a node outside the network");
  }
  if (entry.count < 0) throw std::invalid_argument("a link has a negative count");
}

bool comes_before(const LinkCount& first, const LinkCount& second) {
  return std::tie(first.start, first.end) < std::tie(second.start, second.end);
}

}  // namespace

CountMatrix::CountMatrix(std::size_t nodes, std::vector<LinkCount> entries) {
  if (nodes > static_cast<std::size_t>(std::numeric_limits<std::int32_t>::max())) {
    throw std::invalid_argument("a network has at most 2^31 - 1 nodes");
  }
  offsets_.assign(nodes + 1, 0);
  released_.assign(nodes, 0);
  arrived_.assign(nodes, 0);
  if (!std::ranges::is_sorted(entries, comes_before)) std::ranges::sort(entries, comes_before);

  const LinkCount* previous = nullptr;
  for (const LinkCount& entry : entries) {
    check(entry, nodes);
    if (entry.count == 0) continue;
    if (previous == nullptr || comes_before(*previous, entry)) {
      ends_.push_back(static_cast<std::uint32_t>(entry.end));
      counts_.push_back(0);
      ++offsets_[entry.start + 1];
    }
    counts_.back() += entry.count;
    released_[entry.start] += entry.count;
    arrived_[entry.end] += entry.count;
    tracers_ += entry.count;
    previous = &entry;
  }
  std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());

  weights_.resize(links());
  for (std::size_t start = 0; start < nodes; ++start) {
    for (const std::size_t link : row(start)) {
      weights_[link] = static_cast<double>(counts_[link]) / static_cast<double>(released_[start]);
    }
  }
}

CountMatrix CountMatrix::from_dense(std::size_t nodes, std::span<const std::int64_t> counts) {
  if (counts.size() != nodes * nodes) throw std::invalid_argument("a count matrix must be square");
  const auto size = static_cast<std::int64_t>(nodes);
  std::vector<LinkCount> entries;
  for (std::int64_t start = 0; start < size; ++start) {
    for (std::int64_t end = 0; end < size; ++end) {
      const std::int64_t count = counts[start * size + end];
      if (count != 0) entries.push_back({start, end, count});
    }
  }
  return {nodes, std::move(entries)};
}

std::vector<LinkCount> CountMatrix::entries() const {
  std::vector<LinkCount> result;
  result.reserve(links());
  for (std::size_t start = 0; start < nodes(); ++start) {
    for (const std::size_t link : row(start)) {
      result.push_back({static_cast<std::int64_t>(start), ends_[link], counts_[link]});
    }
  }
  return result;
}

std::vector<std::int64_t> CountMatrix::dense_counts() const {
  std::vector<std::int64_t> result(nodes() * nodes());
  for (std::size_t start = 0; start < nodes(); ++start) {
    for (const std::size_t link : row(start)) result[start * nodes() + end(link)] = counts_[link];
  }
  return result;
}

std::vector<double> CountMatrix::dense(std::span<const double> link_values) const {
  if (link_values.size() != links()) throw std::invalid_argument("expected one value per link");
  std::vector<double> result(nodes() * nodes());
  for (std::size_t start = 0; start < nodes(); ++start) {
    for (const std::size_t link : row(start)) result[start * nodes() + end(link)] = link_values[link];
  }
  return result;
}

}  // namespace channel::network
