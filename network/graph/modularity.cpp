#include "network/graph/modularity.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "network/graph/undefined.hpp"

namespace channel::network {

Communities score_communities(const CountMatrix& matrix, Labels labels) {
  if (labels.size() != matrix.nodes() || std::ranges::any_of(labels, [](auto label) { return label < 0; })) {
    throw std::invalid_argument("modularity needs a community for every node");
  }
  const std::size_t sets = set_count(labels);
  if (matrix.links() == 0) return {std::move(labels), kUndefinedValue, std::vector(sets, kUndefinedValue)};

  std::vector<double> inside(sets);
  std::vector<double> leaving(sets);
  std::vector<double> entering(sets);
  for (std::size_t start = 0; start < matrix.nodes(); ++start) {
    const std::int32_t from = labels[start];
    for (const std::size_t link : matrix.row(start)) {
      const std::int32_t to = labels[matrix.end(link)];
      leaving[from] += matrix.weight(link);
      entering[to] += matrix.weight(link);
      inside[from] += matrix.weight(link) * static_cast<double>(from == to);
    }
  }

  // q_k = W(k, k) / m - s_out(k) s_in(k) / m^2
  const double total = std::accumulate(leaving.begin(), leaving.end(), 0.0);
  Communities result{std::move(labels), 0, std::vector<double>(sets)};
  for (std::size_t set = 0; set < sets; ++set) {
    result.contributions[set] = inside[set] / total - (leaving[set] / total) * (entering[set] / total);
    result.modularity += result.contributions[set];
  }
  return result;
}

}  // namespace channel::network
