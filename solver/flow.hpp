#pragma once

#include <mpi.h>

#include <complex>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "solver/settings.hpp"
#include "solver/stopwatch.hpp"
#include "solver/velocity_lines.hpp"

namespace channel::solver {

// The solver's own code in other folders reaches the columns through these.
struct Column;
struct ColumnTerms;
struct Partition;
struct Traffic;

/// One field of the state: [modes_z][modes_x][ny] complex coefficients.
struct Field {
  std::string name;
  std::string units;
};

/// The whole state between steps: v, then eta = du/dz - dw/dx, then each scalar. The mean mode holds U + i W
/// in the place of eta. A field's number is its place in this table.
std::vector<Field> fields_of(const FlowSettings& settings);

struct Diagnostics {
  double bulk_velocity = 0;
  double centreline_velocity = 0;
  double wall_stress = 0;  ///< mean of both walls; 1 is nominal
  double energy = 0;       ///< volume mean, of the fluctuations about the plane means
  /// For each scalar, over the volume.
  std::vector<double> scalar_mean{};
  std::vector<double> scalar_variance{};
};

/// Incompressible flow between two walls, in units of the half-height and the nominal friction velocity.
///
/// A step is `evaluate` then `advance`, once for each stage of the scheme. All else is for use between
/// steps. Calls are collective unless they say otherwise, and all that they show is in the frame of the
/// walls.
class Flow {
 public:
  /// Every field starts at zero.
  Flow(MPI_Comm comm, const FlowSettings& settings);
  Flow(Flow&&) noexcept;
  Flow& operator=(Flow&&) noexcept;
  ~Flow();

  /// Computes the nonlinear terms of the coming stage, and shows the observers the velocity.
  void evaluate(std::span<LineObserver* const> observers = {});
  /// Finishes the stage. `dt` is that of the whole step.
  void advance(double dt);
  /// Shows the observers the velocity and the scalars, at about a quarter of a stage's cost. Not between
  /// `evaluate` and `advance`.
  void show(std::span<LineObserver* const> observers);

  /// Local. Without a value, the settings' force drives the flow.
  void hold_flow_rate(std::optional<double> bulk_velocity);

  /// Local. The advection rate at the start of the step: CFL = dt * rate. Infinite after a blow-up.
  [[nodiscard]] double advection_rate() const;
  /// Local, after the first `evaluate` of a step. An adaptive step is the wanted CFL number over this rate.
  /// The default CFL number counts on the fastest advection being a passing event. Advection by the mean flow
  /// lasts, so where it dominates, this rate keeps it within rk3's limit of sqrt(3) radians a step.
  [[nodiscard]] double rate_for_step() const;
  /// Local. The speed of the moving frame in the latest step.
  [[nodiscard]] double frame_speed() const;
  [[nodiscard]] Diagnostics diagnostics() const;

  /// Local access to this rank's modes of a field, [columns().size()][ny] for each of its rows.
  [[nodiscard]] Range rows() const;
  [[nodiscard]] Range columns() const;
  void read_row(int field, int row, std::span<std::complex<double>> out) const;
  void write_row(int field, int row, std::span<const std::complex<double>> in);

  using ColumnVisitor = std::function<void(const Column&)>;
  /// Local. Visits this rank's columns, to read or to change the state.
  void read_columns(const ColumnVisitor& visit) const;
  void write_columns(const ColumnVisitor& visit);
  /// Shows `observer` the velocity, then visits the columns with their nonlinear terms.
  void inspect(LineObserver& observer, const std::function<void(const Column&, const ColumnTerms&)>& visit);

  [[nodiscard]] const FlowSettings& settings() const;
  [[nodiscard]] const Grid& grid() const;
  [[nodiscard]] ProcessGrid process_grid() const;
  [[nodiscard]] const Partition& partition() const;
  [[nodiscard]] const LineLayout& layout() const;
  [[nodiscard]] MPI_Comm comm() const;
  /// This rank's totals so far.
  [[nodiscard]] PhaseSeconds seconds() const;
  [[nodiscard]] Traffic traffic() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace channel::solver
