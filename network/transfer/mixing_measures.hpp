#pragma once

#include <vector>

#include "network/graph/count_matrix.hpp"
#include "network/graph/labels.hpp"

namespace channel::network {

/// H_i = -sum_j W_ij ln W_ij; NaN for a node that released no tracers.
std::vector<double> network_entropy(const CountMatrix& matrix);

/// For each label, the share of the tracers released in the set that are in it at the lag; NaN if there are
/// none.
std::vector<double> coherence_ratios(const CountMatrix& matrix, const Labels& sets);

/// For each label, the mean entropy of the rows of W, restricted to the set's n nodes and renormalised, over
/// ln n. A row with nothing left in the set cannot be renormalised and stays out of the mean. NaN if n < 2 or
/// no row is left.
std::vector<double> mixing_parameters(const CountMatrix& matrix, const Labels& sets);

}  // namespace channel::network
