#pragma once

#include <vector>

#include "lagrangian/settings.hpp"
#include "solver/grid.hpp"

namespace channel::lagrangian {

/// The lattice points with these numbers.
inline std::vector<Vector> lattice_positions(const Lattice& lattice, const solver::Grid& grid,
                                             solver::Range ids) {
  std::vector<Vector> positions;
  positions.reserve(ids.size());
  for (int id = ids.begin; id < ids.end; ++id) {
    const int i = id % lattice.nx;
    const int k = id / lattice.nx % lattice.nz;
    const int j = id / lattice.nx / lattice.nz;
    positions.push_back({lattice.nx == 1 ? 0 : grid.lx * (i + 0.5) / lattice.nx, 2 * (j + 0.5) / lattice.ny,
                         grid.lz * (k + 0.5) / lattice.nz});
  }
  return positions;
}

}  // namespace channel::lagrangian
