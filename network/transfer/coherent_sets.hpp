#pragma once

#include <cstddef>
#include <vector>

#include "network/graph/count_matrix.hpp"
#include "network/graph/labels.hpp"

namespace channel::network {

/// Leading singular triplets of B_ij = N_ij / sqrt(N_i M_j), with row sums N and column sums M: the transfer
/// operator between the tracers' distributions at the release and at the lag. The first value is 1.
struct SingularVectors {
  std::vector<double> values;              ///< Descending.
  std::vector<std::vector<double>> left;   ///< [vector][start node], of unit length; largest entry positive.
  std::vector<std::vector<double>> right;  ///< [vector][end node], of unit length.
};

/// Always `count` triplets. One beyond the rank of B has the value 0 and zero vectors. Every value is NaN if
/// the iteration for a large network does not converge.
SingularVectors singular_vectors(const CountMatrix& matrix, std::size_t count);

/// Pairs of sets such that the tracers released in start set k are mostly found in end set k.
struct CoherentSets {
  SingularVectors singular;       ///< As many triplets as sets were asked for.
  Labels start;                   ///< kNoSet for a node that released no tracers.
  Labels end;                     ///< kNoSet for a node that holds none.
  std::vector<double> coherence;  ///< Share of start set k's tracers in end set k; NaN for an empty set.
};

/// Clusters the nodes into at most `sets` pairs by their leading singular vectors. Deterministic.
CoherentSets coherent_sets(const CountMatrix& matrix, std::size_t sets);

}  // namespace channel::network
