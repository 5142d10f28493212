#include "solver/flow.hpp"

#include <algorithm>
#include <stdexcept>

#include "solver/kernel/denormals.hpp"
#include "solver/parallel/cost_model.hpp"
#include "solver/statistics/diagnostics.hpp"
#include "solver/step/column_pass.hpp"
#include "solver/step/nonlinear_term.hpp"

namespace channel::solver {
namespace {

using Goal = PlaneTask::Goal;

/// The frame moves at this share of the bulk velocity, a little over half the centreline velocity of a
/// turbulent flow, which about halves the fastest advection.
constexpr double kFrameShare = 0.65;

Partition checked_partition(const FlowSettings& settings, const Communicator& ranks) {
  const Grid& grid = settings.grid;
  if (grid.nx < 2 || grid.nz < 2 || grid.nx % 2 != 0 || grid.nz % 2 != 0 || grid.ny < 7) {
    throw std::invalid_argument("a flow needs even nx and nz, and ny of at least 7");
  }
  const ProcessGrid chosen =
      settings.process_grid ? *settings.process_grid : choose_process_grid(settings, nodes_of(ranks.get()));
  if (chosen.ranks() != ranks.size())
    throw std::invalid_argument("the process grid does not match the rank count");
  return {settings, chosen};
}

int rank_of_mean_mode(const Partition& partition) {
  for (int rank = 0;; ++rank) {
    const Share share = partition.share(rank);
    if (share.blocks.contains(0) && share.rows.contains(partition.grid.highest_z())) return rank;
  }
}

}  // namespace

std::vector<Field> fields_of(const FlowSettings& settings) {
  std::vector<Field> fields{{"velocity_y", "u_tau"}, {"vorticity_y", "u_tau/delta"}};
  for (const Scalar& scalar : settings.scalars) fields.push_back({"scalar." + scalar.name, "1"});
  return fields;
}

struct Flow::Parts {
  Parts(MPI_Comm comm, const FlowSettings& given)
      : settings(given),
        ranks(comm),
        partition(checked_partition(given, ranks)),
        share(partition.share(ranks.rank())),
        mean_rank(rank_of_mean_mode(partition)),
        planes(ranks, partition, given.shared_memory),
        nonlinear(NonlinearTerm::create(ranks, given, partition)),
        column_pass(given, partition, share, planes) {}

  [[nodiscard]] FlushDenormals number_mode() const {
    return FlushDenormals(settings.precision != Precision::full);
  }

  /// Brings the planes and every rank's mean profiles up to date.
  void publish(PhaseSeconds& account) {
    Stopwatch watch;
    if (!published) column_pass.publish();
    published = true;
    watch.lap(account.y);
    planes.deliver();
    const std::span<double> means = column_pass.means().values();
    MPI_Bcast(means.data(), static_cast<int>(means.size()), MPI_DOUBLE, mean_rank, ranks.get());
    watch.lap(account.exchange);
  }

  double pass_over_planes(const PlaneTask& task, PhaseSeconds& account) {
    published = task.goal == Goal::show;
    return nonlinear->evaluate(planes, column_pass.means(), task, account);
  }

  /// Calls visit(coefficient, lane, index in the row) for all of one row.
  template <class Visit>
  void each_in_row(int field, int row, const Visit& visit) const {
    const int size = settings.grid.ny;
    for (int mode = share.columns.begin; mode < share.columns.end; ++mode) {
      ComplexLanes* series = column_pass.columns().at(mode / kLanes, row).field(field);
      const std::ptrdiff_t first = std::ptrdiff_t{mode - share.columns.begin} * size;
      for (int n = 0; n < size; ++n) visit(series[n], mode % kLanes, first + n);
    }
  }

  FlowSettings settings;
  Communicator ranks;
  Partition partition;
  Share share;
  int mean_rank;
  PlaneExchange planes;
  std::unique_ptr<NonlinearTerm> nonlinear;
  ColumnPass column_pass;

  std::size_t stage = 0;
  bool published = false;  ///< whether the planes hold the present fields
  std::optional<double> bulk_velocity;
  double frame_speed = 0;
  double advection_rate = 0;
  PhaseSeconds seconds;
};

Flow::Flow(MPI_Comm comm, const FlowSettings& settings) : parts_(std::make_unique<Parts>(comm, settings)) {}
Flow::Flow(Flow&&) noexcept = default;
Flow& Flow::operator=(Flow&&) noexcept = default;
Flow::~Flow() = default;

void Flow::evaluate(std::span<LineObserver* const> observers) {
  Parts& p = *parts_;
  const FlushDenormals mode = p.number_mode();
  const bool first = p.stage == 0;
  p.publish(p.seconds);
  if (first)
    p.frame_speed = p.settings.frame_speed.value_or(kFrameShare * p.column_pass.means().bulk_velocity());
  const double rate = p.pass_over_planes(
      {first ? Goal::products_and_rate : Goal::products, p.frame_speed, observers}, p.seconds);
  Stopwatch watch;
  if (first) MPI_Allreduce(&rate, &p.advection_rate, 1, MPI_DOUBLE, MPI_MAX, comm());
  watch.lap(p.seconds.exchange);
}

void Flow::advance(double dt) {
  Parts& p = *parts_;
  const FlushDenormals mode = p.number_mode();
  const std::span<const Stage> scheme = stages(p.settings.scheme);
  const std::size_t next = (p.stage + 1) % scheme.size();
  Stopwatch watch;
  p.column_pass.advance({.stage = scheme[p.stage],
                         .first = p.stage == 0,
                         .next = next == 0 ? std::nullopt : std::optional(scheme[next]),
                         .dt = dt,
                         .frame_speed = p.frame_speed,
                         .bulk_velocity = p.bulk_velocity});
  watch.lap(p.seconds.y);
  p.planes.deliver();
  watch.lap(p.seconds.exchange);
  p.stage = next;
  p.published = true;
}

void Flow::show(std::span<LineObserver* const> observers) {
  const FlushDenormals mode = parts_->number_mode();
  PhaseSeconds not_a_stage;
  parts_->publish(not_a_stage);
  parts_->pass_over_planes({Goal::show, 0, observers}, not_a_stage);
}

void Flow::inspect(LineObserver& observer,
                   const std::function<void(const Column&, const ColumnTerms&)>& visit) {
  const FlushDenormals mode = parts_->number_mode();
  PhaseSeconds not_a_stage;
  parts_->publish(not_a_stage);
  parts_->pass_over_planes({Goal::products, 0, std::array{&observer}}, not_a_stage);
  parts_->column_pass.read_terms(visit);
}

void Flow::read_columns(const ColumnVisitor& visit) const { parts_->column_pass.columns().for_each(visit); }

void Flow::write_columns(const ColumnVisitor& visit) {
  read_columns(visit);
  parts_->published = false;
}

void Flow::read_row(int field, int row, std::span<std::complex<double>> out) const {
  parts_->each_in_row(
      field, row, [&](const ComplexLanes& value, int lane, std::ptrdiff_t i) { out[i] = value.lane(lane); });
}

void Flow::write_row(int field, int row, std::span<const std::complex<double>> in) {
  parts_->each_in_row(field, row,
                      [&](ComplexLanes& value, int lane, std::ptrdiff_t i) { value.set_lane(lane, in[i]); });
  parts_->published = false;
}

Diagnostics Flow::diagnostics() const { return diagnose(*this); }

Traffic Flow::traffic() const {
  const Traffic planes = parts_->planes.traffic();
  const Traffic lines = parts_->nonlinear->traffic();
  return {planes.messages + lines.messages, planes.bytes + lines.bytes};
}

double Flow::rate_for_step() const {
  double speed = 0;
  for (int j = 1; j + 1 < grid().ny; ++j) {
    speed = std::max(speed, std::abs(parts_->column_pass.means().on(j)[0] - frame_speed()));
  }
  const double radians = grid().kx(grid().modes_x() - 1) * speed;
  return std::max(advection_rate(), radians * default_cfl(Scheme::rk3) / std::numbers::sqrt3);
}

void Flow::hold_flow_rate(std::optional<double> bulk_velocity) { parts_->bulk_velocity = bulk_velocity; }
double Flow::advection_rate() const { return parts_->advection_rate; }
double Flow::frame_speed() const { return parts_->frame_speed; }
Range Flow::rows() const { return parts_->share.rows; }
Range Flow::columns() const { return parts_->share.columns; }
const FlowSettings& Flow::settings() const { return parts_->settings; }
const Grid& Flow::grid() const { return parts_->settings.grid; }
ProcessGrid Flow::process_grid() const { return parts_->partition.ranks; }
const Partition& Flow::partition() const { return parts_->partition; }
const LineLayout& Flow::layout() const { return parts_->nonlinear->layout(); }
MPI_Comm Flow::comm() const { return parts_->ranks.get(); }
PhaseSeconds Flow::seconds() const { return parts_->seconds; }

}  // namespace channel::solver
