#include "tools/simulation/simulation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/base/ranks.hpp"
#include "solver/fields/initial_flow.hpp"
#include "solver/fields/initial_scalar.hpp"
#include "solver/parallel/shared_windows.hpp"
#include "solver/stopwatch.hpp"
#include "tools/simulation/start/memory.hpp"
#include "tools/simulation/stored_state.hpp"

namespace channel::tools {

Simulation::Simulation(MPI_Comm comm, const io::Case& setup, Populations populations,
                       MeasurementList measurements, io::Log& log)
    : comm_(comm),
      setup_(setup),
      log_(log),
      directory_(setup.output.directory),
      timeline_(setup),
      populations_(std::move(populations)),
      measurements_(std::move(measurements)) {
  for (const auto& listed : measurements_) listed.measurement->prepare(Run(*this));
}

void Simulation::start(io::InitialFile* file) {
  allocate_flow();
  solver::Flow& flow = on_grid_->flow;
  if (file != nullptr) {
    file->load(flow, log_);
  } else if (setup_.initial.kind == io::InitialKind::laminar) {
    solver::start_laminar(flow);
  } else {
    solver::start_turbulent(flow, setup_.initial.seed, setup_.bulk_velocity);
  }
  const double own = flow.diagnostics().bulk_velocity;
  const double held = clock_.held_bulk_velocity = setup_.bulk_velocity.value_or(own);
  if (setup_.bulk_velocity) solver::set_bulk_velocity(flow, held);
  if (file != nullptr &&
      std::abs(own - held) >
          io::kNoticeableRounding * std::max(std::abs(held), std::abs(setup_.flow.wall_speed))) {
    log_.warn(fmt::format(
        "the mean flow of initial.file is scaled from a bulk velocity of {:.4g} to flow.bulk_velocity = {:g}",
        own, held));
  }
  for (int number = 0; number < std::ssize(setup_.flow.scalars); ++number) {
    if (file == nullptr || !file->gives_scalar(number)) solver::start_scalar(flow, number);
  }
  on_grid_->watch.trust(flow);
}

void Simulation::resume(const io::Checkpoint& checkpoint) {
  clock_ = checkpoint.clock();
  change_grid(checkpoint);
  populations_.restore(checkpoint);
  for (const auto& listed : measurements_) {
    if (restore_state(Run(*this), listed, checkpoint) || clock_.sample < 0) continue;
    log_.warn(fmt::format("the checkpoint lacks the measurement '{}', which therefore starts after {}",
                          listed.measurement->name(), timeline_.describe(clock_)));
  }
}

void Simulation::write_checkpoint(const io::Origin& origin, const io::RunClock& clock) {
  StateWriter state;
  for (const auto& listed : measurements_) state.save(Run(*this), *listed.measurement);
  io::write_checkpoint(comm_, directory_, {origin, clock, flow(), populations(), state.arrays()});
}

void Simulation::change_grid(const io::Checkpoint& checkpoint) {
  allocate_flow();
  checkpoint.load(on_grid_->flow);
  on_grid_->watch.trust(flow());
}

void Simulation::release() {
  for (int number = 0; number < std::ssize(setup_.flow.scalars); ++number) {
    if (setup_.flow.scalars[number].start.at_release) solver::start_scalar(flow_to_inspect(), number);
  }
  take_sample();
}

void Simulation::allocate_flow() {
  seconds_ = seconds();
  on_grid_.reset();
  solver::FlowSettings settings = setup_.flow;
  const solver::Grid& grid = settings.grid = leg().grid;
  const solver::ProcessGrid process_grid = process_grid_for(settings, solver::nodes_of(comm_));
  settings.process_grid = process_grid;
  log_.say(fmt::format("Grid {} x {} x {} on a process grid of {} x {}", grid.nx, grid.ny, grid.nz,
                       process_grid.across_y, process_grid.within_plane));
  if (settings.shared_memory && !shared_memory_has_room(comm_, settings, process_grid)) {
    log_.warn("/dev/shm is too small for this grid, so ranks on one node exchange messages, which is slower");
    settings.shared_memory = false;
  }
  if (settings.shared_memory && !solver::shared_windows_work(solver::Communicator(comm_))) {
    log_.warn(
        "this MPI gives no shared memory for parallel.shared_memory, so ranks on one node exchange messages, "
        "which is slower. With Open MPI, add sm to OMPI_MCA_osc, as in OMPI_MCA_osc=sm,ucx");
    settings.shared_memory = false;
  }
  on_grid_ = std::make_unique<OnGrid>(comm_, settings, leg().rule);
}

void Simulation::step() {
  const double re_tau = setup_.flow.re_tau;
  on_grid_->flow.hold_flow_rate(leg().holds_flow_rate ? std::optional(clock_.held_bulk_velocity)
                                                      : std::nullopt);
  Step taken;
  // Particles that reach the last sample go on to the end of the run, which the final field shows.
  populations_.retire_after(std::min(clock_.sample, timeline_.last_sample() - 1));
  on_grid_->stepper.step(populations_.followed(), [&](double advection_rate) {
    const double rate_plus = advection_rate / re_tau;
    on_grid_->watch.observe(rate_plus);
    const double longest_plus = leg().rule.longest_step(flow().rate_for_step() / re_tau);
    taken = plan_step(timeline_.interval_plus(clock_), clock_.elapsed_plus, longest_plus);
    dt_plus_ = taken.dt_plus;
    cfl_ = dt_plus_ * rate_plus;
    return dt_plus_ / re_tau;
  });
  populations_.diffuse(setup_, clock_.sample, clock_.elapsed_plus, taken.elapsed_plus);
  clock_.elapsed_plus = taken.elapsed_plus;
  const bool spinning_up = timeline_.spinning_up(clock_);
  ++(spinning_up ? clock_.spinup_steps : clock_.steps);
  if (!spinning_up) clock_.largest_cfl = std::max(clock_.largest_cfl, cfl_);
  if (on_grid_->watch.surged()) on_grid_->watch.check(flow().diagnostics());

  if (taken.arrives && spinning_up) {
    ++clock_.spinup_legs;
    clock_.elapsed_plus = 0;
  } else if (taken.arrives && clock_.sample < timeline_.last_sample()) {
    take_sample();
  }
}

void Simulation::take_sample() {
  const std::int64_t sample = ++clock_.sample;
  clock_.elapsed_plus = 0;
  populations_.release_due(sample);
  Run run(*this);
  solver::Stopwatch stopwatch;
  for (const auto& listed : measurements_) {
    if (sample % timeline_.in_samples(listed.measurement->every_plus) != 0) continue;
    listed.measurement->sample(run);
    stopwatch.lap(seconds_[listed.account]);
    seconds_[listed.account] -= std::exchange(seconds_of_next_step_, 0);
  }
}

std::span<const lagrangian::Vector> Simulation::fluid_velocity(const lagrangian::Cohort& cohort) {
  solver::Stopwatch stopwatch;
  const auto velocity = on_grid_->stepper.fluid_velocity(populations_.followed(), cohort);
  stopwatch.lap(seconds_of_next_step_);
  return velocity;
}

solver::Flow& Simulation::flow_to_inspect() {
  on_grid_->stepper.forget_evaluation();
  return on_grid_->flow;
}

solver::Diagnostics Simulation::check_health() {
  solver::Diagnostics diagnostics = flow().diagnostics();
  on_grid_->watch.check(diagnostics);
  if (!populations_.all_finite()) on_grid_->watch.give_up();
  return diagnostics;
}

Accounts Simulation::seconds() const {
  Accounts total = seconds_;
  if (on_grid_) {
    for (const auto& [phase, spent] : on_grid_->stepper.seconds()) total[phase] += spent;
  }
  return total;
}

}  // namespace channel::tools
