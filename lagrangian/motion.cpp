#include "lagrangian/motion.hpp"

#include <cmath>

namespace channel::lagrangian {
namespace {

/// Mirrors y in the planes `gap` from the walls until it is between them. Returns whether it was mirrored an
/// odd number of times.
bool reflect(double& y, double gap) {
  if (y >= gap && y <= 2 - gap) return false;
  const double period = 4 - 4 * gap;
  const double offset = std::remainder(y - gap, period);
  y = gap + std::abs(offset);
  return offset < 0;
}

/// dv/dt = (u - v) / tau + g and dx/dt = v, solved exactly for a constant u and tau. As tau goes to zero this
/// becomes the tracer's x += time u.
class Relaxation {
 public:
  Relaxation(double tau, double time) : tau_(tau), time_(time), gained_(-std::expm1(-time / tau)) {}

  void apply(Vector& x, Vector& v, const Vector& u, const Vector& gravity) const {
    for (int i = 0; i < 3; ++i) {
      const double terminal = u[i] + tau_ * gravity[i];
      const double change = gained_ * (terminal - v[i]);
      x[i] += time_ * terminal - tau_ * change;
      v[i] += change;
    }
  }

 private:
  double tau_;
  double time_;
  double gained_;
};

class InertialStage {
 public:
  InertialStage(const ParticleSettings& settings, double time, double re_tau)
      : settings_(settings),
        time_(time),
        tau_(settings.stokes_plus / re_tau),
        radius_(settings.diameter_plus / 2 / re_tau),
        stokes_(tau_, time) {
    for (int i = 0; i < 3; ++i) gravity_[i] = settings.gravity_plus[i] * re_tau;
  }

  void move(Vector& x, Vector& v, const Vector& u) const {
    if (settings_.drag == Drag::stokes) {
      stokes_.apply(x, v, u, gravity_);
    } else {
      // The slip half-way through the stage keeps the scheme at second order.
      Vector halfway = v;
      Vector unused{};
      Relaxation(corrected_tau(u, v), time_ / 2).apply(unused, halfway, u, gravity_);
      Relaxation(corrected_tau(u, halfway), time_).apply(x, v, u, gravity_);
    }
    if (reflect(x[1], radius_)) v[1] = -v[1];
  }

 private:
  /// Schiller and Naumann: tau / (1 + 0.15 Re^0.687), with Re = |u - v| d / nu.
  [[nodiscard]] double corrected_tau(const Vector& u, const Vector& v) const {
    const double reynolds = std::hypot(u[0] - v[0], u[1] - v[1], u[2] - v[2]) * settings_.diameter_plus;
    return tau_ / (1 + 0.15 * std::pow(reynolds, 0.687));
  }

  ParticleSettings settings_;
  double time_;
  double tau_;
  double radius_;
  Relaxation stokes_;
  Vector gravity_{};
};

}  // namespace

void move_cohort(Cohort& cohort, std::span<const Vector> fluid, std::span<const Vector> before,
                 const solver::Stage& stage, double dt, double re_tau) {
  // The Runge-Kutta stage, x += dt (current u + previous u_before), is motion at this velocity for its
  // length.
  const double time = dt * stage.length();
  const double weight = stage.previous / stage.length();
  if (stage.previous == 0) before = fluid;
  const auto stage_velocity = [&](std::size_t p) {
    Vector u = fluid[p];
    for (int i = 0; i < 3; ++i) u[i] += weight * (before[p][i] - u[i]);
    return u;
  };

  if (!cohort.settings.inertial()) {
    for (std::size_t p = 0; p < fluid.size(); ++p) {
      const Vector u = stage_velocity(p);
      for (int i = 0; i < 3; ++i) cohort.position[p][i] += time * u[i];
      reflect(cohort.position[p][1], 0);
    }
    return;
  }
  if (cohort.velocity.empty()) cohort.velocity.assign(fluid.begin(), fluid.end());
  const InertialStage inertial(cohort.settings, time, re_tau);
  for (std::size_t p = 0; p < fluid.size(); ++p) {
    inertial.move(cohort.position[p], cohort.velocity[p], stage_velocity(p));
  }
}

}  // namespace channel::lagrangian
