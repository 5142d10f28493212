#include "io/case/keys.hpp"

#include <algorithm>

namespace channel::io {
namespace {

using namespace values;
using Keys = std::vector<Key>;

constexpr Bounds kModes{2, 32768};
constexpr Bounds kPoints{9, 8193};
constexpr Bounds kLength{1e-6, 1e6};
constexpr Bounds kInterval{1e-9, kLongestPlus};
constexpr Bounds kDuration{0, kLongestPlus};
constexpr Bounds kLatticeSide{1, kMaxTracers};
constexpr Bounds kStride{0, 1e9};

void add_section(Keys& keys, const std::string& section, Keys members, unsigned shared_traits = 0,
                 bool has_effect = true) {
  for (Key& key : members) {
    keys.push_back(
        {section + key.name, std::move(key.value), key.traits | shared_traits, key.has_effect && has_effect});
  }
}

void add_flow_keys(Keys& keys, Case& setup) {
  solver::Grid& grid = setup.flow.grid;
  add_section(keys, "flow.",
              {{"re_tau", number(setup.flow.re_tau, {1e-3, 1e6}), kRequired | kAnalysis},
               {"forcing", choice(setup.forcing, {{"pressure_gradient", Forcing::pressure_gradient},
                                                  {"flow_rate", Forcing::flow_rate},
                                                  {"none", Forcing::none}})},
               {"wall_speed", number(setup.flow.wall_speed, {-1e6, 1e6}), 0, setup.flow.wall_speed != 0},
               {"bulk_velocity", number(setup.bulk_velocity, {-1e6, 1e6}, "auto"), 0,
                setup.forcing == Forcing::flow_rate}});
  add_section(keys, "domain.",
              {{"lx", number(grid.lx, kLength), kAnalysis, grid.lx > 0},
               {"lz", number(grid.lz, kLength), kAnalysis, grid.lz > 0}});
  add_section(keys, "grid.",
              {{"nx", even(grid.nx, kModes), kRequired},
               {"ny", whole(grid.ny, kPoints), kRequired},
               {"nz", even(grid.nz, kModes), kRequired}});
}

void add_scalar_keys(Keys& keys, solver::Scalar& scalar) {
  using solver::Scalar;
  using Start = Scalar::Start::Kind;
  constexpr Bounds kAmount{-1e12, 1e12};
  Scalar::Start& start = scalar.start;
  const bool layer = start.kind == Start::layer;
  add_section(
      keys, section_of(scalar),
      {{"prandtl", number(scalar.prandtl, {1e-6, 1e6})},
       {"walls", choice(scalar.walls, {{"value", Scalar::Walls::value}, {"flux", Scalar::Walls::flux}})},
       {"bottom", number(scalar.bottom, kAmount)},
       {"top", number(scalar.top, kAmount)},
       {"source", choice(scalar.source, {{"none", Scalar::Source::none},
                                         {"uniform", Scalar::Source::uniform},
                                         {"velocity", Scalar::Source::velocity}})},
       {"strength", number(scalar.strength, kAmount), 0, scalar.source != Scalar::Source::none},
       {"start", choice(start.kind, {{"auto", Start::automatic},
                                     {"file", Start::file},
                                     {"conduction", Start::conduction},
                                     {"turbulent", Start::turbulent},
                                     {"layer", Start::layer}})},
       {"layer_from", number(start.from, {0, 2}), 0, layer},
       {"layer_to", number(start.to, {0, 2}), 0, layer},
       {"layer_edge", number(start.edge, {1e-6, 0.5}, "auto"), 0, layer},
       {"start_at_release", flag(start.at_release)}});
}

void add_time_keys(Keys& keys, Case& setup) {
  TimeSettings& time = setup.time;
  add_section(
      keys, "time.",
      {{"scheme", choice(setup.flow.scheme, {{"rk2", solver::Scheme::rk2}, {"rk3", solver::Scheme::rk3}})},
       {"dt_plus", number(time.dt_plus, kInterval, "auto"), 0, time.dt_plus.has_value()},
       {"cfl", number(time.cfl, {1e-6, 1000}, "auto"), 0, time.cfl.has_value()},
       {"frame_speed", number(setup.flow.frame_speed, {-1e6, 1e6}, "auto")},
       {"duration_plus", number(time.duration_plus, kDuration), kRequired},
       {"wall_limit", wall_time(time.wall_limit)}},
      kMayChange);
}

void add_start_keys(Keys& keys, Case& setup) {
  SpinupSettings& spinup = setup.spinup;
  InitialSettings& initial = setup.initial;
  const bool has_noise = std::ranges::any_of(
      setup.populations, [](const Population& population) { return population.schmidt.has_value(); });
  add_section(keys, "spinup.",
              {{"duration_plus", number(spinup.duration_plus, kDuration)},
               {"grids", stages(spinup.grids, kModes, kPoints), 0, spinup.duration_plus > 0},
               {"hold_flow_rate", flag(spinup.hold_flow_rate), 0, spinup.duration_plus > 0}});
  add_section(keys, "initial.",
              {{"kind", choice(initial.kind, {{"turbulent", InitialKind::turbulent},
                                              {"laminar", InitialKind::laminar},
                                              {"file", InitialKind::file}})},
               {"file", input_path(initial.file), 0, initial.kind == InitialKind::file},
               {"seed", seed(initial.seed), 0, initial.kind == InitialKind::turbulent || has_noise}});
  // At their defaults these stay out of the resolved case, which older checkpoints must match.
  FieldLayout& layout = initial.layout;
  const FieldLayout usual;
  add_section(
      keys, "initial.",
      {{"datasets", text(layout.datasets), 0, !layout.datasets.empty()},
       {"coordinates", text(layout.coordinates), 0, !layout.coordinates.empty()},
       {"axes", text(layout.axes), 0, !layout.axes.empty()},
       {"walls", text(layout.walls), 0, !layout.walls.empty()},
       {"velocity_scale", number(layout.velocity_scale, {1e-12, 1e12}), 0, layout.velocity_scale != 1},
       {"add_laminar", number(layout.add_laminar, {-1e12, 1e12}), 0, layout.add_laminar != 0},
       {"max_divergence", number(layout.max_divergence, {0, 2}), kMayChange,
        layout.max_divergence != usual.max_divergence}},
      0, initial.kind == InitialKind::file);
}

void add_population_keys(Keys& keys, const Case& setup, Population& population) {
  using lagrangian::Drag;
  using lagrangian::Interpolation;
  lagrangian::ParticleSettings& particles = population.particles;
  const bool lattice = population.positions.empty();
  add_section(keys, section_of(population), {{"enabled", flag(population.enabled)}});
  add_section(
      keys, section_of(population),
      {{"nx", whole(population.lattice.nx, kLatticeSide), 0, lattice},
       {"ny", whole(population.lattice.ny, kLatticeSide), 0, lattice},
       {"nz", whole(population.lattice.nz, kLatticeSide), 0, lattice},
       {"positions", input_path(population.positions), 0, !lattice},
       {"interpolation", choice(particles.interpolation, {{"trilinear", Interpolation::trilinear},
                                                          {"lagrange4", Interpolation::lagrange4},
                                                          {"lagrange6", Interpolation::lagrange6}})},
       {"stokes_plus", number(particles.stokes_plus, kDuration)},
       {"drag",
        choice(particles.drag, {{"stokes", Drag::stokes}, {"schiller_naumann", Drag::schiller_naumann}}), 0,
        particles.inertial()},
       {"diameter_plus", number(particles.diameter_plus, {0, 1e6}), 0, particles.inertial()},
       {"gravity_plus", triple(particles.gravity_plus, {-1e6, 1e6}), 0, particles.inertial()},
       {"schmidt", number(population.schmidt, {1e-6, 1e12}, "none"), 0, population.schmidt.has_value()},
       {"pair_distance_plus", number(population.pair_distance_plus, {1e-6, 1e6}, "none"), kAnalysis,
        population.pair_distance_plus.has_value()},
       {"dispersion", flag(population.dispersion), kMayChange,
        population.dispersion != setup.has_dispersion_by_default(population)},
       {"release_every_plus", number(population.release_every_plus, kInterval, "none"), kAnalysis},
       {"releases", whole(population.releases, {1, kMaxReleases}), kAnalysis,
        population.release_every_plus.has_value()},
       {"lifetime_plus", number(population.lifetime_plus, kInterval, "none"), kAnalysis | kMayChange},
       {"save_trajectories", flag(population.save_trajectories), kMayChange},
       {"save_velocity", flag(population.save_velocity), 0, population.save_velocity},
       {"save_scalars", flag(population.save_scalars), 0, population.save_scalars}},
      0, population.enabled);
}

// network::find_fault checks these further.
void add_network_keys(Keys& keys, NamedNetwork& named) {
  using network::LibraryMethod;
  network::NetworkSettings& settings = named.settings;
  network::PartitionSettings& partition = settings.partition;
  network::AnalysisSettings& analysis = settings.analysis;
  const bool by_count = partition.edges.empty() && partition.edges_plus.empty();
  add_section(keys, section_of(named), {{"populations", names(named.populations)}});
  add_section(keys, section_of(named),
              {{"levels", whole(partition.levels, {1, network::kMaxLevels}), 0, by_count},
               {"stretching", number(partition.stretching, {0, 10}), 0, by_count},
               {"edges", numbers(partition.edges, "none"), 0, !partition.edges.empty()},
               {"edges_plus", numbers(partition.edges_plus, "none"), 0, !partition.edges_plus.empty()},
               {"cells_x", whole(partition.cells_x, {1, network::kMaxNodes})},
               {"cells_z", whole(partition.cells_z, {1, network::kMaxNodes})},
               {"snapshots_plus", numbers(settings.snapshots_plus, "auto")},
               {"snapshots_per_doubling", whole(settings.snapshots_per_doubling, {1, 4096}), 0,
                settings.snapshots_plus.empty()},
               {"clouds_plus", numbers(settings.clouds_plus, "none")},
               {"cloud_tracers", whole(settings.cloud_tracers, {0, network::kMaxCloudTracers})},
               {"duration_bin_plus", number(settings.duration_bin_plus, kInterval)},
               {"beta_fits", flag(settings.beta_fits)},
               {"betweenness_every", whole(analysis.betweenness_every, kStride), kMayChange},
               {"communities_every", whole(analysis.communities_every, kStride), kMayChange},
               {"library_every", whole(analysis.library_every, kStride), kMayChange},
               {"library_method",
                choice(analysis.library_method, {{"auto", LibraryMethod::automatic},
                                                 {"none", LibraryMethod::none},
                                                 {"infomap", LibraryMethod::infomap},
                                                 {"leiden", LibraryMethod::leiden}}),
                kMayChange},
               {"transfer_every", whole(analysis.transfer_every, kStride), kMayChange},
               {"coherent_sets", whole(analysis.coherent_sets, {2, 32}), kMayChange}},
              kAnalysis);
}

void add_run_keys(Keys& keys, Case& setup) {
  using solver::Precision;
  add_section(keys, "numerics.",
              {{"precision", choice(setup.flow.precision, {{"double", Precision::full},
                                                           {"mixed", Precision::mixed},
                                                           {"compact", Precision::compact}})}},
              kMayChange);
  add_section(keys, "statistics.", {{"every_plus", number(setup.statistics_every_plus, kInterval)}});
  add_section(keys, "checkpoint.",
              {{"every_plus", number(setup.checkpoint.every_plus, kInterval, "none")},
               {"every_wall", wall_time(setup.checkpoint.every_wall)}},
              kMayChange);
  add_section(keys, "output.",
              {{"directory", output_path(setup.output.directory)},
               {"label", text(setup.output.label), kAnalysis},
               {"final_field", flag(setup.output.final_field)},
               {"fields_every_plus", number(setup.output.fields_every_plus, kInterval, "none")},
               {"progress_every", wall_time(setup.output.progress_every)}},
              kMayChange);
  add_section(keys, "parallel.",
              {{"process_grid", process_grid(setup.flow.process_grid)},
               {"shared_memory", flag(setup.flow.shared_memory)}},
              kMayChange);
}

}  // namespace

std::vector<Key> keys_of(Case& setup) {
  Keys keys;
  add_flow_keys(keys, setup);
  for (solver::Scalar& scalar : setup.flow.scalars) add_scalar_keys(keys, scalar);
  add_time_keys(keys, setup);
  add_start_keys(keys, setup);
  for (Population& population : setup.populations) add_population_keys(keys, setup, population);
  add_section(keys, "network.", {{"sample_plus", number(setup.sample_plus, kInterval), kAnalysis}});
  for (NamedNetwork& named : setup.networks) add_network_keys(keys, named);
  add_run_keys(keys, setup);
  if (setup.scope == Scope::analysis) {
    std::erase_if(keys, [](const Key& key) { return (key.traits & kAnalysis) == 0; });
  }
  return keys;
}

bool is_plain_name(std::string_view name) {
  return !name.empty() && name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == name.npos;
}

bool is_measure_key(std::string_view key) {
  if (!key.starts_with("measure.")) return false;
  key.remove_prefix(key.find('.') + 1);
  const std::size_t dot = key.find('.');
  return dot != key.npos && is_plain_name(key.substr(0, dot)) &&
         (dot + 1 == key.size() || is_plain_name(key.substr(dot + 1)));
}

std::string section_of(const Population& population) {
  return population.name == "tracers" ? "tracers." : "tracers." + population.name + '.';
}

std::string section_of(const NamedNetwork& network) {
  return network.name == "network" ? "network." : "network." + network.name + '.';
}

std::string section_of(const solver::Scalar& scalar) { return "scalar." + scalar.name + '.'; }

}  // namespace channel::io
