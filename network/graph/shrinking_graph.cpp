#include "network/graph/shrinking_graph.hpp"

#include <algorithm>
#include <utility>

namespace channel::network {

ShrinkingGraph::ShrinkingGraph(const CountMatrix& matrix)
    : nodes_(matrix.nodes()),
      links_into_(nodes_, nodes_),
      flow_(nodes_ * nodes_),
      change_(nodes_),
      old_share_(nodes_),
      waiting_(1, nodes_) {
  for (std::size_t start = 0; start < nodes_; ++start) {
    for (const std::size_t link : matrix.row(start)) {
      if (matrix.end(link) != start) links_into_.insert(matrix.end(link), start);
    }
  }
  sources_.reserve(nodes_);
  for (std::size_t node = 0; node < nodes_; ++node) {
    sources_.push_back({node, std::vector<Depth>(nodes_), std::vector<double>(nodes_), NodeSets(1, nodes_)});
    Source& source = sources_.back();
    source.paths[node] = 1;
    source.layers.insert(0, node);
    touched_.clear();
    for (std::size_t other = 0; other < nodes_; ++other) {
      if (other != node) touched_.push_back(other);
    }
    search_touched(source, 1);
  }
  refresh();
}

void ShrinkingGraph::refresh() {
  std::ranges::fill(flow_, 0.0);
  for (const Source& source : sources_) {
    find_touched(source, source);
    touched_.erase(touched_.begin());
    add_touched_paths(source, 1);
    pass_to_ancestors(source, 0);
  }
}

void ShrinkingGraph::remove(std::size_t start, std::size_t end) {
  links_into_.erase(end, start);
  // No shortest path from `end` leads back into it, so sources_[end] holds still throughout.
  for (Source& source : sources_) {
    if (source.depth[start] + 1 != source.depth[end]) continue;
    find_touched(source, sources_[end]);
    if (keeps_depths(source, start, end)) {
      thin_paths(source, start, sources_[end]);
    } else {
      reroute_paths(source, start, end);
    }
  }
}

Labels ShrinkingGraph::strong_components() const {
  Labels labels(nodes_, kNoSet);
  std::int32_t next = 0;
  for (std::size_t first = 0; first < nodes_; ++first) {
    if (labels[first] != kNoSet) continue;
    for (std::size_t node = first; node < nodes_; ++node) {
      if (reaches(first, node) && reaches(node, first)) labels[node] = next;
    }
    ++next;
  }
  return labels;
}

/// Node w is v or its descendant if d(s, w) = d(s, v) + d(v, w).
void ShrinkingGraph::find_touched(const Source& source, const Source& end) {
  touched_.clear();
  const std::size_t offset = source.depth[end.node];
  const std::size_t layers = std::min(end.layers.size(), source.layers.size() - offset);
  for (std::size_t depth = 0; depth < layers; ++depth) {
    const std::size_t before = touched_.size();
    waiting_.for_each_common(source.layers[offset + depth], end.layers[depth],
                             [&](std::size_t node) { touched_.push_back(node); });
    if (touched_.size() == before) break;
  }
}

/// Whether v has another parent, and the path counts are small enough to be subtracted exactly.
bool ShrinkingGraph::keeps_depths(const Source& source, std::size_t start, std::size_t end) const {
  constexpr double kExactLimit = 0x1p53;
  return source.paths[end] > source.paths[start] &&
         std::ranges::all_of(touched_, [&](std::size_t node) { return source.paths[node] < kExactLimit; });
}

/// No depth changes, and node w loses lost(w) = sigma_s(u) sigma_v(w) paths. The flow on p -> w then changes
/// by
///     sigma'(p) [c'(w) - c(w)] - lost(p) c(w).
void ShrinkingGraph::thin_paths(Source& source, std::size_t start, const Source& end) {
  const double paths_to_start = source.paths[start];
  for (const std::size_t node : touched_) {
    old_share_[node] = 1 / source.paths[node];
    source.paths[node] -= paths_to_start * end.paths[node];
    change_[node] = 1 / source.paths[node] - old_share_[node];
  }
  for (std::size_t place = touched_.size(); place-- > 0;) {
    const std::size_t node = touched_[place];
    pass_to_parents(source, node, 0);
    if (node == end.node) break;
    // The touched parents of a touched node are its parents as seen from v.
    const double share = old_share_[node];
    double* const flow = &flow_[node * nodes_];
    waiting_.for_each_common(links_into_[node], end.layers[end.depth[node] - 1], [&](std::size_t parent) {
      flow[parent] -= paths_to_start * end.paths[parent] * share;
      old_share_[parent] += share;
    });
  }
  change_[start] -= old_share_[end.node];
  waiting_.insert(0, start);
  pass_to_ancestors(source, source.depth[touched_.back()] - 1);
}

/// Takes the paths to the touched nodes out of B, finds their new ones, and puts those in.
void ShrinkingGraph::reroute_paths(Source& source, std::size_t start, std::size_t end) {
  const double share_of_end = add_touched_paths(source, -1);
  change_[start] += share_of_end;
  waiting_.insert(0, start);

  Depth deepest = source.depth[touched_.back()];
  for (const std::size_t node : touched_) source.layers.erase(source.depth[node], node);
  search_touched(source, source.depth[end]);

  add_touched_paths(source, 1);
  if (!touched_.empty()) deepest = std::max(deepest, source.depth[touched_.back()]);
  pass_to_ancestors(source, deepest - 1);
}

/// Breadth-first search for the touched nodes, which are in no layer. Those out of reach leave the list.
void ShrinkingGraph::search_touched(Source& source, Depth first_depth) {
  std::swap(touched_, unplaced_);
  touched_.clear();
  for (Depth depth = first_depth; !unplaced_.empty() && !source.layers.is_empty(depth - 1); ++depth) {
    if (depth == source.layers.size()) source.layers.add_empty_set();
    std::size_t left = 0;
    for (const std::size_t node : unplaced_) {
      double paths = 0;
      waiting_.for_each_common(links_into_[node], source.layers[depth - 1],
                               [&](std::size_t parent) { paths += source.paths[parent]; });
      if (paths == 0) {
        unplaced_[left++] = node;
        continue;
      }
      source.paths[node] = paths;
      source.depth[node] = depth;
      source.layers.insert(depth, node);
      touched_.push_back(node);
    }
    unplaced_.resize(left);
  }
  for (const std::size_t node : unplaced_) source.depth[node] = kUnreached;
}

/// Adds `sign` times the flow of the paths that end in touched nodes to the links into those nodes.
/// Returns the share of the first of them.
double ShrinkingGraph::add_touched_paths(const Source& source, double sign) {
  double share = 0;
  for (std::size_t place = touched_.size(); place-- > 0;) {
    share = pass_to_parents(source, touched_[place], sign / source.paths[touched_[place]]);
  }
  return share;
}

/// Adds sigma(p) c to the link from each parent p, where c is the node's own term and what it was passed.
/// Returns c.
double ShrinkingGraph::pass_to_parents(const Source& source, std::size_t node, double own_term) {
  const double share = own_term + std::exchange(change_[node], 0.0);
  const NodeSets::Word* const layer = source.layers[source.depth[node] - 1];
  const NodeSets::Word* const links = links_into_[node];
  NodeSets::Word* const waiting = waiting_[0];
  const double* const paths = source.paths.data();
  double* const flow = &flow_[node * nodes_];
  double* const change = change_.data();
  waiting_.erase(0, node);
  for (std::size_t word = 0, words = waiting_.words(); word < words; ++word) {
    const NodeSets::Word parents = links[word] & layer[word];
    waiting[word] |= parents;
    NodeSets::for_each(parents, word, [=](std::size_t parent) {
      flow[parent] += paths[parent] * share;
      change[parent] += share;
    });
  }
  return share;
}

/// Passes on what is waiting at depths up to `deepest`, and leaves the scratch clean.
void ShrinkingGraph::pass_to_ancestors(const Source& source, Depth deepest) {
  for (Depth depth = deepest; depth > 1; --depth) {
    waiting_.for_each_common(waiting_[0], source.layers[depth],
                             [&](std::size_t node) { pass_to_parents(source, node, 0); });
  }
  // What still waits is the source or has it as its only parent.
  waiting_.erase(0, source.node);
  change_[source.node] = 0;
  double* const flow = &flow_[source.node];
  for (std::size_t word = 0; word < waiting_.words(); ++word) {
    NodeSets::for_each(std::exchange(waiting_[0][word], 0), word,
                       [&](std::size_t node) { flow[node * nodes_] += std::exchange(change_[node], 0.0); });
  }
}

}  // namespace channel::network
