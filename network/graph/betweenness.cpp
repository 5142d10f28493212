#include "network/graph/betweenness.hpp"

#include <cstdint>

namespace channel::network {
namespace {

/// The shortest paths from one source at a time.
class PathSearch {
 public:
  explicit PathSearch(const CountMatrix& matrix)
      : matrix_(matrix), depth_(matrix.nodes(), kUnseen), paths_(matrix.nodes()), share_(matrix.nodes()) {}

  void add_source(std::size_t source, Betweenness& sums) {
    count_paths(source);
    add_dependencies(source, sums);
    for (const std::size_t node : order_) depth_[node] = kUnseen;
  }

 private:
  static constexpr std::int32_t kUnseen = -1;

  /// Breadth first: sigma(w) is the sum of sigma(v) over the links v -> w that lead one step deeper.
  void count_paths(std::size_t source) {
    order_.assign(1, source);
    depth_[source] = 0;
    paths_[source] = 1;
    for (std::size_t next = 0; next < order_.size(); ++next) {
      const std::size_t node = order_[next];
      for (const std::size_t link : matrix_.row(node)) {
        const std::size_t end = matrix_.end(link);
        if (depth_[end] == kUnseen) {
          depth_[end] = depth_[node] + 1;
          paths_[end] = 0;
          order_.push_back(end);
        }
        paths_[end] += paths_[node] * static_cast<double>(depth_[end] == depth_[node] + 1);
      }
    }
  }

  /// Deepest first: such a link carries sigma(v) (1 + delta(w)) / sigma(w), and delta(v) is the sum over
  /// them.
  void add_dependencies(std::size_t source, Betweenness& sums) {
    for (std::size_t place = order_.size(); place-- > 0;) {
      const std::size_t node = order_[place];
      double dependency = 0;
      for (const std::size_t link : matrix_.row(node)) {
        const std::size_t end = matrix_.end(link);
        const double flow = paths_[node] * share_[end] * static_cast<double>(depth_[end] == depth_[node] + 1);
        sums.link[link] += flow;
        dependency += flow;
      }
      share_[node] = (1 + dependency) / paths_[node];
      if (node != source) sums.node[node] += dependency;
    }
  }

  const CountMatrix& matrix_;
  std::vector<std::size_t> order_;
  std::vector<std::int32_t> depth_;
  std::vector<double> paths_;
  std::vector<double> share_;
};

}  // namespace

Betweenness betweenness(const CountMatrix& matrix) {
  Betweenness sums{std::vector<double>(matrix.nodes()), std::vector<double>(matrix.links())};
  PathSearch search(matrix);
  for (std::size_t source = 0; source < matrix.nodes(); ++source) search.add_source(source, sums);
  return sums;
}

}  // namespace channel::network
