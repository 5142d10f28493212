#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace channel::network {

/// The set of each node, counted from 0. Functions that return labels number the sets in the order of their
/// lowest nodes.
using Labels = std::vector<std::int32_t>;

/// The label of a node that belongs to no set.
inline constexpr std::int32_t kNoSet = -1;

/// One more than the largest label.
std::size_t set_count(const Labels& labels);

/// The same sets, numbered in the order of their lowest nodes.
Labels renumbered(Labels labels);

/// How alike two divisions of the same nodes are. Both figures are 1 for equal divisions.
struct Agreement {
  double mutual_information = 0;  ///< Normalised by the arithmetic mean of the two entropies.
  double adjusted_rand = 0;       ///< Zero on average for unrelated divisions.
};

/// Nodes that either division leaves in no set are passed over; NaN if that leaves none.
Agreement agreement(const Labels& first, const Labels& second);

}  // namespace channel::network
