#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "network/graph/count_matrix.hpp"

namespace channel::network {

/// One value per node for the links that enter it, and one for those that leave it.
struct InOut {
  std::vector<double> in;
  std::vector<double> out;
};

enum class Loops { kIncluded, kExcluded };

/// k_in(i) = sum_j A_ji / L and k_out(i) = sum_j A_ij / L for L nodes, loops included.
InOut degrees(const CountMatrix& matrix);

/// s_in(i) = sum_j W_ji and s_out(i) = sum_j W_ij.
InOut strengths(const CountMatrix& matrix, Loops loops);

/// D_w,out(i) = sum_j d_ij W_ij / sum_j A_ij, and likewise inwards. NaN for a node without such links.
/// `distance(start, end)` is called once per link.
InOut link_lengths(const CountMatrix& matrix,
                   const std::function<double(std::size_t, std::size_t)>& distance);

/// D_0 = h - y + y^2 / 2h: the mean distance from height y to the rest of a channel of half-height h.
double mean_distance_to_channel(double y, double half_height);

struct MeanAndSpread {
  double mean = 0;
  double spread = 0;  ///< Standard deviation in the population form.
};

/// Both are NaN for no values. Equal values have a spread of exactly zero.
MeanAndSpread mean_and_spread(std::span<const double> values);

}  // namespace channel::network
