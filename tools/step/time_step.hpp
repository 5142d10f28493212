#pragma once

#include <functional>
#include <map>
#include <span>
#include <string>

#include "lagrangian/transport.hpp"
#include "solver/flow.hpp"

namespace channel::tools {

/// Advances the flow and the particles in it together.
class TimeStepper {
 public:
  /// Gets the advection rate at the start of the step, the same on all ranks, and returns dt. The rate is not
  /// finite after a blow-up.
  using StepRule = std::function<double(double advection_rate)>;

  explicit TimeStepper(solver::Flow& flow);

  /// Collective. Takes one step and returns its length.
  double step(std::span<lagrangian::Cohort* const> cohorts, const StepRule& choose_dt);

  /// This rank's wall time so far, by phase. Collecting the particles' velocities is part of "x".
  [[nodiscard]] std::map<std::string, double> seconds() const;

 private:
  solver::Flow& flow_;
  lagrangian::Transport transport_;
  double total_seconds_ = 0;
  double flow_seconds_before_;
};

}  // namespace channel::tools
