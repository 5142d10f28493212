#pragma once

#include <chrono>

namespace channel::solver {

/// Books wall time to accounts, lap by lap.
class Stopwatch {
 public:
  /// Adds the seconds since the last lap.
  void lap(double& account) {
    const Clock::time_point now = Clock::now();
    account += std::chrono::duration<double>(now - last_).count();
    last_ = now;
  }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point last_ = Clock::now();
};

/// Seconds spent so far in each phase of a stage.
struct PhaseSeconds {
  double y = 0;         ///< Chebyshev transforms and implicit solves
  double z = 0;         ///< transforms along z
  double x = 0;         ///< transforms along x, products and observers
  double exchange = 0;  ///< messages, and waiting for other ranks
};

}  // namespace channel::solver
