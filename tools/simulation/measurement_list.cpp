#include "tools/simulation/measurement_list.hpp"

#include <fmt/format.h>

#include <set>
#include <stdexcept>

#include "io/base/text.hpp"
#include "io/case/keys.hpp"
#include "tools/simulation/measurements/built_in.hpp"

namespace channel::tools {
namespace {

namespace values = io::values;

void check_name(const std::string& name, bool is_free) {
  if (is_free && io::is_plain_name(name)) return;
  throw std::invalid_argument(fmt::format(
      "'{}' cannot name a measurement or its key: choose a new name of lower-case letters, digits and _",
      name));
}

/// Moves each key from those that were given to those that are known.
class CaseKeys : public Keys {
 public:
  explicit CaseKeys(io::Case& setup)
      : given_(std::exchange(setup.measure_keys, {})), known_(setup.measure_keys) {}

  void enter(const Measurement& measurement) { section_ = "measure." + measurement.name() + '.'; }

  void add(const std::string& key, double& member, double lowest, double highest) override {
    tie(key, values::number(member, {lowest, highest}));
  }
  void add(const std::string& key, int& member, int lowest, int highest) override {
    tie(key, values::whole(member, {1.0 * lowest, 1.0 * highest}));
  }
  void add(const std::string& key, bool& member) override { tie(key, values::flag(member)); }
  void add(const std::string& key, std::string& member) override { tie(key, values::text(member)); }
  void add(const std::string& key, std::vector<double>& member) override {
    tie(key, values::numbers(member, "none"));
  }

  void refuse_the_rest() const {
    if (given_.empty()) return;
    const io::Entry& entry = given_.begin()->second;
    std::vector<std::string> names;
    for (const auto& [key, known] : known_) names.push_back(key);
    entry.fail("is not a key of this program's measurements" +
               (names.empty() ? "" : "; the nearest is " + io::nearest(entry.key, names)));
  }

 private:
  void tie(const std::string& key, const values::Value& value) {
    check_name(key, !known_.contains(section_ + key));
    if (const auto given = given_.extract(section_ + key)) value.read(given.mapped());
    known_[section_ + key].value = value.write();
  }

  std::map<std::string, io::Entry> given_;
  std::map<std::string, io::Entry>& known_;
  std::string section_;
};

}  // namespace

MeasurementList list_measurements(std::vector<std::unique_ptr<Measurement>> own, io::Case& setup) {
  MeasurementList list;
  for (const BuiltIn& built_in : kBuiltIn) list.push_back({built_in.make(), built_in.account});
  for (auto& measurement : own) {
    std::string account = "measure." + measurement->name();
    list.push_back({std::move(measurement), std::move(account), true});
  }
  std::set<std::string> taken{"checkpoint", "field_final", "flow", "particles"};  // by files and their arrays
  CaseKeys keys(setup);
  for (const ListedMeasurement& listed : list) {
    Measurement& measurement = *listed.measurement;
    check_name(measurement.name(), taken.insert(measurement.name()).second);
    keys.enter(measurement);
    if (listed.is_users) keys.add("every_plus", measurement.every_plus, 0, io::kLongestPlus);
    measurement.keys(keys);
  }
  keys.refuse_the_rest();
  return list;
}

}  // namespace channel::tools
