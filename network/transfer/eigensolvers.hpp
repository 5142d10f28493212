#pragma once

// The eigenvalue problems of this folder. Not for use outside it, since it brings Eigen along.

#include <Eigen/Core>
#include <functional>
#include <optional>

namespace channel::network {

/// The moduli of all eigenvalues, descending. Like the functions below, it gives nothing if it does not
/// converge.
std::optional<Eigen::VectorXd> eigenvalue_moduli(const Eigen::MatrixXd& matrix);

/// Sets its second argument, which has the right size, to the operator times its first.
using LinearOperator = std::function<void(const Eigen::VectorXd&, Eigen::VectorXd&)>;

struct DominantMode {
  double modulus = 0;
  Eigen::VectorXd vector;  ///< Of unit length; the real part of the eigenvector.
};

/// The eigenvalue of largest modulus of a large operator, by restarted Arnoldi iteration.
std::optional<DominantMode> dominant_mode(const LinearOperator& apply, Eigen::Index size);

/// Vectors side by side, stored so that one pass over a sparse matrix serves them all.
using VectorBlock = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// Sets its second argument, which has the right shape, to the operator times its first.
using BlockOperator = std::function<void(const VectorBlock&, VectorBlock&)>;

/// Block operators are fastest on a multiple of this many vectors.
inline constexpr Eigen::Index kBlockLanes = 8;

/// Orthonormal eigenvectors for the `count` largest eigenvalues, descending, of a symmetric operator whose
/// eigenvalues lie in [0, 1]. Repeated eigenvalues are found as often as they occur.
std::optional<VectorBlock> leading_eigenvectors(const BlockOperator& apply, Eigen::Index size,
                                                Eigen::Index count);

/// Entries in [-1/2, 1/2), the same on every call and every machine.
Eigen::MatrixXd arbitrary_vectors(Eigen::Index size, Eigen::Index count);

/// Takes the first `known` columns of `basis`, which are orthonormal, out of `vector`. Returns how much of
/// each.
Eigen::VectorXd orthogonalise(const Eigen::MatrixXd& basis, Eigen::Index known, Eigen::VectorXd& vector);

}  // namespace channel::network
