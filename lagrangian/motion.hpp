#pragma once

#include <span>

#include "lagrangian/cohort.hpp"
#include "solver/scheme.hpp"

namespace channel::lagrangian {

/// Moves a cohort through one stage of a step `dt`, given the fluid's velocity at each particle at the start
/// of this stage and of the one before. A first stage does not read `before`.
void move_cohort(Cohort& cohort, std::span<const Vector> fluid, std::span<const Vector> before,
                 const solver::Stage& stage, double dt, double re_tau);

}  // namespace channel::lagrangian
