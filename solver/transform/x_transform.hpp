#pragma once

#include <cstddef>
#include <vector>

#include "solver/grid.hpp"
#include "solver/transform/lane_fft.hpp"

namespace channel::solver {

/// Transforms two real fields a and b along x as the one complex field a + i b, on kLanes lines at once.
///
/// As modes, a field is a[block * stride + line] with kx across the lanes. As points it has the lines across
/// the lanes.
class XTransform {
 public:
  XTransform(const Grid& grid, std::ptrdiff_t block_stride);

  [[nodiscard]] int slot(int point) const { return fft_.slot(point); }

  void to_points(const ComplexLanes* a, const ComplexLanes* b, ComplexLanes* points);
  /// Divides by the number of points in a padded plane. Overwrites `points`; `b` may be null.
  void to_modes(ComplexLanes* points, ComplexLanes* a, ComplexLanes* b);

 private:
  int modes_;
  int blocks_;
  std::ptrdiff_t block_stride_;
  double scale_;
  PaddedFft fft_;
  std::vector<ComplexLanes> positive_, negative_;  ///< the modes kx and -kx of a + i b
  std::vector<ComplexLanes*> harmonics_;
};

}  // namespace channel::solver
