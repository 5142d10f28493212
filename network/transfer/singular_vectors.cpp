#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

#include "network/graph/components.hpp"
#include "network/graph/undefined.hpp"
#include "network/transfer/coherent_sets.hpp"
#include "network/transfer/eigensolvers.hpp"

namespace channel::network {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Singular values come from their squares, so smaller ones cannot be told from zero.
constexpr double kSmallestValue = 1e-6;

/// Multiplies by B_ij = N_ij / sqrt(N_i M_j).
class NormalisedCounts {
 public:
  explicit NormalisedCounts(const CountMatrix& matrix) : matrix_(matrix), entries_(matrix.links()) {
    for (std::size_t start = 0; start < matrix.nodes(); ++start) {
      for (const std::size_t link : matrix.row(start)) {
        const auto released = static_cast<double>(matrix.released()[start]);
        const auto arrived = static_cast<double>(matrix.arrived()[matrix.end(link)]);
        entries_[link] = static_cast<double>(matrix.count(link)) / std::sqrt(released * arrived);
      }
    }
  }

  void multiply(const VectorBlock& vectors, VectorBlock& image) const {
    image.resize(vectors.rows(), vectors.cols());
    Index column = 0;
    for (; column + kBlockLanes <= vectors.cols(); column += kBlockLanes)
      multiply_columns<kBlockLanes>(vectors, image, column);
    for (; column < vectors.cols(); ++column) multiply_columns<1>(vectors, image, column);
  }

 private:
  template <int Width>
  void multiply_columns(const VectorBlock& vectors, VectorBlock& image, Index first) const {
    using Lanes = Eigen::Array<double, Width, 1>;
    for (Index start = 0; start < vectors.rows(); ++start) {
      Lanes sum = Lanes::Zero();
      for (const std::size_t link : matrix_.row(start)) {
        sum += entries_[link] * Lanes::Map(&vectors(static_cast<Index>(matrix_.end(link)), first));
      }
      Lanes::Map(&image(start, first)) = sum;
    }
  }

  const CountMatrix& matrix_;
  std::vector<double> entries_;
};

CountMatrix transposed(const CountMatrix& matrix) {
  std::vector<LinkCount> entries = matrix.entries();
  for (LinkCount& entry : entries) std::swap(entry.start, entry.end);
  return {matrix.nodes(), std::move(entries)};
}

/// Start nodes are in one group if a chain of shared end nodes joins them.
Labels sealed_groups(const CountMatrix& transpose) {
  std::vector<LinkCount> rings;
  for (std::size_t end = 0; end < transpose.nodes(); ++end) {
    const LinkRange sources = transpose.row(end);
    for (const std::size_t link : sources) {
      const std::size_t next = link + 1 == sources.last ? sources.first : link + 1;
      rings.push_back({static_cast<std::int64_t>(transpose.end(link)),
                       static_cast<std::int64_t>(transpose.end(next)), 1});
    }
  }
  return strong_components(CountMatrix(transpose.nodes(), std::move(rings)));
}

/// Up to `count` orthonormal left vectors of the singular value 1. Each sealed group has one: sqrt(N_i) on
/// the group and zero elsewhere. The first vector takes all groups together, the others single out the
/// fullest ones.
MatrixXd sealed_vectors(const CountMatrix& matrix, const Labels& groups, Index count) {
  std::vector<std::int64_t> tracers(set_count(groups));
  for (std::size_t node = 0; node < groups.size(); ++node) tracers[groups[node]] += matrix.released()[node];
  Labels fullest(tracers.size());
  std::iota(fullest.begin(), fullest.end(), 0);
  std::ranges::stable_sort(fullest, std::greater{}, [&](std::int32_t group) { return tracers[group]; });
  const Index occupied = std::ranges::count_if(tracers, [](std::int64_t held) { return held > 0; });

  MatrixXd vectors(static_cast<Index>(groups.size()), std::min(count, occupied));
  VectorXd vector(vectors.rows());
  for (Index column = 0; column < vectors.cols(); ++column) {
    for (Index node = 0; node < vectors.rows(); ++node) {
      const bool inside = column == 0 || groups[node] == fullest[column - 1];
      vector[node] = inside ? std::sqrt(static_cast<double>(matrix.released()[node])) : 0;
    }
    orthogonalise(vectors, column, vector);
    vectors.col(column) = vector.normalized();
  }
  return vectors;
}

/// The leading eigenvectors of B B^T that are orthogonal to the known ones.
std::optional<VectorBlock> further_vectors(const CountMatrix& matrix, const NormalisedCounts& backward,
                                           const MatrixXd& known, Index count) {
  const NormalisedCounts forward(matrix);
  VectorBlock halfway;
  const auto deflate = [&](VectorBlock& vectors) {
    for (Index column = 0; column < known.cols(); ++column) {
      const Eigen::RowVectorXd overlap = known.col(column).transpose() * vectors;
      vectors.noalias() -= known.col(column) * overlap;
    }
  };
  const auto deflated_square = [&](const VectorBlock& vectors, VectorBlock& image) {
    backward.multiply(vectors, halfway);
    forward.multiply(halfway, image);
    deflate(image);
  };
  auto vectors = leading_eigenvectors(deflated_square, known.rows(), count);
  // Beyond the rank of B, the known vectors share the eigenvalue 0 with those that were asked for.
  if (vectors) deflate(*vectors);
  return vectors;
}

/// Completes left vectors to triplets by B^T u = sigma v, as far as the rank goes.
void store(SingularVectors& result, Index first, const VectorBlock& left, const NormalisedCounts& backward) {
  VectorBlock right;
  backward.multiply(left, right);
  for (Index column = 0; column < left.cols(); ++column) {
    const double value = right.col(column).norm();
    if (value < kSmallestValue) break;
    const Index index = first + column;
    // Rounding must not break the order of equal values.
    result.values[index] = first == 0 ? 1 : std::min(value, result.values[index - 1]);
    const double sign = left.col(column).maxCoeff() >= -left.col(column).minCoeff() ? 1 : -1;
    for (Index node = 0; node < left.rows(); ++node) {
      result.left[index][node] = sign * left(node, column);
      result.right[index][node] = sign * right(node, column) / value;
    }
  }
}

}  // namespace

SingularVectors singular_vectors(const CountMatrix& matrix, std::size_t count) {
  const std::vector<std::vector<double>> zeros(count, std::vector<double>(matrix.nodes()));
  SingularVectors result{std::vector<double>(count), zeros, zeros};
  if (count == 0 || matrix.tracers() == 0) return result;

  const CountMatrix transpose = transposed(matrix);
  const NormalisedCounts backward(transpose);
  const auto wanted = static_cast<Index>(std::min(count, matrix.nodes()));
  const MatrixXd sealed = sealed_vectors(matrix, sealed_groups(transpose), wanted);
  store(result, 0, sealed, backward);
  if (sealed.cols() == wanted) return result;

  const auto further = further_vectors(matrix, backward, sealed, wanted - sealed.cols());
  if (!further) return {std::vector(count, kUndefinedValue), zeros, zeros};
  store(result, sealed.cols(), *further, backward);
  return result;
}

}  // namespace channel::network
