#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace channel::network {

/// `count` tracers that started in node `start` and are now in node `end`.
struct LinkCount {
  std::int64_t start = 0;
  std::int64_t end = 0;
  std::int64_t count = 0;
};

/// The link numbers first, ..., last - 1.
struct LinkRange {
  struct Iterator {
    std::size_t link;
    std::size_t operator*() const { return link; }
    void operator++() { ++link; }
    bool operator==(const Iterator&) const = default;
  };

  std::size_t first;
  std::size_t last;

  Iterator begin() const { return {first}; }
  Iterator end() const { return {last}; }
  std::size_t size() const { return last - first; }
  bool empty() const { return first == last; }
};

/// One snapshot of a transport network: the counts N_ij, as compressed sparse rows.
///
/// Links are the pairs with A_ij = 1, loops included, numbered in the order of (i, j). Their weights are
/// W_ij = N_ij / N_i, where N_i is the sum of row i; a node that released nothing has a zero row.
class CountMatrix {
 public:
  CountMatrix() = default;

  /// Entries come in any order; repeated pairs add up and zeros are dropped.
  /// Throws std::invalid_argument for a negative count or a node outside 0..nodes-1.
  CountMatrix(std::size_t nodes, std::vector<LinkCount> entries);

  /// From nodes x nodes values, indexed [start][end].
  static CountMatrix from_dense(std::size_t nodes, std::span<const std::int64_t> counts);

  std::size_t nodes() const { return released_.size(); }
  std::size_t links() const { return ends_.size(); }
  std::int64_t tracers() const { return tracers_; }

  /// The numbers of the links that leave `start`: `for (const std::size_t link : matrix.row(i))`.
  LinkRange row(std::size_t start) const { return {offsets_[start], offsets_[start + 1]}; }
  std::size_t end(std::size_t link) const { return ends_[link]; }
  std::int64_t count(std::size_t link) const { return counts_[link]; }
  double weight(std::size_t link) const { return weights_[link]; }

  /// Row sums N_i and column sums of the counts.
  const std::vector<std::int64_t>& released() const { return released_; }
  const std::vector<std::int64_t>& arrived() const { return arrived_; }

  std::vector<LinkCount> entries() const;
  std::vector<std::int64_t> dense_counts() const;

  /// Spreads one value per link over a [start][end] array, with zero where there is no link.
  std::vector<double> dense(std::span<const double> link_values) const;

 private:
  std::vector<std::size_t> offsets_{0};
  std::vector<std::uint32_t> ends_;
  std::vector<std::int64_t> counts_;
  std::vector<double> weights_;
  std::vector<std::int64_t> released_;
  std::vector<std::int64_t> arrived_;
  std::int64_t tracers_ = 0;
};

}  // namespace channel::network
