// Stands in for large_communities.cpp in a build without igraph.
#include <stdexcept>

#include "network/graph/large_communities.hpp"

namespace channel::network {

bool has_large_graph_methods() { return false; }

Communities large_graph_communities(const CountMatrix& /*matrix*/, LargeGraphMethod /*method*/,
                                    std::uint64_t /*seed*/) {
  throw std::runtime_error(
      "Infomap and Leiden need igraph, which this build lacks: install igraph 0.10 (libigraph-dev) and build "
      "again");
}

}  // namespace channel::network
