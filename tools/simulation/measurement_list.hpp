#pragma once

#include <memory>
#include <string>
#include <vector>

#include "channel/measurement.hpp"
#include "io/case/case.hpp"

namespace channel::tools {

struct ListedMeasurement {
  std::unique_ptr<Measurement> measurement;
  std::string account;  ///< of the time that its samples take
  bool is_users = false;
};
using MeasurementList = std::vector<ListedMeasurement>;

/// The built-in measurements and then the user's own, with their keys read from the case. The case gets the
/// defaults of those keys. Throws an `InputError` for a key under [measure.NAME] that no measurement has.
[[nodiscard]] MeasurementList list_measurements(std::vector<std::unique_ptr<Measurement>> own,
                                                io::Case& setup);

}  // namespace channel::tools
