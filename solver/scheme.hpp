#pragma once

#include <array>
#include <span>

namespace channel::solver {

enum class Scheme { rk2, rk3 };

/// One stage of a low-storage Runge-Kutta scheme with Crank-Nicolson viscosity. For du/dt = N(u) + L u,
///
///   u' = u + dt [ current N(u) + previous N(u of the stage before) + length L (u + u') / 2 ].
struct Stage {
  double current;
  double previous;

  /// The share of the step that this stage covers.
  [[nodiscard]] constexpr double length() const { return current + previous; }
};

/// The explicit midpoint rule.
inline constexpr std::array<Stage, 2> kTwoStages{{{1.0 / 2, 0}, {1, -1.0 / 2}}};
/// Wray's third-order coefficients; Crank-Nicolson keeps the whole scheme at second order.
inline constexpr std::array<Stage, 3> kThreeStages{
    {{8.0 / 15, 0}, {5.0 / 12, -17.0 / 60}, {3.0 / 4, -5.0 / 12}}};

inline std::span<const Stage> stages(Scheme scheme) {
  return scheme == Scheme::rk2 ? std::span<const Stage>(kTwoStages) : std::span<const Stage>(kThreeStages);
}

/// A CFL number, dt max(kx_max |u - frame| + pi |v| / dy + kz_max |w|) / pi, that turbulence runs at safely.
constexpr double default_cfl(Scheme scheme) { return scheme == Scheme::rk2 ? 0.4 : 0.8; }

}  // namespace channel::solver
