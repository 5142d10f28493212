#pragma once

#include <array>

namespace channel::lagrangian {

using Vector = std::array<double, 3>;

/// The value is the number of grid points that the stencil takes in each direction.
enum class Interpolation { trilinear = 2, lagrange4 = 4, lagrange6 = 6 };

enum class Drag { stokes, schiller_naumann };

struct ParticleSettings {
  Interpolation interpolation = Interpolation::trilinear;
  double stokes_plus = 0;  ///< response time; 0 makes a tracer, which ignores what follows
  Drag drag = Drag::stokes;
  double diameter_plus = 0;  ///< sets the particle Reynolds number and the distance of a rebound from a wall
  Vector gravity_plus{};     ///< acceleration, net of buoyancy

  [[nodiscard]] bool inertial() const { return stokes_plus > 0; }
};

/// Cell-centred release points, numbered with y slowest and x fastest. nx = 1 is the plane x = 0.
struct Lattice {
  int nx = 1;
  int ny = 100;
  int nz = 100;

  [[nodiscard]] int count() const { return nx * ny * nz; }
};

}  // namespace channel::lagrangian
