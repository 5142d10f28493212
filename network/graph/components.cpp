#include "network/graph/components.hpp"

#include <algorithm>
#include <utility>

namespace channel::network {
namespace {

/// Tarjan's algorithm with a stack of its own, since a path may be as long as the network.
class ComponentSearch {
 public:
  explicit ComponentSearch(const CountMatrix& matrix)
      : matrix_(matrix), labels_(matrix.nodes(), kNoSet), visit_(matrix.nodes()), lowest_(matrix.nodes()) {}

  Labels run() && {
    for (std::size_t root = 0; root < matrix_.nodes(); ++root) {
      if (visit_[root] == 0) enter(root);
      while (!path_.empty()) advance();
    }
    return renumbered(std::move(labels_));
  }

 private:
  struct Step {
    std::size_t node;
    std::size_t links_followed;
  };

  void enter(std::size_t node) {
    visit_[node] = lowest_[node] = ++visits_;
    open_.push_back(node);
    path_.push_back({node, 0});
  }

  void advance() {
    const std::size_t node = path_.back().node;
    const auto links = matrix_.row(node);
    if (path_.back().links_followed == links.size()) {
      leave(node);
      return;
    }
    const std::size_t end = matrix_.end(links.first + path_.back().links_followed++);
    if (visit_[end] == 0) {
      enter(end);
    } else if (labels_[end] == kNoSet) {
      lowest_[node] = std::min(lowest_[node], visit_[end]);
    }
  }

  void leave(std::size_t node) {
    path_.pop_back();
    if (lowest_[node] < visit_[node]) {
      std::size_t& parent = lowest_[path_.back().node];
      parent = std::min(parent, lowest_[node]);
      return;
    }
    while (labels_[node] == kNoSet) {
      labels_[open_.back()] = static_cast<std::int32_t>(node);
      open_.pop_back();
    }
  }

  const CountMatrix& matrix_;
  Labels labels_;
  std::vector<std::size_t> visit_;   ///< Counted from 1; 0 before the visit.
  std::vector<std::size_t> lowest_;  ///< Earliest visit among the open nodes within reach.
  std::vector<std::size_t> open_;
  std::vector<Step> path_;
  std::size_t visits_ = 0;
};

}  // namespace

Labels strong_components(const CountMatrix& matrix) { return ComponentSearch(matrix).run(); }

}  // namespace channel::network
