#include "network/graph/girvan_newman.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <numeric>
#include <utility>

#include "network/graph/node_metrics.hpp"
#include "network/graph/shrinking_graph.hpp"

namespace channel::network {
namespace {

constexpr double kTieTolerance = 1e-9;

/// Two values of Q that differ by less than this differ by rounding alone.
constexpr double kModularityRounding = 1e-13;

// Each update of B leaves a rounding error in proportion to the scores of its day. Summing B anew after this
// many removals, or once the top score has fallen by this factor, keeps their total far below the tie
// tolerance.
constexpr int kRemovalsPerRefresh = 128;
constexpr double kFallPerRefresh = 16;

struct Removal {
  std::size_t start;
  std::size_t end;
};

/// Removes the links one by one, in the method's order.
class LinkRemover {
 public:
  explicit LinkRemover(const CountMatrix& matrix)
      : nodes_(matrix.nodes()), graph_(matrix), inverse_weight_(nodes_ * nodes_), top_into_(nodes_) {
    for (std::size_t start = 0; start < nodes_; ++start) {
      for (const std::size_t link : matrix.row(start)) {
        if (matrix.end(link) == start) continue;
        inverse_weight_[matrix.end(link) * nodes_ + start] = 1 / matrix.weight(link);
        ++links_left_;
      }
    }
  }

  const ShrinkingGraph& graph() const { return graph_; }
  bool done() const { return links_left_ == 0; }

  Removal remove_next() {
    double top = top_score();
    if (++removals_since_refresh_ > kRemovalsPerRefresh || top * kFallPerRefresh < peak_since_refresh_) {
      graph_.refresh();
      top = top_score();
      removals_since_refresh_ = 0;
      peak_since_refresh_ = 0;
    }
    peak_since_refresh_ = std::max(peak_since_refresh_, top);

    const Removal link = first_link_from(top * (1 - kTieTolerance));
    graph_.remove(link.start, link.end);
    inverse_weight_[link.end * nodes_ + link.start] = 0;
    --links_left_;
    return link;
  }

 private:
  /// The largest B / W. Notes that of the links into each node.
  double top_score() {
    using Row = Eigen::Map<const Eigen::ArrayXd>;
    const auto size = static_cast<Eigen::Index>(nodes_);
    for (std::size_t end = 0; end < nodes_; ++end) {
      const Row flow(graph_.betweenness_into(end).data(), size);
      top_into_[end] = (flow * Row(&inverse_weight_[end * nodes_], size)).maxCoeff();
    }
    return std::ranges::max(top_into_);
  }

  /// The lowest (i, j) with at least this score.
  Removal first_link_from(double score) const {
    Removal first{nodes_, nodes_};
    for (std::size_t end = 0; end < nodes_; ++end) {
      if (top_into_[end] < score) continue;
      const auto flow = graph_.betweenness_into(end);
      for (std::size_t start = 0; start < first.start; ++start) {
        if (flow[start] * inverse_weight_[end * nodes_ + start] >= score) first = {start, end};
      }
    }
    return first;
  }

  std::size_t nodes_;
  ShrinkingGraph graph_;
  std::vector<double> inverse_weight_;  ///< [end][start]; zero where there is no link.
  std::vector<double> top_into_;
  std::size_t links_left_ = 0;
  int removals_since_refresh_ = 0;
  double peak_since_refresh_ = 0;
};

/// Q is a sum over the pairs of nodes that share a community. Splitting communities can at best drop the
/// pairs whose term is negative, which bounds the Q of every later division.
class ModularityBound {
 public:
  explicit ModularityBound(const CountMatrix& matrix) : nodes_(matrix.nodes()), terms_(nodes_ * nodes_) {
    const InOut strength = strengths(matrix, Loops::kIncluded);
    const double total = std::accumulate(strength.out.begin(), strength.out.end(), 0.0);
    for (std::size_t start = 0; start < nodes_; ++start) {
      for (const std::size_t link : matrix.row(start))
        term(start, matrix.end(link)) += matrix.weight(link) / total;
      for (std::size_t end = 0; end < nodes_; ++end) {
        term(start, end) -= strength.out[start] * strength.in[end] / (total * total);
      }
    }
  }

  double after_splitting(const Labels& labels) const {
    double bound = 0;
    for (std::size_t high = 0; high < nodes_; ++high) {
      const double* const terms = &terms_[high * nodes_];
      bound += terms[high];
      for (std::size_t low = 0; low < high; ++low) {
        if (labels[low] == labels[high]) bound += std::max(terms[low], 0.0);
      }
    }
    return bound;
  }

 private:
  double& term(std::size_t i, std::size_t j) { return terms_[std::max(i, j) * nodes_ + std::min(i, j)]; }

  std::size_t nodes_;
  std::vector<double> terms_;  ///< Both directions of each pair, in the lower triangle.
};

}  // namespace

Communities girvan_newman(const CountMatrix& matrix) {
  LinkRemover remover(matrix);
  Communities best = score_communities(matrix, remover.graph().strong_components());
  if (remover.done()) return best;

  const ModularityBound bound(matrix);
  double attainable = bound.after_splitting(best.labels);
  while (!remover.done() && attainable > best.modularity + kModularityRounding / 2) {
    const auto [start, end] = remover.remove_next();
    const bool splits = remover.graph().reaches(end, start) && !remover.graph().reaches(start, end);
    if (!splits) continue;
    Communities next = score_communities(matrix, remover.graph().strong_components());
    attainable = bound.after_splitting(next.labels);
    if (next.modularity > best.modularity + kModularityRounding) best = std::move(next);
  }
  return best;
}

std::vector<LinkCount> girvan_newman_removals(const CountMatrix& matrix) {
  const std::vector<std::int64_t> counts = matrix.dense_counts();
  std::vector<LinkCount> removals;
  for (LinkRemover remover(matrix); !remover.done();) {
    const auto [start, end] = remover.remove_next();
    removals.push_back({static_cast<std::int64_t>(start), static_cast<std::int64_t>(end),
                        counts[start * matrix.nodes() + end]});
  }
  return removals;
}

}  // namespace channel::network
