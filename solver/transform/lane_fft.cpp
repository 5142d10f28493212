#include "solver/transform/lane_fft.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "solver/transform/butterfly.hpp"

namespace channel::solver {
namespace {

using Pass = LaneFft::Pass;
using Twiddle = std::array<double, 2>;

/// The largest butterfly that the vector registers hold, or nearly.
constexpr int kLargestRadix = kLanes == 4 ? 8 : 16;
/// Values fetched ahead in one butterfly.
constexpr int fetch_count(int radix) { return (radix + 3) / 4; }

template <int Radix, int Sign>
CHANNEL_INLINE void twiddle(butterfly::Points<Radix>& x, const Twiddle* factors) {
  unrolled<Radix - 1>(CHANNEL_EACH(r) {
    const auto [cosine, sine] = factors[r];
    const ComplexLanes a = x[r + 1];
    if constexpr (Sign > 0) {
      x[r + 1] = {cosine * a.re - sine * a.im, cosine * a.im + sine * a.re};
    } else {
      x[r + 1] = {cosine * a.re + sine * a.im, cosine * a.im - sine * a.re};
    }
  });
}

/// Towards points the transform decimates in frequency; towards modes it undoes that, step by step.
template <int Radix, int Sign, bool Twiddled>
void run_pass(const Pass& pass, ComplexLanes* data, int blocks, Prefetch::Cursor& ahead) {
  const std::ptrdiff_t stride = Twiddled ? pass.stride : 1;
  Prefetch::Cursor cursor = ahead;
  for (int block = 0; block < blocks; ++block, data += Radix * stride) {
    const Twiddle* factors = pass.twiddles.data();
    for (std::ptrdiff_t j = 0; j < stride; ++j, factors += Radix - 1) {
      cursor.fetch<fetch_count(Radix)>();
      butterfly::Points<Radix> x;
      unrolled<Radix>(CHANNEL_EACH(r) { x[r] = {data[j + r * stride].re, data[j + r * stride].im}; });
      if constexpr (Twiddled && Sign < 0) twiddle<Radix, Sign>(x, factors);
      butterfly::transform<Radix, Sign>(x);
      if constexpr (Twiddled && Sign > 0) twiddle<Radix, Sign>(x, factors);
      unrolled<Radix>(CHANNEL_EACH(r) { data[j + r * stride] = {x[r].re, x[r].im}; });
    }
  }
  ahead = cursor;
}

/// The first pass of a padded transform. The middle third of each butterfly's modes is padding.
template <int Radix, int Sign>
void run_padded_pass(const Pass& pass, ComplexLanes* const* modes, int offset, ComplexLanes* points,
                     Prefetch::Cursor& ahead) {
  constexpr int kThird = Radix / 3;
  const std::ptrdiff_t stride = pass.stride;
  const Twiddle* factors = pass.twiddles.data();
  Prefetch::Cursor cursor = ahead;
  for (std::ptrdiff_t j = 0; j < stride; ++j, factors += Radix - 1) {
    cursor.fetch<fetch_count(Radix)>();
    butterfly::Points<Radix> x;
    if constexpr (Sign > 0) {
      unrolled<kThird>(CHANNEL_EACH(r) {
        const ComplexLanes& positive = modes[j + (kThird + r) * stride][offset];
        const ComplexLanes& negative = modes[j + r * stride][offset];
        x[r] = {positive.re, positive.im};
        x[kThird + r] = {Lanes{}, Lanes{}};
        x[2 * kThird + r] = {negative.re, negative.im};
      });
      butterfly::transform<Radix, Sign>(x);
      twiddle<Radix, Sign>(x, factors);
      unrolled<Radix>(CHANNEL_EACH(r) { points[j + r * stride] = {x[r].re, x[r].im}; });
    } else {
      unrolled<Radix>(CHANNEL_EACH(r) { x[r] = {points[j + r * stride].re, points[j + r * stride].im}; });
      twiddle<Radix, Sign>(x, factors);
      butterfly::transform<Radix, Sign>(x);
      unrolled<kThird>(CHANNEL_EACH(r) {
        modes[j + (kThird + r) * stride][offset] = {x[r].re, x[r].im};
        modes[j + r * stride][offset] = {x[2 * kThird + r].re, x[2 * kThird + r].im};
      });
    }
  }
  ahead = cursor;
}

template <int Sign>
void run_padded(const Pass& pass, ComplexLanes* const* modes, int offset, ComplexLanes* points,
                Prefetch::Cursor& ahead) {
  if (pass.radix == 12) return run_padded_pass<12, Sign>(pass, modes, offset, points, ahead);
  if (pass.radix == 6) return run_padded_pass<6, Sign>(pass, modes, offset, points, ahead);
  run_padded_pass<3, Sign>(pass, modes, offset, points, ahead);
}

/// FFTW's split transform has the sign -1; exchanging real and imaginary parts gives +1.
template <int Sign>
std::array<double*, 2> split_parts(ComplexLanes* data) {
  auto* re = reinterpret_cast<double*>(&data->re);
  auto* im = reinterpret_cast<double*>(&data->im);
  return Sign < 0 ? std::array{re, im} : std::array{im, re};
}

template <int Sign>
void run_fftw(const Pass& pass, ComplexLanes* data, int blocks, Prefetch::Cursor& /*ahead*/) {
  const FftwPlan& plan = Sign > 0 ? pass.fftw_to_points : pass.fftw_to_modes;
  for (int block = 0; block < blocks; ++block, data += pass.radix) {
    const auto [re, im] = split_parts<Sign>(data);
    fftw_execute_split_dft(plan.get(), re, im, re, im);
  }
}

template <int Sign>
FftwPlan plan_fftw(int size) {
  std::vector<ComplexLanes> data(size);
  const fftw_iodim along{size, 2 * kLanes, 2 * kLanes};
  const fftw_iodim lanes{kLanes, 1, 1};
  const auto [re, im] = split_parts<Sign>(data.data());
  return own(fftw_plan_guru_split_dft(1, &along, 1, &lanes, re, im, re, im, kFftwFlags));
}

Pass bare_pass(int radix, int stride) {
  Pass pass{.radix = radix, .stride = stride};
  for (int j = 0; j < stride; ++j) {
    for (int r = 1; r < radix; ++r) {
      const long double angle = 2 * std::numbers::pi_v<long double> * j * r / radix / stride;
      pass.twiddles.push_back({static_cast<double>(std::cos(angle)), static_cast<double>(std::sin(angle))});
    }
  }
  return pass;
}

constexpr std::array kRadices{2, 3, 4, 5, 6, 7, 8, 10, 12, 16};

Pass make_pass(int radix, int stride) {
  Pass pass = bare_pass(radix, stride);
  unrolled<kRadices.size()>([&](auto index) {
    constexpr int kRadix = kRadices[index];
    if constexpr (kRadix <= kLargestRadix) {
      if (radix != kRadix) return;
      pass.to_points = stride > 1 ? run_pass<kRadix, 1, true> : run_pass<kRadix, 1, false>;
      pass.to_modes = stride > 1 ? run_pass<kRadix, -1, true> : run_pass<kRadix, -1, false>;
    }
  });
  if (pass.to_points == nullptr) {
    pass.to_points = run_fftw<1>;
    pass.to_modes = run_fftw<-1>;
    pass.fftw_to_points = plan_fftw<1>(radix);
    pass.fftw_to_modes = plan_fftw<-1>(radix);
  }
  return pass;
}

/// The fewest passes, and among those the most even radices, in ascending order. What no butterfly divides
/// comes last.
std::vector<int> factorise(int size, int smallest = 2) {
  if (size == 1) return {};
  if (std::ranges::none_of(kRadices, [&](int radix) { return size % radix == 0; })) return {size};
  const auto cost = [](const std::vector<int>& radices) {
    return std::pair{radices.size(), std::reduce(radices.begin(), radices.end())};
  };
  std::vector<int> best;
  for (const int radix : kRadices) {
    if (radix < smallest || radix > kLargestRadix || size % radix != 0) continue;
    std::vector<int> radices = factorise(size / radix, radix);
    if (radices.empty() && size != radix) continue;
    radices.insert(radices.begin(), radix);
    if (best.empty() || cost(radices) < cost(best)) best = radices;
  }
  return best;
}

/// The points of a first butterfly often lie a multiple of 4 kB apart, in one cache set. Twelve of them crowd
/// it, which pays only if that saves a pass.
int first_padded_radix(int modes) {
  const int points = 3 * modes / 2;
  if (points % 6 != 0) return 3;
  const bool twelve_fits = points % 12 == 0 && kLargestRadix >= 12;
  return twelve_fits && factorise(points / 12).size() < factorise(points / 6).size() ? 12 : 6;
}

}  // namespace

LaneFft::LaneFft(int size) : size_(size), slots_(size) {
  int stride = size;
  for (const int radix : factorise(size)) passes_.push_back(make_pass(radix, stride /= radix));
  for (int point = 0; point < size; ++point) {
    int digits = point;
    for (const Pass& pass : passes_) {
      slots_[point] += digits % pass.radix * pass.stride;
      digits /= pass.radix;
    }
  }
}

void LaneFft::to_points(ComplexLanes* data, Prefetch::Cursor& ahead, int lines) const {
  for (const Pass& pass : passes_) {
    pass.to_points(pass, data, lines, ahead);
    lines *= pass.radix;
  }
}

void LaneFft::to_modes(ComplexLanes* data, Prefetch::Cursor& ahead, int lines) const {
  lines *= size_;
  for (auto pass = passes_.rbegin(); pass != passes_.rend(); ++pass) {
    lines /= pass->radix;
    pass->to_modes(*pass, data, lines, ahead);
  }
}

PaddedFft::PaddedFft(int modes)
    : first_(bare_pass(first_padded_radix(modes), 3 * modes / 2 / first_padded_radix(modes))),
      rest_(first_.stride) {}

void PaddedFft::to_points(ComplexLanes* const* modes, int offset, ComplexLanes* points,
                          Prefetch::Cursor& ahead) const {
  run_padded<1>(first_, modes, offset, points, ahead);
  rest_.to_points(points, ahead, first_.radix);
}

void PaddedFft::to_modes(ComplexLanes* points, ComplexLanes* const* modes, int offset,
                         Prefetch::Cursor& ahead) const {
  rest_.to_modes(points, ahead, first_.radix);
  run_padded<-1>(first_, modes, offset, points, ahead);
}

}  // namespace channel::solver
