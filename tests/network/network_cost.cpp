// Measures the processor time and memory of a network on a random walk, beside the dry run's estimate.
//   network_cost TRACERS LEVELS CELLS SAMPLES MIXING_TIMES [FILE]
// There are CELLS in each of x and z, and the samples span MIXING_TIMES.
#include <sys/resource.h>

#include <ctime>
#include <iostream>

#include "io/base/ranks.hpp"
#include "io/network/accumulator_state.hpp"
#include "io/network/network_file.hpp"
#include "motions.hpp"

namespace channel::network::motions {
namespace {

constexpr double kIntervalPlus = 0.475;

double seconds_used() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

int measure(MPI_Comm communicator, const std::vector<std::string>& arguments) {
  if (arguments.size() < 5) throw io::InputError("give TRACERS LEVELS CELLS SAMPLES MIXING_TIMES [FILE]");
  const int tracers = std::stoi(arguments[0]);
  const int samples = std::stoi(arguments[3]);
  NetworkSettings settings;
  settings.partition.levels = std::stoi(arguments[1]);
  settings.partition.cells_x = settings.partition.cells_z = std::stoi(arguments[2]);

  Walk walk(tracers, 1);
  Accumulator accumulator = accumulator_for(communicator, settings, walk.positions());
  const Schedule schedule(settings);
  std::array<double, 2> seconds{};  // without a snapshot, and with one
  std::array<int, 2> counts{};
  for (int sample = 0; sample < samples; ++sample) {
    const std::size_t kind =
        sample == 0 || schedule.keeps_snapshot(accumulator.clock(), sample * kIntervalPlus) ? 1 : 0;
    const double start = seconds_used();
    add(accumulator, sample * kIntervalPlus, walk.positions());
    seconds[kind] += seconds_used() - start;
    ++counts[kind];
    walk.step(std::stod(arguments[4]) / samples);
  }
  const std::size_t stored = io::pack_totals(accumulator.state()).size();
  const double start = seconds_used();
  const Results results = analyse(accumulator);
  const double analysed = seconds_used();
  if (rank_in(communicator) != 0) return 0;
  if (arguments.size() > 5) io::write_network(arguments[5], results, "");

  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  const Footprint model =
      estimate_footprint(settings, kDomain, tracers, 1, (samples - 1) * kIntervalPlus, size_of(communicator));
  std::cout << "sample       " << 1e9 * seconds[0] / counts[0] / tracers << " ns a tracer, of which "
            << 100 * (headline(results, "residences").value.value_or(0) / tracers - 1) / samples << "% move\n"
            << "snapshot     " << 1e9 * seconds[1] / counts[1] / tracers << " ns a tracer, " << counts[1]
            << " times\n"
            << "analysis     " << analysed - start << " s\n"
            << "writing      " << seconds_used() - analysed << " s\n"
            << "totals       " << stored / 1000000 << " MB, estimated " << model.root_bytes / 1000000 << '\n'
            << "peak memory  " << usage.ru_maxrss * 1024 / 1000000 << " MB, estimated "
            << (model.bytes_per_rank + model.root_bytes + model.analysis_bytes) / 1000000 << '\n';
  return 0;
}

}  // namespace
}  // namespace channel::network::motions

int main(int argc, char** argv) {
  return channel::io::run_program("network_cost", argc, argv, [&](MPI_Comm communicator) {
    return channel::network::motions::measure(communicator, {argv + 1, argv + argc});
  });
}
