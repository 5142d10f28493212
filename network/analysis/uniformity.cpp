#include "network/analysis/uniformity.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "network/analysis/curve.hpp"

namespace channel::network {
namespace {

constexpr int kBands = 5;
constexpr double kAllowedBias = 0.05;
constexpr double kAllowedErrors = 3.5;
constexpr double kShortestLagPlus = 100;
/// Until the tracers have mixed, eddies carry whole sheets of them, so only this much excess counts as a
/// failure.
constexpr double kPlainExcess = 3;

struct Band {
  double volume = 0;   ///< share of the channel
  double tracers = 0;  ///< share of the tracers
  const char* name = "the least uniform band";
  bool is_half = false;

  [[nodiscard]] double concentration() const { return tracers / volume; }
  /// A bias, and the binomial noise of one snapshot.
  [[nodiscard]] double allowed(double count) const {
    return kAllowedBias + kAllowedErrors * std::sqrt(std::max(1 - volume, 0.0) / (volume * count));
  }
  [[nodiscard]] double excess(double count) const {
    return volume > 0 ? std::abs(concentration() - 1) / allowed(count) : 0;
  }
};

/// Equal ranges of distance from the nearer wall, then the two halves of the channel, then the two wall
/// levels.
using Bands = std::array<Band, kBands + 3>;

Bands in_bands(const std::vector<double>& level_shares, const Partition& partition) {
  Bands bands;
  bands[kBands] = {0, 0, "the lower half of the channel", true};
  bands[kBands + 1] = {0, 0, "the upper half of the channel", true};
  for (int level = 0; level < partition.levels(); ++level) {
    const auto add_to = [&](Band& band) {
      band.volume += partition.share(level);
      band.tracers += level_shares[level];
    };
    const double distance = 1 - std::abs(partition.level_centre(level) - 1);
    add_to(bands[std::min(static_cast<int>(distance * kBands + 1e-9), kBands - 1)]);
    if (distance < 1 - 1e-9) add_to(bands[partition.level_centre(level) < 1 ? kBands : kBands + 1]);
    if (level == 0 || level == partition.levels() - 1) add_to(bands.back());
  }
  return bands;
}

/// A half of the channel is named only if it fails.
Band worst(std::span<const Band> bands, double count) {
  const auto excess = [&](const Band& band) {
    const bool is_sound_half = band.is_half && band.excess(count) <= 1;
    return band.volume > 0 && !is_sound_half ? band.excess(count) : -1;
  };
  return *std::ranges::max_element(bands, {}, excess);
}

/// A half that holds next to no tracers, more plainly than chance allows.
std::optional<Band> empty_half(const Bands& bands, double count) {
  constexpr double kNextToNone = 0.25;
  for (const Band& half : {bands[kBands], bands[kBands + 1]}) {
    if (half.excess(count) > 1 && half.concentration() < kNextToNone) return half;
  }
  return std::nullopt;
}

/// Each level's share of the tracers, averaged over the snapshots from a lag on.
std::vector<double> mean_shares(const Results& results, const Partition& partition, double from_lag) {
  const std::vector<double>& lags = results.arrays.at("time_plus").values;
  const std::vector<double>& concentration = results.arrays.at("concentration").values;
  const std::size_t levels = partition.levels();
  std::vector<double> shares(levels);
  int snapshots = 0;
  for (std::size_t t = 0; t < lags.size(); ++t) {
    if (lags[t] < from_lag || std::isnan(concentration[t * levels])) continue;
    ++snapshots;
    for (int i = 0; i < partition.levels(); ++i)
      shares[i] += concentration[t * levels + i] * partition.share(i);
  }
  for (double& share : shares) share /= snapshots;
  return shares;
}

bool released_uniformly(const Results& results, const Partition& partition, double count) {
  const LinkCounts& links = results.networks.front().links;
  const double total = std::accumulate(links.count.begin(), links.count.end(), 0.0);
  std::vector<double> shares(partition.levels());
  for (std::size_t i = 0; i < links.count.size(); ++i) {
    shares[partition.level_of_node(links.start[i])] += links.count[i] / total;
  }
  return worst(in_bands(shares, partition), count).excess(count) <= 1;
}

std::string percent(double share) { return std::to_string(std::lround(100 * share)) + "%"; }

}  // namespace

Check check_uniformity(const Results& results, const Partition& partition) {
  Check check{"uniform", {}, "The run is too short to tell whether the tracers stay uniformly spread.", {}};
  const std::vector<double>& lags = results.arrays.at("time_plus").values;
  const std::vector<std::int32_t>& last_counts = results.networks.back().links.count;
  const double count = std::accumulate(last_counts.begin(), last_counts.end(), 0.0) /
                       results.arrays.at("release_count").values.back();
  if (count == 0 || partition.levels() < 3) {
    check.message = "There are too few tracers or levels to tell whether the tracers stay uniformly spread.";
    return check;
  }
  const auto mixed_from = late_start(make_curve(lags, results.arrays.at("start_correlation").values),
                                     static_cast<std::int64_t>(count));
  const double from_lag = mixed_from.value_or(0.6666 * lags.back());
  const Bands bands = in_bands(mean_shares(results, partition, from_lag), partition);
  const auto empty = empty_half(bands, count);
  const Band band = empty.value_or(worst(bands, count));
  check.figures = {{"from_lag_plus", from_lag},
                   {"wall_concentration", bands.back().concentration()},
                   {"worst_concentration", band.concentration()},
                   {"allowed_deviation", band.allowed(count)}};
  if (!mixed_from && lags.back() < kShortestLagPlus) return check;

  const std::string figures = std::string(band.name) + (empty ? " is all but empty: it holds " : " holds ") +
                              percent(band.concentration()) + " of its share, where 100% +- " +
                              percent(band.allowed(count)) + " is allowed. The wall levels hold " +
                              percent(bands.back().concentration()) + ".";
  if (band.excess(count) <= 1) {
    check.passed = true;
    check.message = "The tracers stay uniformly spread, as far as their number can show: " + figures;
  } else if (mixed_from || empty ||
             (band.excess(count) > kPlainExcess && released_uniformly(results, partition, count))) {
    check.passed = false;
    check.message = "The tracers do not stay uniformly spread: " + figures;
  }
  return check;
}

}  // namespace channel::network
