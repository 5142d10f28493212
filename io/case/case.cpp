#include "io/case/case.hpp"

#include <algorithm>
#include <cmath>

namespace channel::io {

int Population::release_count(double duration_plus) const {
  if (releases) return *releases;
  if (!release_every_plus) return 1;
  constexpr double kRoundOff = 1e-9;
  return static_cast<int>(
      std::clamp(std::ceil(duration_plus / *release_every_plus - kRoundOff), 1.0, kMaxReleases + 1.0));
}

bool Network::measures(const Population& population) const {
  return !populations || std::ranges::find(*populations, population.name) != populations->end();
}

}  // namespace channel::io
