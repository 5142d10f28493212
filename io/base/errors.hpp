#pragma once

#include <stdexcept>

namespace channel::io {

/// Something that the user gave is wrong. The message names the file, the place and the cause. A program ends
/// with `kBadInputStatus` on this, and with `kFailureStatus` on any other exception.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline constexpr int kFailureStatus = 1;
inline constexpr int kBadInputStatus = 2;

}  // namespace channel::io
