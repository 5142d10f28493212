#include "network/partition.hpp"

namespace channel::network {
namespace {

std::vector<double> mirrored_edges(const std::vector<double>& distances_plus, double re_tau) {
  std::vector<double> edges{0};
  for (const double distance : distances_plus) edges.push_back(distance / re_tau);
  const std::size_t below_centre = edges.back() < 1 ? edges.size() : edges.size() - 1;
  for (std::size_t i = below_centre; i-- > 0;) edges.push_back(2 - edges[i]);
  return edges;
}

std::vector<double> level_edges(const PartitionSettings& settings, double re_tau) {
  if (!settings.edges.empty()) return settings.edges;
  if (!settings.edges_plus.empty()) return mirrored_edges(settings.edges_plus, re_tau);
  const int levels = settings.levels;
  const double g = settings.stretching;
  std::vector<double> edges(levels + 1, 0);
  for (int i = 1; i < levels; ++i) {
    edges[i] = g > 0 ? 1 + std::tanh(g * (2 * i - levels) / levels) / std::tanh(g) : 2.0 * i / levels;
  }
  edges.back() = 2;
  return edges;
}

double periodic_gap(double a, double b, double period) {
  const double gap = std::abs(a - b);
  return std::min(gap, period - gap);
}

}  // namespace

Partition::Partition(const PartitionSettings& settings, const Domain& domain)
    : edges_(level_edges(settings, domain.re_tau)),
      levels_(static_cast<int>(edges_.size()) - 1),
      cells_x_(settings.cells_x),
      cells_z_(settings.cells_z),
      lx_(domain.lx > 0 ? domain.lx : 0),
      lz_(domain.lz > 0 ? domain.lz : 0),
      equal_(settings.edges.empty() && settings.edges_plus.empty() && settings.stretching == 0) {}

std::vector<double> Partition::volumes() const {
  std::vector<double> volumes(nodes());
  for (int node = 0; node < nodes(); ++node) volumes[node] = equal_ ? 1 : share(level_of_node(node));
  return volumes;
}

Position Partition::centre(int node) const {
  const int ix = node % cells_x_;
  const int iz = node / cells_x_ % cells_z_;
  return {(ix + 0.5) * lx_ / cells_x_, level_centre(level_of_node(node)), (iz + 0.5) * lz_ / cells_z_};
}

double Partition::distance(int from, int to) const {
  const Position a = centre(from);
  const Position b = centre(to);
  if (!has_cells()) return std::abs(a[1] - b[1]);
  return std::hypot(periodic_gap(a[0], b[0], lx_), a[1] - b[1], periodic_gap(a[2], b[2], lz_));
}

}  // namespace channel::network
