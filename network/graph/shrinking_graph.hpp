#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "network/graph/count_matrix.hpp"
#include "network/graph/labels.hpp"
#include "network/graph/node_sets.hpp"

namespace channel::network {

/// An unweighted directed graph that keeps its edge betweenness up to date while it loses links.
///
/// For a source s, let sigma(w) count the shortest paths to w, and call p a parent of w if p -> w is the last
/// link of one. The source gives that link sigma(p) c(w), with the shares
///     c(w) = 1 / sigma(w) + sum of c over the children of w.
/// Removing u -> v matters only to the sources for which u is a parent of v, and there only to the terms
/// 1 / sigma of v and its descendants, the "touched" nodes. The change in those terms is passed up the
/// parents.
class ShrinkingGraph {
 public:
  /// All links of the matrix but the loops.
  explicit ShrinkingGraph(const CountMatrix& matrix);

  /// Removes a link that is present.
  void remove(std::size_t start, std::size_t end);

  /// B of the links into `end`, by start node. Entries without a link are finite and mean nothing.
  std::span<const double> betweenness_into(std::size_t end) const { return {&flow_[end * nodes_], nodes_}; }

  /// Sums B anew, which clears the rounding errors that removals leave in it.
  void refresh();

  bool reaches(std::size_t start, std::size_t end) const { return sources_[start].depth[end] != kUnreached; }
  Labels strong_components() const;

 private:
  using Depth = std::uint32_t;
  static constexpr Depth kUnreached = Depth{1} << 30;

  /// The shortest paths from one node.
  struct Source {
    std::size_t node;
    std::vector<Depth> depth;
    std::vector<double> paths;  ///< sigma
    NodeSets layers;            ///< The nodes at each depth.
  };

  void find_touched(const Source& source, const Source& end);
  bool keeps_depths(const Source& source, std::size_t start, std::size_t end) const;
  void thin_paths(Source& source, std::size_t start, const Source& end);
  void reroute_paths(Source& source, std::size_t start, std::size_t end);
  void search_touched(Source& source, Depth first_depth);
  double add_touched_paths(const Source& source, double sign);
  double pass_to_parents(const Source& source, std::size_t node, double own_term);
  void pass_to_ancestors(const Source& source, Depth deepest);

  std::size_t nodes_;
  NodeSets links_into_;
  std::vector<Source> sources_;
  std::vector<double> flow_;  ///< B, indexed [end][start].

  // Scratch for the update of one source.
  std::vector<std::size_t> touched_;  ///< By ascending depth.
  std::vector<std::size_t> unplaced_;
  std::vector<double> change_;     ///< What the children have passed to a node.
  std::vector<double> old_share_;  ///< The same for c before the removal.
  NodeSets waiting_;               ///< One set: the nodes that have something to pass on.
};

}  // namespace channel::network
