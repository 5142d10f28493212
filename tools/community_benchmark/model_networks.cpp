#include "tools/community_benchmark/model_networks.hpp"

#include <algorithm>
#include <cmath>
#include <random>
#include <utility>
#include <vector>

namespace channel::tools {
namespace {

/// Moves a tracer from a random point of one slab to another slab, along one axis.
class Walk {
 public:
  Walk(std::int64_t slabs, double spread) : slabs_(slabs), seed_{slabs}, random_(seed_), step_(0, spread) {}

  std::int64_t between_walls(std::int64_t slab) {
    return slab_at(std::abs(std::remainder(moved(slab), 2.0)));
  }

  std::int64_t periodic(std::int64_t slab) {
    const double position = moved(slab);
    return slab_at(position - std::floor(position));
  }

 private:
  double moved(std::int64_t slab) {
    const double start = (static_cast<double>(slab) + within_(random_)) / static_cast<double>(slabs_);
    return start + step_(random_);
  }

  std::int64_t slab_at(double position) const {
    return std::min(static_cast<std::int64_t>(position * static_cast<double>(slabs_)), slabs_ - 1);
  }

  std::int64_t slabs_;
  std::seed_seq seed_;
  std::mt19937_64 random_;
  std::uniform_real_distribution<double> within_;
  std::normal_distribution<double> step_;
};

}  // namespace

network::CountMatrix diffused_levels(std::int64_t levels, std::int64_t tracers_per_level, double spread) {
  Walk walk(levels, spread);
  std::vector<network::LinkCount> tracers(levels * tracers_per_level);
  for (std::int64_t tracer = 0; tracer < std::ssize(tracers); ++tracer) {
    const std::int64_t level = tracer / tracers_per_level;
    tracers[tracer] = {level, walk.between_walls(level), 1};
  }
  return {static_cast<std::size_t>(levels), std::move(tracers)};
}

network::CountMatrix diffused_cells(std::int64_t side, std::int64_t tracers_per_cell, double spread) {
  Walk walk(side, spread);
  const std::int64_t cells = side * side * side;
  std::vector<network::LinkCount> tracers(cells * tracers_per_cell);
  for (std::int64_t tracer = 0; tracer < std::ssize(tracers); ++tracer) {
    const std::int64_t cell = tracer / tracers_per_cell;
    const std::int64_t y = walk.between_walls(cell / (side * side));
    const std::int64_t z = walk.periodic(cell / side % side);
    const std::int64_t x = walk.periodic(cell % side);
    tracers[tracer] = {cell, (y * side + z) * side + x, 1};
  }
  return {static_cast<std::size_t>(cells), std::move(tracers)};
}

}  // namespace channel::tools
