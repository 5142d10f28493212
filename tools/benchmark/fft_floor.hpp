#pragma once

#include "solver/grid.hpp"

namespace channel::tools {

/// The least time that FFTW needs on one core for the transforms of one nonlinear evaluation: contiguous
/// lines that are already in cache, with no copies, products, transposes, solves or messages.
struct FftFloor {
  double x = 0;
  double y = 0;
  double z = 0;

  [[nodiscard]] double seconds() const { return x + y + z; }
};

FftFloor measure_fft_floor(const solver::Grid& grid);

}  // namespace channel::tools
