#pragma once

#include <vector>

#include "lagrangian/settings.hpp"

namespace channel::lagrangian {

/// This rank's particles of one release. Between steps this is their whole state. x and z are not wrapped.
struct Cohort {
  ParticleSettings settings;
  std::vector<Vector> position;
  /// Of inertial particles. Leave it empty at the release, and they start with the fluid's velocity.
  std::vector<Vector> velocity;
};

}  // namespace channel::lagrangian
