#include "tools/simulation/start/dry_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/base/ranks.hpp"
#include "io/case/resolved.hpp"
#include "io/input/fields/initial_file.hpp"
#include "tools/simulation/populations.hpp"
#include "tools/simulation/start/advice.hpp"
#include "tools/simulation/start/memory.hpp"

namespace channel::tools {
namespace {

using io::describe_bytes;

void print_resolution(const io::Case& setup, io::Log& log) {
  const solver::Grid& grid = setup.flow.grid;
  const double re_tau = expected_re_tau(setup);
  const Spacing spacing = spacing_plus(grid, re_tau);
  log.say("Resolution in wall units");
  if (setup.flow.wall_speed != 0)
    report_row(log, "expected Re_tau", fmt::format("{:.0f}, if turbulent", re_tau));
  report_row(log, "box",
             fmt::format("{:.0f} x {:.0f} x {:.0f}", grid.lx * re_tau, 2 * re_tau, grid.lz * re_tau));
  report_row(log, "spacing",
             fmt::format("dx+ = {:.1f}, dz+ = {:.1f}, dy+ = {:.2g} at the walls and {:.1f} at the centre",
                         spacing.x, spacing.z, spacing.y_wall, spacing.y_centre));
  for (const solver::Scalar& scalar : setup.flow.scalars) {
    const double finer = std::sqrt(std::max(scalar.prandtl, 1.0));
    report_row(log, "scalar " + scalar.name,
               fmt::format("Pr = {:g}, which needs {}", scalar.prandtl,
                           finer > 1 ? fmt::format("spacings {:.2g} times finer than the flow does", finer)
                                     : "the flow's grid"));
  }
}

void print_ranks(const io::Case& setup, const Needs& needs, const PlannedJob& job, io::Log& log) {
  const int ranks = job.ranks;
  const solver::ProcessGrid process_grid = process_grid_for(setup.flow, job.nodes());
  const solver::Balance balance = solver::balance(setup.flow, process_grid);
  log.say(fmt::format("On {} rank{}", ranks, ranks == 1 ? "" : "s"));
  report_row(log, "process grid", fmt::format("{} x {}", process_grid.across_y, process_grid.within_plane));
  report_row(
      log, "balance",
      fmt::format("y {:.1f}%, z {:.1f}%, x {:.1f}%", 100 * balance.y, 100 * balance.z, 100 * balance.x));
  report_row(log, "memory per rank",
             fmt::format("{} (flow {}, particles {}, program {})", describe_bytes(needs.per_rank()),
                         describe_bytes(needs.flow_per_rank), describe_bytes(needs.particles_per_rank),
                         describe_bytes(needs.program_per_rank)));
  report_row(log, "memory on rank 0",
             fmt::format("{}, with the networks and their analysis",
                         describe_bytes(needs.per_rank() + needs.first_rank_extra)));
  if (needs.borrowed_per_rank > 0) {
    report_row(
        log, "resident on rank 0",
        fmt::format("{}, as ps and sacct count it: with pages read from other ranks",
                    describe_bytes(needs.per_rank() + needs.first_rank_extra + needs.borrowed_per_rank)));
  }
  report_row(log, "memory in all", describe_bytes(ranks * needs.per_rank() + needs.first_rank_extra));
  if (std::min({balance.y, balance.z, balance.x}) < 0.8) {
    log.warn(
        "the grid does not divide evenly among this many ranks: in a part of each step, some idle for a "
        "fifth of the time or more");
  }
}

void print_disk(const io::Case& setup, const Timeline& timeline, const Needs& needs, io::Log& log) {
  const auto& every_plus = setup.output.fields_every_plus;
  const std::int64_t fields =
      (setup.output.final_field ? 1 : 0) +
      (every_plus ? timeline.last_sample() / timeline.in_samples(*every_plus) + 1 : 0);
  log.say("Disk");
  report_row(log, "checkpoints",
             fmt::format("{} each; two are kept while a third is written", describe_bytes(needs.checkpoint)));
  report_row(log, "networks", fmt::format("{} before compression", describe_bytes(needs.networks)));
  if (fields > 0) report_row(log, "fields", fmt::format("{} of {}", fields, describe_bytes(needs.field)));
  if (needs.trajectories > 0) {
    report_row(log, "trajectories",
               fmt::format("{}, and as much for the journal and for the file of an earlier job",
                           describe_bytes(needs.trajectories)));
  }
  report_row(
      log, "disk in all",
      describe_bytes(3 * needs.checkpoint + needs.networks + fields * needs.field + 3 * needs.trajectories));
}

}  // namespace

void dry_run(MPI_Comm comm, const io::Case& setup, const PlannedJob& job, io::Log& log) {
  const Timeline timeline(setup);
  const auto populations = plan_populations(comm, setup);
  const Needs needs = estimate_needs(setup, timeline, populations, job.nodes());
  if (setup.initial.kind == io::InitialKind::file) {
    io::InitialFile(comm, setup).describe(log);
  }
  log.say(io::resolved_text(setup));
  print_resolution(setup, log);
  print_ranks(setup, needs, job, log);
  print_disk(setup, timeline, needs, log);
  report_cost(setup, timeline, populations, job, log);
  for (const auto& warning : advise(setup, timeline)) log.warn(warning);
}

}  // namespace channel::tools
