#pragma once

// The nonlinear terms at the points. Lower-case letters are fluctuations, and capitals are plane means.

#include <cstddef>
#include <span>

#include "solver/kernel/lanes.hpp"
#include "solver/step/field_table.hpp"

namespace channel::solver {

/// `count` vectors of each field of the lines, one field behind the other.
template <class Real>
class Products {
 public:
  using Vector = LanesOf<Real>;

  Products(FieldTable fields, std::span<const double> mean, double frame_speed, std::ptrdiff_t count)
      : fields_(fields), mean_(mean), mean_u_(mean[0] - frame_speed), mean_w_(mean[2]), count_(count) {}

  /// H = (U + u) x omega + u x Omega, in the place of omega.
  void cross_product(Vector* points) const {
    const Real mean_omega_x = mean_[fields_.omega_x()];
    const Real mean_omega_z = mean_[fields_.omega_z()];
    const Real mean_u = mean_u_;
    const Real mean_w = mean_w_;
    const std::ptrdiff_t n = count_;
    for (Vector* at = points; at < points + n; ++at) {
      const Vector u = at[0], v = at[n], w = at[2 * n];
      const Vector omega_x = at[3 * n], omega_y = at[4 * n], omega_z = at[5 * n];
      const Vector whole_u = mean_u + u;
      const Vector whole_w = mean_w + w;
      at[3 * n] = v * (mean_omega_z + omega_z) - whole_w * omega_y;
      at[4 * n] = whole_w * omega_x + w * mean_omega_x - whole_u * omega_z - u * mean_omega_z;
      at[5 * n] = whole_u * omega_y - v * (mean_omega_x + omega_x);
    }
  }

  /// -(U + u) . grad (Theta + theta) + source_factor u, in the place of d theta / dx.
  void advect(Vector* points, int scalar, Real source_factor) const {
    const Real mean_slope = mean_[fields_.slope_of(scalar)];
    const Real mean_u = mean_u_;
    const Real mean_w = mean_w_;
    const std::ptrdiff_t n = count_;
    Vector* along_x = points + fields_.gradient_of(scalar, 0) * n;
    const Vector* along_y = points + fields_.gradient_of(scalar, 1) * n;
    const Vector* along_z = points + fields_.gradient_of(scalar, 2) * n;
    for (std::ptrdiff_t i = 0; i < n; ++i) {
      const Vector u = points[i], v = points[n + i], w = points[2 * n + i];
      // Paired as in H_z, so that a scalar that obeys the equation of w is also rounded as w is.
      const Vector in_x_and_y = (mean_u + u) * along_x[i] + v * (mean_slope + along_y[i]);
      along_x[i] = source_factor * u - (mean_w + w) * along_z[i] - in_x_and_y;
    }
  }

  /// The largest sum of weight times speed over the three directions, lane by lane.
  [[nodiscard]] Vector largest_rate(const Vector* points, const std::array<Real, 3>& weight) const {
    const std::ptrdiff_t n = count_;
    Vector rate{};
    for (const Vector* at = points; at < points + n; ++at) {
      rate = larger(rate, weight[0] * magnitude(mean_u_ + at[0]) + weight[1] * magnitude(at[n]) +
                              weight[2] * magnitude(mean_w_ + at[2 * n]));
    }
    return rate;
  }

 private:
  FieldTable fields_;
  std::span<const double> mean_;
  Real mean_u_;  ///< in the moving frame
  Real mean_w_;
  std::ptrdiff_t count_;
};

}  // namespace channel::solver
