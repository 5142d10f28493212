#pragma once

#include "network/graph/count_matrix.hpp"

namespace channel::network {

/// The second-largest modulus among the eigenvalues of W, counted with their multiplicity; zero rows stay
/// zero. NaN for fewer than two nodes, or if the iteration for a large network does not converge.
double second_eigenvalue(const CountMatrix& matrix);

/// -lag / ln(modulus): the time in which the slowest pattern decays by a factor e, in the unit of the lag.
/// NaN unless the lag is positive and 0 < modulus < 1.
double mixing_time(double modulus, double lag);

/// The second eigenvalue that sampling noise alone gives a fully mixed flow: sqrt(sum_i p_i (1 - p_i) / N_i)
/// over the nodes that released tracers, p_i being the share of all tracers now in node i. Single snapshots
/// scatter about it (by up to a tenth for 100 nodes), so a mixing time needs a modulus well above it.
double eigenvalue_noise_floor(const CountMatrix& matrix);

}  // namespace channel::network
