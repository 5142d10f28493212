#include "solver/transform/x_transform.hpp"

#include <algorithm>

namespace channel::solver {
namespace {

/// Transposes the tile whose rows are value(0), value(1), ..., into one part of out[0], out[1], ...
template <Lanes ComplexLanes::*Part, class Value>
CHANNEL_INLINE void store_transposed(ComplexLanes* out, const Value& value) {
  Tile tile;
  unrolled<kLanes>(CHANNEL_EACH(i) { tile[i] = value(i); });
  transpose(tile);
  unrolled<kLanes>(CHANNEL_EACH(i) { out[i].*Part = tile[i]; });
}

constexpr auto kRe = &ComplexLanes::re;
constexpr auto kIm = &ComplexLanes::im;

}  // namespace

XTransform::XTransform(const Grid& grid, std::ptrdiff_t block_stride)
    : modes_(grid.modes_x()),
      blocks_(lane_groups(modes_)),
      block_stride_(block_stride),
      scale_(0.5 / grid.padded_x() / grid.padded_z()),
      fft_(grid.nx),
      positive_(blocks_ * kLanes + 1),
      negative_(positive_.size()),
      harmonics_(grid.nx) {
  for (int mode = 0; mode < modes_; ++mode) {
    harmonics_[modes_ + mode] = &positive_[mode];
    harmonics_[modes_ - 1 - mode] = &negative_[mode + 1];
  }
}

// The mode kx of a + i b is A + i B, and the mode -kx is conj(A) + i conj(B).
void XTransform::to_points(const ComplexLanes* a, const ComplexLanes* b, ComplexLanes* points) {
  ComplexLanes* p = positive_.data();
  ComplexLanes* n = negative_.data();
  for (int block = 0; block < blocks_; ++block, p += kLanes, n += kLanes) {
    store_transposed<kRe>(
        p, CHANNEL_EACH(i) { return a[i].re - b[i].im; });
    store_transposed<kRe>(
        n, CHANNEL_EACH(i) { return a[i].re + b[i].im; });
    store_transposed<kIm>(
        p, CHANNEL_EACH(i) { return b[i].re + a[i].im; });
    store_transposed<kIm>(
        n, CHANNEL_EACH(i) { return b[i].re - a[i].im; });
    a += block_stride_;
    b += block_stride_;
  }
  positive_[0] = 0.5 * (positive_[0] + negative_[0]);
  negative_[modes_] = ComplexLanes{};
  Prefetch::Cursor nothing;
  fft_.to_points(harmonics_.data(), 0, points, nothing);
}

void XTransform::to_modes(ComplexLanes* points, ComplexLanes* a, ComplexLanes* b) {
  Prefetch::Cursor nothing;
  fft_.to_modes(points, harmonics_.data(), 0, nothing);
  negative_[0] = positive_[0];
  std::fill(positive_.begin() + modes_, positive_.end(), ComplexLanes{});
  std::fill(negative_.begin() + modes_, negative_.end(), ComplexLanes{});
  const double scale = scale_;
  const ComplexLanes* p = positive_.data();
  const ComplexLanes* n = negative_.data();
  for (int block = 0; block < blocks_; ++block, p += kLanes, n += kLanes) {
    const std::ptrdiff_t offset = block * block_stride_;
    store_transposed<kRe>(
        a + offset, CHANNEL_EACH(i) { return scale * (p[i].re + n[i].re); });
    store_transposed<kIm>(
        a + offset, CHANNEL_EACH(i) { return scale * (p[i].im - n[i].im); });
    if (b == nullptr) continue;
    store_transposed<kRe>(
        b + offset, CHANNEL_EACH(i) { return scale * (p[i].im + n[i].im); });
    store_transposed<kIm>(
        b + offset, CHANNEL_EACH(i) { return scale * (n[i].re - p[i].re); });
  }
}

}  // namespace channel::solver
