#include "network/settings.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>

#include "network/partition.hpp"

namespace channel::network {
namespace {

using Fault = std::optional<SettingsFault>;

constexpr double kMaxStretching = 10;
constexpr int kMaxPerDoubling = 4096;
constexpr int kMaxClouds = 100;
constexpr int kMaxCoherentSets = 32;

bool positive(double value) { return std::isfinite(value) && value > 0; }

bool ascending(const std::vector<double>& values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); }) &&
         std::ranges::adjacent_find(values, std::greater_equal<>()) == values.end();
}

SettingsFault outside(const char* key, int lowest, int highest) {
  return {key, "must lie between " + std::to_string(lowest) + " and " + std::to_string(highest)};
}

Fault level_fault(const PartitionSettings& settings, double re_tau) {
  if (settings.levels < 1 || settings.levels > kMaxLevels) return outside("levels", 1, kMaxLevels);
  if (!(settings.stretching >= 0 && settings.stretching <= kMaxStretching)) {
    return outside("stretching", 0, static_cast<int>(kMaxStretching));
  }
  const auto& edges = settings.edges;
  const auto& edges_plus = settings.edges_plus;
  if (int{settings.stretching > 0} + int{!edges.empty()} + int{!edges_plus.empty()} > 1) {
    return SettingsFault{edges.empty() ? "edges_plus" : "edges",
                         "give only one of stretching, edges and edges_plus"};
  }
  if (!edges.empty() && (!ascending(edges) || edges.front() != 0 || edges.back() != 2)) {
    return SettingsFault{"edges", "must ascend from 0 to 2, in half-heights, with both walls included"};
  }
  if (!edges_plus.empty() &&
      (!ascending(edges_plus) || edges_plus.front() <= 0 || edges_plus.back() > re_tau)) {
    return SettingsFault{"edges_plus",
                         "must be ascending distances from the wall, above 0 and at most re_tau"};
  }
  return {};
}

Fault partition_fault(const PartitionSettings& settings, const Domain& domain) {
  if (Fault fault = level_fault(settings, domain.re_tau)) return fault;
  if (settings.cells_x < 1 || settings.cells_x > kMaxNodes) return outside("cells_x", 1, kMaxNodes);
  if (settings.cells_z < 1 || settings.cells_z > kMaxNodes) return outside("cells_z", 1, kMaxNodes);
  if (settings.cells_x > 1 && !positive(domain.lx)) return SettingsFault{"cells_x", "needs the period in x"};
  if (settings.cells_z > 1 && !positive(domain.lz)) return SettingsFault{"cells_z", "needs the period in z"};

  const Partition partition(settings, domain);
  const char* edges_key = settings.edges.empty() ? "edges_plus" : "edges";
  if (partition.levels() > kMaxLevels) {
    return SettingsFault{edges_key, "makes more than " + std::to_string(kMaxLevels) + " levels"};
  }
  if (!ascending(partition.edges())) return SettingsFault{edges_key, "makes a level of no thickness"};
  if (std::int64_t{settings.cells_x} * settings.cells_z * partition.levels() > kMaxNodes) {
    return SettingsFault{settings.cells_x > settings.cells_z ? "cells_x" : "cells_z",
                         "levels x cells_x x cells_z must be at most " + std::to_string(kMaxNodes)};
  }
  return {};
}

Fault lag_fault(const char* key, const std::vector<double>& lags, int most) {
  if (std::ssize(lags) > most)
    return SettingsFault{key, "may list " + std::to_string(most) + " lags at most"};
  if (!std::ranges::all_of(lags, [](double lag) { return lag == 0 || positive(lag); })) {
    return SettingsFault{key, "must list finite lags that are not negative"};
  }
  return {};
}

Fault analysis_fault(const AnalysisSettings& settings) {
  for (const auto& [key, every] : {std::pair{"betweenness_every", settings.betweenness_every},
                                   std::pair{"communities_every", settings.communities_every},
                                   std::pair{"library_every", settings.library_every},
                                   std::pair{"transfer_every", settings.transfer_every}}) {
    if (every.value_or(0) < 0) return SettingsFault{key, "must not be negative; 0 turns the analysis off"};
  }
  if (settings.coherent_sets < 2 || settings.coherent_sets > kMaxCoherentSets) {
    return outside("coherent_sets", 2, kMaxCoherentSets);
  }
  return {};
}

}  // namespace

std::optional<SettingsFault> find_fault(const NetworkSettings& settings, const Domain& domain) {
  if (!positive(domain.re_tau)) return SettingsFault{"re_tau", "must be positive"};
  if (Fault fault = partition_fault(settings.partition, domain)) return fault;
  if (!positive(settings.sample_plus)) return SettingsFault{"sample_plus", "must be positive"};
  if (Fault fault = lag_fault("snapshots_plus", settings.snapshots_plus, kMaxSnapshots)) return fault;
  if (Fault fault = lag_fault("clouds_plus", settings.clouds_plus, kMaxClouds)) return fault;
  if (const int n = settings.snapshots_per_doubling.value_or(1);
      n < 1 || n > kMaxPerDoubling || !std::has_single_bit(static_cast<unsigned>(n))) {
    return SettingsFault{"snapshots_per_doubling",
                         "must be a power of two from 1 to " + std::to_string(kMaxPerDoubling)};
  }
  if (settings.cloud_tracers < 0 || settings.cloud_tracers > kMaxCloudTracers) {
    return outside("cloud_tracers", 0, kMaxCloudTracers);
  }
  if (!positive(settings.duration_bin_plus)) return SettingsFault{"duration_bin_plus", "must be positive"};
  return analysis_fault(settings.analysis);
}

}  // namespace channel::network
