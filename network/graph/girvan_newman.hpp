#pragma once

#include <cstddef>
#include <vector>

#include "network/graph/count_matrix.hpp"
#include "network/graph/modularity.hpp"

namespace channel::network {

/// Weighted, directed Girvan-Newman communities.
///
/// The link with the largest B_ij / W_ij is removed again and again, where B is the edge betweenness of the
/// remaining unweighted graph. Values within 1e-9 (relative) of the largest are tied, and the lowest (i, j)
/// goes first. Of the divisions into strongly connected components met on the way, the unbroken graph's
/// included, the first with the largest Q on the whole original network is returned.
///
/// Memory grows as nodes^2 and time about as nodes^2 x links: see docs/algorithms.md.
Communities girvan_newman(const CountMatrix& matrix);

/// Every link but the loops, in the order in which the method removes them.
std::vector<LinkCount> girvan_newman_removals(const CountMatrix& matrix);

}  // namespace channel::network
