#pragma once

#include <vector>

#include "network/graph/count_matrix.hpp"
#include "network/graph/labels.hpp"

namespace channel::network {

/// A division of a network, with Q = (1/m) sum_ij [W_ij - s_out(i) s_in(j) / m] delta(c_i, c_j) and
/// m = sum_ij W_ij, loops included. Q and q_k are NaN for a network without links.
struct Communities {
  Labels labels;
  double modularity = 0;              ///< Q
  std::vector<double> contributions;  ///< q_k of each label; they add up to Q.
};

/// Q and q_k of a division that gives every node a label.
Communities score_communities(const CountMatrix& matrix, Labels labels);

}  // namespace channel::network
