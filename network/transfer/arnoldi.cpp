#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <random>
#include <vector>

#include "network/transfer/eigensolvers.hpp"

namespace channel::network {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using DenseSolver = Eigen::EigenSolver<MatrixXd>;

constexpr Index kBasisSize = 40;
constexpr Index kKeptAtRestart = 16;

/// The iteration runs on a power of the operator. That keeps the order of the moduli, spreads them apart, and
/// saves orthogonalisations, which cost more than sparse products.
struct Effort {
  int power;
  int rounds;
  double tolerance;  ///< On the residual, relative to the modulus.
};
constexpr Effort kFirstEffort{12, 3, 1e-10};
constexpr Effort kEffortForCrowdedModuli{96, 30, 1e-7};

/// A V = V H + v h^T, with the orthonormal columns [V v] in `basis` and [H; h^T] in `projection`.
struct Krylov {
  MatrixXd basis;
  MatrixXd projection;
  Index size = 0;
};

/// Extends the basis to its full size. Returns false if it spans an invariant subspace before that.
bool extend(Krylov& krylov, const LinearOperator& apply, int power, double unit) {
  VectorXd vector(krylov.basis.rows());
  VectorXd image(krylov.basis.rows());
  while (krylov.size < kBasisSize) {
    const Index column = krylov.size++;
    vector = krylov.basis.col(column);
    for (int factor = 0; factor < power; ++factor) {
      apply(vector, image);
      vector = image * (1 / unit);
    }
    const double length = vector.norm();
    krylov.projection.col(column).head(column + 1) = orthogonalise(krylov.basis, column + 1, vector);
    const double remainder = vector.norm();
    if (remainder <= 1e-13 * length) return false;
    krylov.projection(column + 1, column) = remainder;
    krylov.basis.col(column + 1) = vector / remainder;
  }
  return true;
}

std::vector<Index> by_descending_modulus(const DenseSolver& ritz) {
  std::vector<Index> order(ritz.eigenvalues().size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater{},
                           [&](Index index) { return std::abs(ritz.eigenvalues()[index]); });
  return order;
}

/// The columns that Eigen gives to an eigenvalue: its eigenvector, or for a complex pair the real and the
/// imaginary part.
MatrixXd real_vectors(const DenseSolver& ritz, Index index) {
  const double imaginary = ritz.eigenvalues()[index].imag();
  return ritz.pseudoEigenvectors().middleCols(imaginary < 0 ? index - 1 : index, imaginary == 0 ? 1 : 2);
}

/// Shrinks the basis to the span of the leading Ritz vectors, which H maps into itself.
void restart(Krylov& krylov, const DenseSolver& ritz, const std::vector<Index>& order) {
  MatrixXd kept(kBasisSize, kKeptAtRestart + 1);
  Index size = 0;
  for (const Index index : order) {
    if (size >= kKeptAtRestart) break;
    if (ritz.eigenvalues()[index].imag() < 0) continue;
    const MatrixXd parts = real_vectors(ritz, index);
    for (Index part = 0; part < parts.cols(); ++part, ++size) {
      VectorXd vector = parts.col(part);
      orthogonalise(kept, size, vector);
      kept.col(size) = vector.normalized();
    }
  }
  const MatrixXd rotation = kept.leftCols(size);
  const MatrixXd image = krylov.projection * rotation;
  krylov.projection.setZero();
  krylov.projection.topLeftCorner(size, size) = rotation.transpose() * image.topRows(kBasisSize);
  krylov.projection.row(size).head(size) = image.row(kBasisSize);
  krylov.basis.leftCols(size) = krylov.basis.leftCols(kBasisSize) * rotation;
  krylov.basis.col(size) = krylov.basis.col(kBasisSize);
  krylov.size = size;
}

struct Attempt {
  DominantMode mode;
  bool converged = false;
};

/// `unit` is a guess at the modulus; dividing by it keeps a high power within the range of a double.
Attempt iterate(const LinearOperator& apply, Index size, Effort effort, double unit) {
  Krylov krylov{MatrixXd(size, kBasisSize + 1), MatrixXd::Zero(kBasisSize + 1, kBasisSize)};
  krylov.basis.col(0) = arbitrary_vectors(size, 1).normalized();
  Attempt attempt{{unit, {}}};
  for (int round = 0; round < effort.rounds; ++round) {
    const bool invariant = !extend(krylov, apply, effort.power, unit);
    const MatrixXd projection = krylov.projection.topLeftCorner(krylov.size, krylov.size);
    const double scale = projection.norm();
    if (scale == 0) return {{0, krylov.basis.col(0)}, true};
    const DenseSolver ritz(MatrixXd(projection / scale));
    if (ritz.info() != Eigen::Success) break;

    const std::vector<Index> order = by_descending_modulus(ritz);
    const double modulus = scale * std::abs(ritz.eigenvalues()[order.front()]);
    const MatrixXd parts = real_vectors(ritz, order.front()).normalized();
    const double residual = (krylov.projection.row(krylov.size).head(krylov.size) * parts).norm();
    attempt.mode = {unit * std::pow(modulus, 1.0 / effort.power),
                    (krylov.basis.leftCols(krylov.size) * parts.col(0)).normalized()};
    attempt.converged = invariant || residual <= effort.tolerance * effort.power * modulus;
    if (attempt.converged) break;
    restart(krylov, ritz, order);
  }
  return attempt;
}

}  // namespace

std::optional<VectorXd> eigenvalue_moduli(const MatrixXd& matrix) {
  const DenseSolver solver(matrix, false);
  if (solver.info() != Eigen::Success) return std::nullopt;
  VectorXd moduli = solver.eigenvalues().cwiseAbs();
  std::sort(moduli.begin(), moduli.end(), std::greater{});
  return moduli;
}

std::optional<DominantMode> dominant_mode(const LinearOperator& apply, Index size) {
  Attempt attempt = iterate(apply, size, kFirstEffort, 1);
  if (!attempt.converged) attempt = iterate(apply, size, kEffortForCrowdedModuli, attempt.mode.modulus);
  if (!attempt.converged) return std::nullopt;
  return attempt.mode;
}

MatrixXd arbitrary_vectors(Index size, Index count) {
  std::seed_seq seed{size, count};
  std::mt19937_64 random(seed);
  MatrixXd vectors(size, count);
  for (Index entry = 0; entry < vectors.size(); ++entry)
    vectors(entry) = static_cast<double>(random() >> 11) * 0x1p-53 - 0.5;
  return vectors;
}

VectorXd orthogonalise(const MatrixXd& basis, Index known, VectorXd& vector) {
  // Gram-Schmidt twice over, which leaves the result orthogonal to rounding.
  VectorXd total = VectorXd::Zero(known);
  for (int pass = 0; pass < 2; ++pass) {
    const VectorXd overlap = basis.leftCols(known).transpose() * vector;
    vector.noalias() -= basis.leftCols(known) * overlap;
    total += overlap;
  }
  return total;
}

}  // namespace channel::network
