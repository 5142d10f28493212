#pragma once

// All that a measurement needs. docs/extending.md shows how to write one.
//
// Lengths are in half-heights and velocities in friction velocities, in the frame of the walls. A name that
// ends in _plus is in wall units.

#include <mpi.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace channel {

namespace tools {
class Simulation;
struct Conclusion;
}  // namespace tools

using Vector = std::array<double, 3>;

/// The particles that one population set free at one time. Each rank holds a block of them, which changes
/// when the run resumes on another number of ranks.
struct Release {
  std::string name;                  ///< such as "tracers.0"; no other release has it
  int population = 0;                ///< 0 is the case's first
  int number = 0;                    ///< 0 is the population's first
  std::int64_t age = 0;              ///< in samples; 0 at the sample that releases it
  bool followed = false;             ///< false once its lifetime has passed; `position` is then empty
  int count = 0;                     ///< of particles on all ranks
  int first_id = 0;                  ///< this rank's particles have the ids first_id, first_id + 1, ...
  std::span<const Vector> start;     ///< where this rank's particles were released
  std::span<const Vector> position;  ///< where they are now; x and z are not wrapped
  /// Of inertial particles. Empty while particles have the fluid's velocity: at age 0, and for tracers.
  std::span<const Vector> velocity;
};

/// One velocity component on one wall-parallel plane of the grid.
struct Plane {
  int component = 0;               ///< 0, 1, 2 for u, v, w
  int j = 0;                       ///< the plane is at Run::y()[j]
  std::span<const double> values;  ///< [nz][nx]
};

/// The run as it stands. What it returns is valid until the measurement's function returns.
class Run {
 public:
  explicit Run(tools::Simulation& simulation) : simulation_(simulation) {}

  [[nodiscard]] double re_tau() const;
  /// The box along x, y and z.
  [[nodiscard]] Vector size() const;
  /// nx, ny and nz.
  [[nodiscard]] std::array<int, 3> points() const;
  /// The heights of the grid's planes, from 0 to 2.
  [[nodiscard]] std::vector<double> y() const;
  [[nodiscard]] MPI_Comm comm() const;

  /// The number of the latest sample: 0 at t+ = 0, and -1 before.
  [[nodiscard]] std::int64_t sample() const;
  /// The interval between samples.
  [[nodiscard]] double sample_plus() const;
  /// The time of the latest sample.
  [[nodiscard]] double time_plus() const { return static_cast<double>(sample()) * sample_plus(); }
  /// Every release so far, by population and then by number.
  [[nodiscard]] std::vector<Release> releases() const;

  /// Collective, in `Measurement::sample` only. The fluid's velocity at this rank's particles of a release
  /// that is followed. It is almost free, because the next time step uses the same interpolation.
  [[nodiscard]] std::vector<Vector> fluid_velocity(const Release& release);
  /// Collective, in `Measurement::sample` only. Shows each plane of each component to exactly one rank. It
  /// costs about a time step.
  void visit_planes(const std::function<void(const Plane&)>& visit) const;
  /// Collective. Replaces the values by their sums over the ranks.
  void sum_over_ranks(std::span<double> values) const;

  /// For the program's own measurements. The type is not installed, and may change.
  [[nodiscard]] tools::Simulation& simulation() const { return simulation_; }

 private:
  tools::Simulation& simulation_;
};

/// Ties the keys of the case's section [measure.NAME] to members, whose initial values are the defaults.
/// A resumed run cannot change these keys.
class Keys {
 public:
  virtual ~Keys() = default;
  virtual void add(const std::string& key, double& member, double lowest, double highest) = 0;
  virtual void add(const std::string& key, int& member, int lowest, int highest) = 0;
  virtual void add(const std::string& key, bool& member) = 0;
  virtual void add(const std::string& key, std::string& member) = 0;
  virtual void add(const std::string& key, std::vector<double>& member) = 0;
};

/// Saves named arrays to a checkpoint, or restores them from one. An array is a std::vector of plain values,
/// and its name has letters, digits, dots, _ and - only. Every rank names the same arrays in the same order.
/// Each call returns false if the checkpoint lacks the array, and then leaves it as it is.
class State {
 public:
  virtual ~State() = default;
  [[nodiscard]] virtual bool restoring() const = 0;

  /// An array that is the same on every rank.
  template <class Array>
  bool global(const std::string& name, Array& values) {
    return keep(name, bytes_of(values), true);
  }
  /// An array that only rank 0 holds.
  template <class Array>
  bool on_first_rank(const std::string& name, Array& values) {
    return keep(name, bytes_of(values), false);
  }
  /// One value for each of this rank's particles of a release. It is not copied, so pass a member.
  template <class Array>
  bool per_particle(const std::string& name, const Release& release, Array& values) {
    return keep(name, bytes_of(values), release);
  }

 protected:
  struct Bytes {
    std::size_t of_value;
    std::span<const std::byte> now;
    std::function<std::span<std::byte>(std::size_t values)> resize;  ///< empty if the array is const
  };
  virtual bool keep(const std::string& name, const Bytes& bytes, bool on_every_rank) = 0;
  virtual bool keep(const std::string& name, const Bytes& bytes, const Release& release) = 0;

 private:
  template <class Array>
  static Bytes bytes_of(Array& values) {
    static_assert(std::is_trivially_copyable_v<typename Array::value_type>);
    Bytes bytes{sizeof(typename Array::value_type), std::as_bytes(std::span(values)), {}};
    if constexpr (!std::is_const_v<Array>) {
      bytes.resize = [&values](std::size_t size) {
        values.resize(size);
        return std::as_writable_bytes(std::span(values));
      };
    }
    return bytes;
  }
};

struct Axis {
  std::string name;  ///< best that of the dataset that holds its coordinates
  std::size_t size = 0;
};

struct Dataset {
  std::string name;
  std::string units;
  std::vector<Axis> axes;  ///< the slowest first; none for a single value
  std::vector<double> values;
};

/// The datasets that rank 0 adds become the file NAME.h5 in the output directory.
class Results {
 public:
  explicit Results(tools::Conclusion& conclusion) : conclusion_(conclusion) {}

  void add(Dataset dataset) { datasets_.push_back(std::move(dataset)); }
  [[nodiscard]] const std::vector<Dataset>& datasets() const { return datasets_; }

  /// For the program's own measurements. The type is not installed, and may change.
  [[nodiscard]] tools::Conclusion& conclusion() const { return conclusion_; }

 private:
  tools::Conclusion& conclusion_;
  std::vector<Dataset> datasets_;
};

/// Something that is measured as the run goes. Every rank calls each function, in the same order.
///
/// A measurement that the checkpoint lacks starts where the run resumes. So it may meet a release whose
/// age 0 it never saw, and may be asked for results before its first sample.
class Measurement {
 public:
  /// The name has lower-case letters, digits and _ only.
  explicit Measurement(std::string name) : name_(std::move(name)) {}
  Measurement(const Measurement&) = delete;
  Measurement& operator=(const Measurement&) = delete;
  virtual ~Measurement() = default;

  [[nodiscard]] const std::string& name() const { return name_; }

  virtual void keys(Keys& /*keys*/) {}
  /// Called once in each job, after the keys are read and before the particles and the state are restored.
  virtual void prepare(const Run& /*run*/) {}
  /// Called at t+ = 0, and then at intervals of `every_plus`.
  virtual void sample(Run& run) = 0;
  /// Names all that must survive a stop. A stop may come in the spin-up, before any release.
  virtual void state(const Run& /*run*/, State& /*state*/) {}
  /// Called at the end, at a stop and on request. It must leave the state as it is.
  virtual void results(const Run& run, Results& results) = 0;
  /// If the results are large enough to delay a stop: about how many bytes they take.
  [[nodiscard]] virtual std::int64_t bytes_of_results() const { return 0; }

  /// Rounded to whole samples, so 0 is every sample. In a user's measurement it is also a key.
  double every_plus = 0;

 private:
  std::string name_;
};

}  // namespace channel
