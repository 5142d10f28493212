#include "network/transfer/spectrum.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numeric>
#include <vector>

#include "network/graph/components.hpp"
#include "network/graph/undefined.hpp"
#include "network/transfer/eigensolvers.hpp"

namespace channel::network {
namespace {

using Eigen::Index;
using Eigen::VectorXd;

constexpr Index kLargestDenseBlock = 200;
constexpr Index kLargestDenseFallback = 1500;

/// The two largest moduli.
using TopTwo = std::array<double, 2>;

/// W restricted to one strongly connected component, as compressed rows.
struct Block {
  std::vector<std::size_t> offsets{0};
  std::vector<std::int32_t> ends;
  std::vector<double> weights;
  bool closed = true;  ///< No tracer leaves it, so that its rows add up to 1.

  Index size() const { return static_cast<Index>(offsets.size()) - 1; }
  LinkRange row(Index start) const { return {offsets[start], offsets[start + 1]}; }

  void apply(const VectorXd& vector, VectorXd& image) const {
    const double* const values = vector.data();
    for (Index start = 0; start < size(); ++start) {
      double sum = 0;
      for (const std::size_t link : row(start)) sum += weights[link] * values[ends[link]];
      image[start] = sum;
    }
  }
};

/// Ordered by its components W is block triangular, so its eigenvalues are those of these blocks.
std::vector<Block> diagonal_blocks(const CountMatrix& matrix) {
  const Labels labels = strong_components(matrix);
  std::vector<Block> blocks(set_count(labels));
  std::vector<std::int32_t> sizes(blocks.size());
  std::vector<std::int32_t> place(matrix.nodes());
  for (std::size_t node = 0; node < matrix.nodes(); ++node) place[node] = sizes[labels[node]]++;

  for (std::size_t start = 0; start < matrix.nodes(); ++start) {
    Block& block = blocks[labels[start]];
    for (const std::size_t link : matrix.row(start)) {
      if (labels[matrix.end(link)] == labels[start]) {
        block.ends.push_back(place[matrix.end(link)]);
        block.weights.push_back(matrix.weight(link));
      } else {
        block.closed = false;
      }
    }
    if (matrix.row(start).empty()) block.closed = false;
    block.offsets.push_back(block.ends.size());
  }
  return blocks;
}

/// Whether the lengths of all cycles share a factor. Then several eigenvalues have the largest modulus.
bool is_periodic(const Block& block) {
  std::vector<Index> depth(block.size(), -1);
  std::vector<Index> queue{0};
  depth[0] = 0;
  Index period = 0;
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const Index start = queue[next];
    for (const std::size_t link : block.row(start)) {
      const Index end = block.ends[link];
      if (depth[end] < 0) {
        depth[end] = depth[start] + 1;
        queue.push_back(end);
      }
      period = std::gcd(period, depth[start] + 1 - depth[end]);
      if (period == 1) return false;
    }
  }
  return true;
}

std::optional<TopTwo> dense_top_two(const Block& block) {
  Eigen::MatrixXd dense = Eigen::MatrixXd::Zero(block.size(), block.size());
  for (Index start = 0; start < block.size(); ++start) {
    for (const std::size_t link : block.row(start)) dense(start, block.ends[link]) = block.weights[link];
  }
  const auto moduli = eigenvalue_moduli(dense);
  if (!moduli) return std::nullopt;
  return TopTwo{(*moduli)[0], (*moduli)[1]};
}

/// With the first eigenvector r projected out, (1 - r r^T) W has the remaining eigenvalues and a zero.
std::optional<TopTwo> iterated_top_two(const Block& block) {
  const auto multiply = [&](const VectorXd& vector, VectorXd& image) { block.apply(vector, image); };
  const auto first = block.closed ? DominantMode{1, VectorXd::Ones(block.size()).normalized()}
                                  : dominant_mode(multiply, block.size());
  if (!first) return std::nullopt;
  if (is_periodic(block)) return TopTwo{first->modulus, first->modulus};
  const auto deflated = [&](const VectorXd& vector, VectorXd& image) {
    block.apply(vector, image);
    image -= first->vector.dot(image) * first->vector;
  };
  const auto second = dominant_mode(deflated, block.size());
  if (!second) return std::nullopt;
  return TopTwo{first->modulus, second->modulus};
}

std::optional<TopTwo> top_two(const Block& block) {
  if (block.size() == 1) return TopTwo{block.weights.empty() ? 0.0 : block.weights.front(), 0};
  if (block.closed && is_periodic(block)) return TopTwo{1, 1};
  if (block.size() <= kLargestDenseBlock) return dense_top_two(block);
  const auto iterated = iterated_top_two(block);
  return iterated || block.size() > kLargestDenseFallback ? iterated : dense_top_two(block);
}

}  // namespace

double second_eigenvalue(const CountMatrix& matrix) {
  if (matrix.nodes() < 2) return kUndefinedValue;
  const std::vector<Block> blocks = diagonal_blocks(matrix);
  // Each closed block has the eigenvalue 1.
  if (std::ranges::count_if(blocks, &Block::closed) >= 2) return 1;
  std::vector<double> moduli;
  for (const Block& block : blocks) {
    const auto top = top_two(block);
    if (!top) return kUndefinedValue;
    moduli.insert(moduli.end(), top->begin(), top->end());
  }
  std::ranges::sort(moduli, std::greater{});
  return std::min(moduli[1], 1.0);
}

double mixing_time(double modulus, double lag) {
  return lag > 0 && modulus > 0 && modulus < 1 ? -lag / std::log(modulus) : kUndefinedValue;
}

double eigenvalue_noise_floor(const CountMatrix& matrix) {
  // When mixed, W_ij = p_j + noise of variance p_j (1 - p_j) / N_i. The eigenvalues of such noise fill a disc
  // whose squared radius is the largest eigenvalue of the matrix of variances: here its trace, as it has rank
  // one.
  if (matrix.tracers() == 0) return kUndefinedValue;
  double trace = 0;
  for (std::size_t node = 0; node < matrix.nodes(); ++node) {
    if (matrix.released()[node] == 0) continue;
    const double share = static_cast<double>(matrix.arrived()[node]) / static_cast<double>(matrix.tracers());
    trace += share * (1 - share) / static_cast<double>(matrix.released()[node]);
  }
  return std::sqrt(trace);
}

}  // namespace channel::network
