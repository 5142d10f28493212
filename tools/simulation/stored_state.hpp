#pragma once

#include <deque>
#include <vector>

#include "channel/measurement.hpp"
#include "io/run/checkpoint.hpp"
#include "tools/simulation/measurement_list.hpp"

// Between a measurement's state and the arrays of a checkpoint, which are named MEASUREMENT.ARRAY.
namespace channel::tools {

class StateWriter : public State {
 public:
  /// Collective.
  void save(const Run& run, Measurement& measurement);
  [[nodiscard]] const std::vector<io::CheckedArray>& arrays() const { return arrays_; }
  [[nodiscard]] bool restoring() const override { return false; }

 private:
  bool keep(const std::string& name, const Bytes& bytes, bool on_every_rank) override;
  bool keep(const std::string& name, const Bytes& bytes, const Release& release) override;
  [[nodiscard]] std::string new_name(const std::string& name) const;

  MPI_Comm comm_ = MPI_COMM_NULL;
  std::string prefix_;
  std::vector<io::CheckedArray> arrays_;
  std::deque<std::vector<std::byte>> copies_;
};

/// Collective. False if the measurement names arrays, and the checkpoint has none of them. Throws if a user's
/// measurement does not name an array that it has stored, because its results would be wrong.
bool restore_state(const Run& run, const ListedMeasurement& listed, const io::Checkpoint& checkpoint);

}  // namespace channel::tools
