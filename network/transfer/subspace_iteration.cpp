#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

#include "network/transfer/eigensolvers.hpp"

namespace channel::network {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

constexpr Index kLargestDenseSize = 300;
constexpr Index kLeastSpareVectors = 6;
constexpr double kTolerance = 1e-10;
constexpr int kMostProducts = 20000;

struct Eigenpairs {
  Eigen::VectorXd values;  ///< Descending.
  MatrixXd vectors;
};

std::optional<Eigenpairs> symmetric_eigenpairs(const MatrixXd& matrix) {
  const Eigen::SelfAdjointEigenSolver<MatrixXd> solver(matrix);
  if (solver.info() != Eigen::Success) return std::nullopt;
  return Eigenpairs{solver.eigenvalues().reverse(), solver.eigenvectors().rowwise().reverse()};
}

MatrixXd orthonormalised(MatrixXd vectors) {
  for (Index column = 0; column < vectors.cols(); ++column) {
    Eigen::VectorXd vector = vectors.col(column);
    orthogonalise(vectors, column, vector);
    vectors.col(column) = vector.normalized();
  }
  return vectors;
}

VectorBlock applied(const BlockOperator& apply, const VectorBlock& vectors) {
  VectorBlock image(vectors.rows(), vectors.cols());
  apply(vectors, image);
  return image;
}

/// The Chebyshev polynomial T_n(2 A / edge - 1) stays within +-1 on [0, edge] and grows fastest above it.
VectorBlock filtered(const BlockOperator& apply, VectorBlock previous, double edge, int degree) {
  VectorBlock image = applied(apply, previous);
  VectorBlock current = 2 / edge * image - previous;
  for (int order = 2; order <= degree; ++order) {
    apply(current, image);
    previous = 4 / edge * image - 2 * current - previous;
    previous.swap(current);
  }
  return current;
}

/// The highest degree at which the largest eigenvalue does not drown the others in rounding error.
int filter_degree(double largest, double edge) {
  constexpr double kLogarithmOfGrowth = 12;
  constexpr double kHighestDegree = 200;
  const double rate = std::acosh(std::max(2 * largest / edge - 1, 1.0));
  return static_cast<int>(
      std::max(kLogarithmOfGrowth / std::max(rate, kLogarithmOfGrowth / kHighestDegree), 1.0));
}

}  // namespace

std::optional<VectorBlock> leading_eigenvectors(const BlockOperator& apply, Index size, Index count) {
  const Index width = (count + kLeastSpareVectors + kBlockLanes - 1) / kBlockLanes * kBlockLanes;
  if (size <= std::max(kLargestDenseSize, 2 * width)) {
    const auto all = symmetric_eigenpairs(applied(apply, VectorBlock::Identity(size, size)));
    if (!all) return std::nullopt;
    return all->vectors.leftCols(count);
  }

  MatrixXd basis = arbitrary_vectors(size, width);
  for (int products = 0; products < kMostProducts;) {
    basis = orthonormalised(basis);
    const MatrixXd image = applied(apply, basis);
    const auto ritz = symmetric_eigenpairs(basis.transpose() * image);
    if (!ritz) return std::nullopt;
    basis = basis * ritz->vectors;
    const MatrixXd residual = image * ritz->vectors - basis * ritz->values.asDiagonal();
    if (residual.leftCols(count).norm() <= kTolerance) return basis.leftCols(count);

    // The edge stays a little below the wanted values, or a value repeated beyond the block would gain
    // nothing.
    constexpr double kLeastGap = 1e-4;
    const double edge =
        std::max(std::min(ritz->values[width - 1], ritz->values[count - 1] * (1 - kLeastGap)), kTolerance);
    const int degree = filter_degree(ritz->values[0], edge);
    basis = filtered(apply, basis, edge, degree);
    products += degree + 1;
  }
  return std::nullopt;
}

}  // namespace channel::network
