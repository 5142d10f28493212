#pragma once

#include <optional>

#include "solver/grid.hpp"
#include "solver/scheme.hpp"

namespace channel::solver {

/// `across_y` groups of ranks share out the planes, and the `within_plane` ranks of a group share each of its
/// planes. within_plane = 1 gives slabs.
struct ProcessGrid {
  int across_y = 1;
  int within_plane = 1;

  [[nodiscard]] int ranks() const { return across_y * within_plane; }
};

struct FlowSettings {
  Grid grid;
  double re_tau = 0;
  Scheme scheme = Scheme::rk3;
  /// Speed of the frame that advection is integrated in. Without one it follows the mean profile.
  std::optional<double> frame_speed{};
  /// Without one, `choose_process_grid` decides.
  std::optional<ProcessGrid> process_grid{};
  /// Ranks on one node read each other's planes in place, where they would otherwise send them.
  bool shared_memory = true;
};

}  // namespace channel::solver
