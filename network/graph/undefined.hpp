#pragma once

#include <limits>

namespace channel::network {

/// The value of a measure that its input does not define.
inline constexpr double kUndefinedValue = std::numeric_limits<double>::quiet_NaN();

/// numerator / denominator, undefined unless the denominator is positive.
inline double ratio_or_undefined(double numerator, double denominator) {
  return denominator > 0 ? numerator / denominator : kUndefinedValue;
}

}  // namespace channel::network
