#pragma once

#include <cstdint>

#include "network/graph/count_matrix.hpp"
#include "network/graph/modularity.hpp"

namespace channel::network {

enum class LargeGraphMethod {
  kInfomap,  ///< The map equation on the directed weights W.
  kLeiden,   ///< Modularity of the undirected weights W + W^T.
};

/// False in a build without igraph.
bool has_large_graph_methods();

/// Communities by igraph, scored with the same directed Q as Girvan-Newman's. The same seed gives the same
/// result. Throws std::runtime_error in a build without igraph. Not for two threads at once.
Communities large_graph_communities(const CountMatrix& matrix, LargeGraphMethod method, std::uint64_t seed);

}  // namespace channel::network
