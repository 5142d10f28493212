#include "lagrangian/motion.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace channel::lagrangian {
namespace {

constexpr double kRe = 100;

void move_in_uniform_flow(Cohort& cohort, const Vector& fluid, int steps, double dt_plus) {
  const std::vector<Vector> velocities(cohort.position.size(), fluid);
  for (int step = 0; step < steps; ++step) {
    for (const solver::Stage& stage : solver::kThreeStages) {
      move_cohort(cohort, velocities, velocities, stage, dt_plus / kRe, kRe);
    }
  }
}

TEST(InertialParticle, RelaxesAndSettlesExactlyAtAnyStep) {
  for (const int steps : {1, 40}) {
    Cohort cohort{{.stokes_plus = 5, .gravity_plus = {0, -0.02, 0}}, {{0, 1, 0}}, {{0, 0, 1}}};
    move_in_uniform_flow(cohort, {3, 0, 0}, steps, 12.0 / steps);
    const double gained = 1 - std::exp(-12.0 / 5);
    EXPECT_NEAR(cohort.velocity[0][0], 3 * gained, 1e-13);
    EXPECT_NEAR(cohort.velocity[0][1], -0.1 * gained, 1e-13);
    EXPECT_NEAR(cohort.position[0][0], 3 * (12 - 5 * gained) / kRe, 1e-13);
    EXPECT_NEAR(cohort.position[0][1], 1 - 0.1 * (12 - 5 * gained) / kRe, 1e-13);
    EXPECT_NEAR(cohort.position[0][2], 5 * gained / kRe, 1e-13);
  }
}

TEST(InertialParticle, SlowsAsTheSchillerNaumannLawSays) {
  // tau ds/dt = -s (1 + a s^p) is a Bernoulli equation: s^-p + a grows as exp(p t / tau).
  Cohort cohort{
      {.stokes_plus = 5, .drag = Drag::schiller_naumann, .diameter_plus = 2}, {{0, 1, 0}}, {{4, 0, 0}}};
  move_in_uniform_flow(cohort, {}, 600, 0.01);
  const double a = 0.15 * std::pow(2, 0.687);
  const double exact = std::pow((std::pow(4, -0.687) + a) * std::exp(0.687 * 6 / 5) - a, -1 / 0.687);
  EXPECT_NEAR(cohort.velocity[0][0], exact, 1e-7);
}

TEST(InertialParticle, ReachesTheCorrectedSettlingSpeedWithStepsFarAboveItsResponseTime) {
  Cohort cohort{
      {.stokes_plus = 0.01, .drag = Drag::schiller_naumann, .diameter_plus = 2, .gravity_plus = {900, 0, 0}},
      {{0, 1, 0}},
      {}};
  move_in_uniform_flow(cohort, {}, 10, 1);
  const double speed = cohort.velocity[0][0];
  EXPECT_NEAR(speed * (1 + 0.15 * std::pow(2 * speed, 0.687)), 9, 1e-10);
}

TEST(InertialParticle, ReboundsOneRadiusFromEitherWall) {
  Cohort cohort{
      {.stokes_plus = 1e12, .diameter_plus = 2}, {{0, 0.1, 0}, {0, 1.9, 0}}, {{1, -1, 0}, {0, 2, 0}}};
  move_in_uniform_flow(cohort, {}, 7, 3);
  EXPECT_NEAR(cohort.position[0][1], 0.01 + (0.21 - 0.09), 1e-10);
  EXPECT_NEAR(cohort.position[1][1], 1.99 - (0.42 - 0.09), 1e-10);
  EXPECT_NEAR(cohort.velocity[0][0], 1, 1e-10);
  EXPECT_NEAR(cohort.velocity[0][1], 1, 1e-10);
  EXPECT_NEAR(cohort.velocity[1][1], -2, 1e-10);
}

TEST(Tracer, NeverLeavesThroughAWall) {
  for (const double speed : {-1e4, -3.0, 3.0, 77.0}) {
    Cohort cohort{{}, {{0, 0.01, 0}, {0, 1.99, 0}}, {}};
    for (int step = 0; step < 20; ++step) {
      move_in_uniform_flow(cohort, {0, speed, 0}, 1, 10);
      for (const Vector& position : cohort.position) ASSERT_LE(std::abs(position[1] - 1), 1);
    }
  }
}

}  // namespace
}  // namespace channel::lagrangian
