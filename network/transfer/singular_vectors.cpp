#include <algorithm>
#include <cmath>

#include "network/graph/undefined.hpp"
#include "network/transfer/coherent_sets.hpp"
#include "network/transfer/eigensolvers.hpp"

namespace channel::network {
namespace {

using Eigen::Index;
using Eigen::VectorXd;

/// Singular values come from their squares, so smaller ones cannot be told from zero.
constexpr double kSmallestValue = 1e-6;

/// B_ij = N_ij / sqrt(N_i M_j) without its first triplet, which is known: sqrt(N_i / N), 1, sqrt(M_j / N).
class Fluctuation {
 public:
  explicit Fluctuation(const CountMatrix& matrix)
      : matrix_(matrix),
        size_(static_cast<Index>(matrix.nodes())),
        first_left_(root_shares(matrix.released())),
        first_right_(root_shares(matrix.arrived())),
        entries_(matrix.links()) {
    for (std::size_t start = 0; start < matrix.nodes(); ++start) {
      for (const std::size_t link : matrix.row(start)) {
        const auto released = static_cast<double>(matrix.released()[start]);
        const auto arrived = static_cast<double>(matrix.arrived()[matrix.end(link)]);
        entries_[link] = static_cast<double>(matrix.count(link)) / std::sqrt(released * arrived);
      }
    }
  }

  const VectorXd& first_left() const { return first_left_; }
  const VectorXd& first_right() const { return first_right_; }

  VectorBlock times(const VectorBlock& right) const {
    VectorBlock left = -first_left_ * (first_right_.transpose() * right);
    for_each_entry([&](Index start, Index end, double entry) { left.row(start) += entry * right.row(end); });
    return left;
  }

  VectorBlock transposed_times(const VectorBlock& left) const {
    VectorBlock right = -first_right_ * (first_left_.transpose() * left);
    for_each_entry([&](Index start, Index end, double entry) { right.row(end) += entry * left.row(start); });
    return right;
  }

 private:
  VectorXd root_shares(const std::vector<std::int64_t>& tracers) const {
    VectorXd roots(size_);
    for (Index node = 0; node < size_; ++node) roots[node] = std::sqrt(static_cast<double>(tracers[node]));
    return roots.normalized();
  }

  template <typename Visit>
  void for_each_entry(Visit visit) const {
    for (Index start = 0; start < size_; ++start) {
      for (const std::size_t link : matrix_.row(start))
        visit(start, static_cast<Index>(matrix_.end(link)), entries_[link]);
    }
  }

  const CountMatrix& matrix_;
  Index size_;
  VectorXd first_left_;
  VectorXd first_right_;
  std::vector<double> entries_;
};

void store(SingularVectors& result, std::size_t index, double value, const VectorXd& left,
           const VectorXd& right) {
  const double sign = left.maxCoeff() >= -left.minCoeff() ? 1 : -1;
  // Rounding must not break the order of equal values.
  result.values[index] = index == 0 ? value : std::min(value, result.values[index - 1]);
  for (Index node = 0; node < left.size(); ++node) {
    result.left[index][node] = sign * left[node];
    result.right[index][node] = sign * right[node];
  }
}

}  // namespace

SingularVectors singular_vectors(const CountMatrix& matrix, std::size_t count) {
  const std::vector zeros(count, std::vector<double>(matrix.nodes()));
  SingularVectors result{std::vector<double>(count), zeros, zeros};
  if (count == 0 || matrix.tracers() == 0) return result;

  const Fluctuation fluctuation(matrix);
  store(result, 0, 1, fluctuation.first_left(), fluctuation.first_right());
  const auto wanted = static_cast<Index>(std::min(count, matrix.nodes())) - 1;
  if (wanted == 0) return result;

  const auto square = [&](const VectorBlock& left) {
    return fluctuation.times(fluctuation.transposed_times(left));
  };
  const auto left = leading_eigenvectors(square, static_cast<Index>(matrix.nodes()), wanted);
  if (!left) return {std::vector(count, kUndefinedValue), zeros, zeros};
  const VectorBlock right = fluctuation.transposed_times(*left);
  for (Index column = 0; column < wanted; ++column) {
    const double value = right.col(column).norm();
    if (value < kSmallestValue) break;
    store(result, column + 1, value, left->col(column), right.col(column) / value);
  }
  return result;
}

}  // namespace channel::network
