#pragma once

#include <vector>

#include "network/graph/count_matrix.hpp"

namespace channel::network {

/// Shares of the shortest paths, summed over all ordered pairs: unweighted, directed, not normalised.
struct Betweenness {
  std::vector<double> node;  ///< The ends of a path do not count.
  std::vector<double> link;  ///< In the matrix's link order; zero for loops.
};

/// Brandes' algorithm. Its time grows as nodes x links.
Betweenness betweenness(const CountMatrix& matrix);

}  // namespace channel::network
