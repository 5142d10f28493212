#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "solver/lanes.hpp"

namespace channel::solver {

/// Memory that will be wanted soon. The transforms fetch a little of it at each butterfly, so that memory
/// traffic runs beside the arithmetic.
class Prefetch {
 public:
  /// Where the fetching stands; loops keep a copy in registers.
  struct Cursor {
    const ComplexLanes* const* next = nullptr;
    const ComplexLanes* const* end = nullptr;
    std::ptrdiff_t offset = 0;

    template <int Count>
    CHANNEL_INLINE void fetch() {
      if (end - next < Count) return;
      unrolled<Count>(CHANNEL_EACH(i) {
        __builtin_prefetch(&next[i][offset].re, 0, 2);
        __builtin_prefetch(&next[i][offset].im, 0, 2);
      });
      next += Count;
    }
  };

  void clear() { addresses_.clear(); }
  void add(const ComplexLanes* first, int count) {
    for (int i = 0; i < count; ++i) addresses_.push_back(first + i);
  }

  /// A pass over everything added, each address moved by `offset`.
  [[nodiscard]] Cursor start(std::ptrdiff_t offset) const {
    return {addresses_.data(), addresses_.data() + addresses_.size(), offset};
  }

 private:
  std::vector<const ComplexLanes*> addresses_;
};

}  // namespace channel::solver
