#pragma once

#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <numbers>

namespace channel::solver {

/// The box and its resolution. Lengths are in half-heights, and y runs from 0 to 2.
///
/// A field is the sum of c(i, k, n) T_n(1 - y) exp(i kx x + i kz z) over n < ny, the rows k < nz - 1 and
/// the columns i < nx / 2, plus the complex conjugates of the terms with i > 0.
struct Grid {
  int nx = 0;  ///< Fourier modes before padding, even; the Nyquist mode is zero and is not stored
  int ny = 0;  ///< Chebyshev-Gauss-Lobatto points, at least 9
  int nz = 0;
  double lx = 2 * std::numbers::pi;
  double lz = std::numbers::pi;

  bool operator==(const Grid&) const = default;

  [[nodiscard]] std::int64_t points() const { return std::int64_t{nx} * ny * nz; }
  [[nodiscard]] int padded_x() const { return 3 * nx / 2; }
  [[nodiscard]] int padded_z() const { return 3 * nz / 2; }
  [[nodiscard]] int modes_x() const { return (nx + 1) / 2; }
  [[nodiscard]] int modes_z() const { return 2 * highest_z() + 1; }
  [[nodiscard]] int highest_z() const { return (nz - 1) / 2; }

  /// Rows ascend in kz, with kz = 0 in the middle.
  [[nodiscard]] int harmonic_z(int row) const { return row - highest_z(); }
  [[nodiscard]] double kx(int column) const { return 2 * std::numbers::pi * column / lx; }
  [[nodiscard]] double kz(int row) const { return 2 * std::numbers::pi * harmonic_z(row) / lz; }

  /// 1 - cos(pi j / (ny - 1)), exact at the walls and on the centreline.
  [[nodiscard]] double y(int j) const {
    return 1 + std::sin(std::numbers::pi * (2 * j - (ny - 1)) / (2 * (ny - 1)));
  }
};

/// The indices begin, ..., end - 1.
struct Range {
  int begin = 0;
  int end = 0;

  [[nodiscard]] int size() const { return end - begin; }
  [[nodiscard]] bool contains(int index) const { return index >= begin && index < end; }
};

/// Part `part` of `count` items dealt out in `parts` blocks whose sizes differ by one at most.
inline Range block_of(int count, int parts, int part) {
  return {static_cast<int>(std::int64_t{count} * part / parts),
          static_cast<int>(std::int64_t{count} * (part + 1) / parts)};
}

}  // namespace channel::solver
