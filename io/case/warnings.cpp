// Where a valid case does not do quite what it says.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/base/text.hpp"
#include "io/case/keys.hpp"
#include "io/case/rules.hpp"

namespace channel::io {
namespace {

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

/// A comma between two digits may be a thousands separator or a decimal comma. That is likely if other commas
/// have a space, if a zero leads the digits after it, or if an ordered list is then out of order.
bool splits_a_number(std::string_view list, bool ascends) {
  bool bare = false, spaced = false, leading_zero = false;
  for (std::size_t at = 1; at + 1 < list.size(); ++at) {
    if (list[at] != ',') continue;
    spaced = spaced || list[at + 1] == ' ';
    if (!is_digit(list[at - 1]) || !is_digit(list[at + 1])) continue;
    bare = true;
    leading_zero = leading_zero || (list[at + 1] == '0' && at + 2 < list.size() && is_digit(list[at + 2]));
  }
  const auto items = split(list, ",");
  const bool is_one_thousands =
      items.size() == 2 && items[0].size() <= 2 && items[0] != "0" && items[1].size() == 3;
  const auto descends = [](std::string_view a, std::string_view b) {
    return parse_number(a) >= parse_number(b);
  };
  const auto descents = std::ranges::adjacent_find(items, descends) != items.end() &&
                        std::ranges::adjacent_find(items, std::not_fn(descends)) != items.end();
  return bare && (spaced || leading_zero || is_one_thousands || (ascends && descents));
}

class Review {
 public:
  Review(Case& setup, const Given& given) : setup_(setup), given_(given) {}

  /// An idle key gets no warning if it has its default, or if an override may have made it idle on purpose.
  void check_keys() const {
    Case plain;
    for (const Population& population : setup_.populations) {
      plain.populations.emplace_back().name = population.name;
      plain.populations.back().dispersion = setup_.has_dispersion_by_default(population);
    }
    for (const auto& scalar : setup_.flow.scalars) plain.flow.scalars.push_back({scalar.name});
    for (const auto& named : setup_.networks) plain.networks.emplace_back().name = named.name;
    const std::vector<Key> defaults = keys_of(plain);
    for (const Key& key : keys_of(setup_)) {
      if (!given_.has(key.name)) continue;
      const Entry& entry = given_.entries.at(key.name);
      if (key.value.is_list && splits_a_number(entry.value, !key.name.ends_with("gravity_plus"))) {
        warn(key.name,
             "= {} is read as the list {}: every comma separates two numbers. Write a number with a "
             "decimal point and no thousands separator",
             entry.value, key.value.write());
      }
      const std::string_view section = std::string_view(key.name).substr(0, key.name.rfind('.') + 1);
      const bool is_overruled =
          !entry.is_override && std::ranges::any_of(given_.entries, [&](const auto& other) {
            return other.second.is_override && other.first.starts_with(section);
          });
      const auto usual = std::ranges::find(defaults, key.name, &Key::name);
      if (key.has_effect || is_overruled || usual == defaults.end()) continue;
      const std::string by_default = usual->value.write();
      usual->value.read(entry);
      if (usual->value.write() != by_default)
        warn(key.name, "= {} has no effect, given the other keys of [{}]", entry.value,
             section.substr(0, section.size() - 1));
    }
  }

  void check_spinup() const {
    const solver::Grid& grid = setup_.flow.grid;
    for (const CoarseStage& stage : setup_.spinup.grids) {
      if (setup_.spinup.duration_plus == 0 ||
          (stage.nx <= grid.nx && stage.ny <= grid.ny && stage.nz <= grid.nz))
        continue;
      warn("spinup.grids", "has {}x{}x{}, which is lowered to {}x{}x{} to fit the final grid", stage.nx,
           stage.ny, stage.nz, std::min(stage.nx, grid.nx), std::min(stage.ny, grid.ny),
           std::min(stage.nz, grid.nz));
    }
  }

  void check_intervals() const {
    check_interval("statistics.every_plus", setup_.statistics_every_plus);
    check_interval("checkpoint.every_plus", setup_.checkpoint.every_plus);
    check_interval("output.fields_every_plus", setup_.output.fields_every_plus);
    const double duration = setup_.time.duration_plus;
    if (duration > 0 && duration < setup_.sample_plus * (1 - 1e-6))
      warn("time.duration_plus",
           "= {:g} ends before the first sample after the release, at network.sample_plus = {:g}", duration,
           setup_.sample_plus);
    for (const Population& population : setup_.populations) {
      const std::string section = section_of(population);
      check_interval(section + "release_every_plus", population.release_every_plus);
      check_interval(section + "lifetime_plus", population.lifetime_plus);
      if (!population.releases || !population.release_every_plus) continue;
      const double possible =
          std::floor(duration / in_whole_samples(*population.release_every_plus) + 1e-6) + 1;
      if (*population.releases > possible)
        warn(section + "releases", "= {}, but only {:g} start within time.duration_plus = {:g}",
             *population.releases, possible, duration);
    }
  }

  void check_lags(const std::string& section, const network::NetworkSettings& settings) const {
    double longest = 0;
    for (const Population& population : setup_.populations)
      longest = std::max(
          longest, std::min(population.lifetime_plus.value_or(kLongestPlus), setup_.time.duration_plus));
    if (setup_.populations.empty()) return;
    const auto& lags = settings.snapshots_plus;
    const auto nearest_sample = [&](double lag) {
      return setup_.sample_plus * std::round(lag / setup_.sample_plus);
    };
    check_moves(section + "snapshots_plus", lags, "sample", nearest_sample);
    if (const auto late = std::ranges::upper_bound(lags, longest + setup_.sample_plus / 2);
        late != lags.end())
      warn(section + "snapshots_plus",
           "has lags from {:g} on, beyond the run's last, {:g}. The last sample stands for them", *late,
           longest);
    check_moves(section + "clouds_plus", settings.clouds_plus, lags.empty() ? "sample" : "snapshot",
                [&](double lag) {
                  return nearest_sample(lags.empty() ? lag : std::ranges::min(lags, {}, [&](double listed) {
                    return std::abs(listed - lag);
                  }));
                });
  }

 private:
  template <class... Values>
  void warn(const std::string& key, fmt::format_string<const Values&...> text,
            const Values&... values) const {
    if (given_.has(key)) setup_.warnings.push_back(key + ' ' + fmt::format(text, values...));
  }

  [[nodiscard]] double in_whole_samples(double interval) const {
    return setup_.sample_plus * std::max(1.0, std::round(interval / setup_.sample_plus));
  }

  void check_interval(const std::string& key, std::optional<double> interval) const {
    if (!interval || std::abs(in_whole_samples(*interval) - *interval) <= kNoticeableRounding * *interval)
      return;
    warn(key, "= {:g} is taken as {:g}, a whole number of samples of network.sample_plus = {:g}", *interval,
         in_whole_samples(*interval), setup_.sample_plus);
  }

  /// The results carry their true lags, so only a move by over a tenth is worth a warning.
  template <class Move>
  void check_moves(const std::string& key, const std::vector<double>& lags, const char* target,
                   const Move& move) const {
    const auto is_far = [&](double lag) { return std::abs(move(lag) - lag) > 0.1 * lag; };
    const auto first = std::ranges::find_if(lags, is_far);
    if (first == lags.end()) return;
    warn(key,
         "has the lag {:g}, which is taken at the nearest {}, {:g}; {} of its {} lags move by over a tenth",
         *first, target, move(*first), std::ranges::count_if(lags, is_far), lags.size());
  }

  Case& setup_;
  const Given& given_;
};

}  // namespace

void add_warnings(Case& setup, const Given& given) {
  const Review review(setup, given);
  review.check_keys();
  if (setup.scope == Scope::analysis) return;
  review.check_spinup();
  review.check_intervals();
  for (const auto& named : setup.networks) review.check_lags(section_of(named), named.settings);
}

}  // namespace channel::io
