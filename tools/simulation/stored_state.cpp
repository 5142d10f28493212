#include "tools/simulation/stored_state.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <set>
#include <stdexcept>

#include "io/base/errors.hpp"
#include "io/base/ranks.hpp"

namespace channel::tools {
namespace {

class StateReader : public State {
 public:
  StateReader(MPI_Comm comm, const io::Checkpoint& checkpoint, std::string prefix)
      : comm_(comm), checkpoint_(checkpoint), prefix_(std::move(prefix)) {}

  [[nodiscard]] bool restoring() const override { return true; }
  [[nodiscard]] bool found_nothing() const { return !asked_.empty() && !found_; }

  void refuse_unasked_arrays() const {
    for (const auto& [name, extent] : checkpoint_.arrays()) {
      if (!name.starts_with(prefix_) || asked_.contains(name)) continue;
      throw io::InputError(
          fmt::format("{} holds the array {}, which the measurement's state() did not name on resuming. It "
                      "must name every array that it stored: see docs/extending.md",
                      checkpoint_.path().string(), name));
    }
  }

 private:
  bool keep(const std::string& name, const Bytes& bytes, bool on_every_rank) override {
    if (!has(name)) return false;
    io::on_every_rank(comm_, [&] {
      if (!on_every_rank && io::rank_of(comm_) != 0) return;
      const std::string stored = checkpoint_.read_all(prefix_ + name);
      if (stored.size() % bytes.of_value != 0) checkpoint_.refuse_type(prefix_ + name);
      std::ranges::copy(std::as_bytes(std::span(stored)),
                        bytes.resize(stored.size() / bytes.of_value).begin());
    });
    return true;
  }

  bool keep(const std::string& name, const Bytes& bytes, const Release& release) override {
    if (!has(name)) return false;
    io::on_every_rank(comm_, [&] {
      checkpoint_.read_particles(prefix_ + name, release.first_id, bytes.of_value,
                                 bytes.resize(release.start.size()));
    });
    return true;
  }

  bool has(const std::string& name) {
    const bool is_there = checkpoint_.has(prefix_ + name);
    asked_.insert(prefix_ + name);
    found_ = found_ || is_there;
    return is_there;
  }

  MPI_Comm comm_;
  const io::Checkpoint& checkpoint_;
  std::string prefix_;
  std::set<std::string> asked_;
  bool found_ = false;
};

}  // namespace

void StateWriter::save(const Run& run, Measurement& measurement) {
  comm_ = run.comm();
  prefix_ = measurement.name() + '.';
  measurement.state(run, *this);
}

std::string StateWriter::new_name(const std::string& name) const {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '.' || c == '_' || c == '-';
  };
  if (!std::ranges::all_of(name, is_plain)) {
    throw std::invalid_argument(
        fmt::format("the state's name '{}{}' must have letters, digits, dots, _ and - only", prefix_, name));
  }
  return prefix_ + name;
}

bool StateWriter::keep(const std::string& name, const Bytes& bytes, bool /*on_every_rank*/) {
  auto& copy = copies_.emplace_back();
  if (io::rank_of(comm_) == 0) copy.assign(bytes.now.begin(), bytes.now.end());
  arrays_.push_back(io::checked_bytes(new_name(name), copy));
  return true;
}

bool StateWriter::keep(const std::string& name, const Bytes& bytes, const Release& release) {
  const auto width = static_cast<std::int64_t>(bytes.of_value);
  const bool fits = bytes.now.size() == release.start.size() * bytes.of_value;
  const std::string full_name = new_name(name);
  const auto write = [=, values = bytes.now, first = release.first_id](const io::PutRecords& put) {
    if (!fits) throw std::invalid_argument("the state " + full_name + " needs one value for each particle");
    put(first, values);
  };
  arrays_.push_back(
      io::checked_array<std::uint8_t>(full_name, {release.count, width}, "bytes", width, write));
  return true;
}

bool restore_state(const Run& run, const ListedMeasurement& listed, const io::Checkpoint& checkpoint) {
  Measurement& measurement = *listed.measurement;
  StateReader reader(run.comm(), checkpoint, measurement.name() + '.');
  measurement.state(run, reader);
  if (listed.is_users) reader.refuse_unasked_arrays();
  // A measurement with files of its own can go on from them.
  return !reader.found_nothing() || measurement.bytes_of_results() > 0;
}

}  // namespace channel::tools
