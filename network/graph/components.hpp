#pragma once

#include "network/graph/count_matrix.hpp"
#include "network/graph/labels.hpp"

namespace channel::network {

/// The strongly connected components, in time linear in the links.
Labels strong_components(const CountMatrix& matrix);

}  // namespace channel::network
