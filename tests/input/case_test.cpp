#include <algorithm>
#include <map>
#include <numbers>
#include <random>
#include <set>
#include <sstream>

#include "io/case/keys.hpp"
#include "io/case/parse.hpp"
#include "io/case/resolved.hpp"
#include "io/case/wall_time.hpp"
#include "support.hpp"

namespace channel::io {
namespace {

namespace fs = std::filesystem;
using Strings = std::vector<std::string>;

constexpr const char* kSmallest =
    "[flow]\nre_tau = 180\n[grid]\nnx = 16\nny = 17\nnz = 8\n[time]\nduration_plus = 100\n";

/// The added text starts in line 9, in [time].
Case parsed(const std::string& added, const Strings& overrides = {}) {
  return parse_case(kSmallest + added, "/cases/run.ini", overrides);
}

TEST(Case, HasTheInterfacesDefaults) {
  const Case setup = parsed("");
  EXPECT_EQ(setup.flow.grid, (solver::Grid{16, 17, 8, 2 * std::numbers::pi, std::numbers::pi}));
  EXPECT_EQ(setup.forcing, Forcing::pressure_gradient);
  EXPECT_EQ(setup.time.cfl, solver::default_cfl(solver::Scheme::rk3));
  EXPECT_EQ(setup.initial.kind, InitialKind::turbulent);
  EXPECT_EQ(setup.populations.at(0).lattice.count(), 10000);
  EXPECT_EQ(setup.networks.at(0).settings.partition.levels, 100);
  EXPECT_EQ(setup.networks.at(0).settings.sample_plus, 0.475);
  EXPECT_EQ(setup.output.directory, "run");
}

TEST(Case, WarnsWhereItIsNotFollowed) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"network]\nsnapshots_plus = 0, 19, 38,95",
       "network.snapshots_plus = 0, 19, 38,95 is read as the list"},
      {"network]\nedges_plus = 1,050", "is read as the list 1, 50: every comma"},
      {"network]\nclouds_plus = 0,500,95,950", "every comma"},
      {"tracers]\nstokes_plus = 1\ngravity_plus = 0, -0,5", "is read as the list 0, 0, 5"},
      {"network]\nsample_plus = 20\n[output]\nfields_every_plus = 2", "fields_every_plus = 2 is taken as 20"},
      {"statistics]\nevery_plus = 0.1", "statistics.every_plus = 0.1 is taken as 0.475"},
      {"checkpoint]\nevery_plus = 0.7", "checkpoint.every_plus = 0.7 is taken as 0.475"},
      {"tracers.b]\nrelease_every_plus = 1.2", "tracers.b.release_every_plus = 1.2 is taken as 1.425"},
      {"tracers]\nlifetime_plus = 0.6", "lifetime_plus = 0.6 is taken as 0.475"},
      {"tracers]\nrelease_every_plus = 38\nreleases = 4", "releases = 4, but only 3 start"},
      {"network]\nsample_plus = 200", "duration_plus = 100 ends before the first sample"},
      {"network]\nsnapshots_plus = 0 0.1 50", "lag 0.1, which is taken at the nearest sample, 0;"},
      {"network]\nsnapshots_plus = 0 50 500", "from 500 on, beyond the run's last, 100"},
      {"network]\nsnapshots_plus = 0 95\nclouds_plus = 60", "nearest snapshot, 95"},
      {"spinup]\nduration_plus = 1\ngrids = 8x33x8", "lowered to 8x17x8"},
      {"spinup]\ngrids = 8x9x8*4", "spinup.grids = 8x9x8*4 has no effect"},
      {"initial]\nkind = laminar\nseed = 2", "initial.seed = 2 has no effect"},
      {"initial]\nvelocity_scale = 2", "initial.velocity_scale = 2 has no effect"},
      {"tracers]\npositions = a.csv\nny = 7", "tracers.ny = 7 has no effect"},
      {"network]\nlevels = 7\nedges = 0 1 2", "network.levels = 7 has no effect"}};
  for (const auto& [text, words] : cases) {
    const Strings warnings = parsed(std::string("[") + text).warnings;
    ASSERT_EQ(warnings.size(), 1) << text;
    EXPECT_NE(warnings[0].find(words), std::string::npos) << warnings[0];
  }
  for (const char* text :
       {"network]\nsnapshots_plus = 0,10,\n  50,100", "network]\nclouds_plus = 100,50,0",
        "statistics]\nevery_plus = 20", "network]\nedges = none", "tracers]\ndispersion = true",
        "tracers.b]\npair_distance_plus = 1\ndispersion = true"}) {
    EXPECT_EQ(parsed(std::string("[") + text).warnings, Strings()) << text;
  }
  EXPECT_EQ(parsed("[initial]\nseed = 2", {"initial.kind=laminar"}).warnings, Strings());
}

TEST(Case, ReadsEveryKindOfValue) {
  const fs::path file = CHANNEL_SOURCE_DIR "/tests/fuzz/seeds/case/every_section.ini";
  const Case setup = read_case(file);
  EXPECT_EQ(setup.flow.grid.lz, 4 * std::numbers::pi / 3);
  EXPECT_EQ(setup.bulk_velocity, 15.7);
  EXPECT_EQ(setup.time.wall_limit, 26.5 * 3600);
  EXPECT_EQ(setup.checkpoint.every_wall, 5400);
  EXPECT_EQ(setup.spinup.grids.at(0).multiple, 4);
  EXPECT_EQ(setup.spinup.grids.at(1).ny, 25);
  EXPECT_FALSE(setup.spinup.hold_flow_rate);
  EXPECT_EQ(setup.initial.kind, InitialKind::file);
  EXPECT_EQ(setup.populations.at(0).positions, file.parent_path() / "release points.csv");
  EXPECT_EQ(setup.populations.at(0).release_count(setup.time.duration_plus), 10);
  EXPECT_EQ(setup.populations.at(1).particles.gravity_plus, (lagrangian::Vector{0, -0.01, 0}));
  EXPECT_EQ(setup.networks.at(0).settings.partition.edges_plus, (std::vector<double>{5, 30, 100}));
  EXPECT_EQ(setup.networks.at(0).settings.analysis.communities_every, 0);
  EXPECT_FALSE(setup.networks.at(1).measures(setup.populations[0]));
  EXPECT_TRUE(setup.networks.at(1).measures(setup.populations[1]));
  EXPECT_EQ(setup.output.label, "run #3");
  EXPECT_EQ(setup.flow.process_grid.value_or(solver::ProcessGrid()).within_plane, 3);
}

TEST(Case, ReadsAsPeopleSaveIt) {
  const std::string text =
      "\uFEFF; caf\xE9\r\n[ Flow ] # forcing\r\n\tRE_TAU:\u00A0180.0\r\n\r\n[grid]\r\n  nx=1.6e1 ; modes\r\n"
      "  ny = \u201C17\u201D\r\n  nz = '8'\r\n[time]\r\nscheme = RK3\r\nduration_plus = 100";
  EXPECT_EQ(resolved_text(parse_case(text, "run.ini")), resolved_text(parsed("")));
}

TEST(Case, AnchorsPathsAtTheirSource) {
  EXPECT_EQ(parsed("[initial]\nfile = ./in/a.h5").initial.file, "/cases/in/a.h5");
  EXPECT_EQ(parsed("", {"initial.file=a.h5"}).initial.file, fs::current_path() / "a.h5");
  EXPECT_EQ(parsed("[output]\ndirectory = out").output.directory, "out");
}

TEST(Case, KeepsLongListsAndNumbersExactly) {
  std::mt19937_64 random(3);
  std::vector<double> lags(5000);
  std::ostringstream text;
  text.precision(17);
  text << "[network]\nsnapshots_plus = ";
  double lag = 0;
  for (double& each : lags) text << (each = lag += std::generate_canonical<double, 53>(random)) << ", ";
  EXPECT_EQ(parse_case(resolved_text(parsed(text.str())), "again.ini").networks[0].settings.snapshots_plus,
            lags);
}

TEST(Case, LetsAnOverrideReplaceItsRival) {
  EXPECT_FALSE(parsed("dt_plus = 0.1", {"time.cfl=0.5"}).time.dt_plus);
  EXPECT_FALSE(parsed("cfl = 0.5", {"time.dt_plus=0.2", "time.dt_plus=0.1"}).time.cfl);
  EXPECT_FALSE(parsed("wall_limit = 1h", {"time.wall_limit="}).time.wall_limit);
  EXPECT_EQ(parsed("[initial]\nkind = laminar", {"initial.file=a.h5"}).initial.kind, InitialKind::file);
  EXPECT_EQ(parsed("[initial]\nfile = a.h5", {"initial.kind=laminar"}).initial.file, "");
  EXPECT_EQ(parsed("[tracers]\npositions = a.csv", {"tracers.ny=3"}).populations[0].positions, "");
  EXPECT_TRUE(parsed("[network]\nedges = 0, 1, 2", {"network.levels=3"})
                  .networks[0]
                  .settings.partition.edges.empty());
  EXPECT_TRUE(parsed("", {"tracers.enabled=false"}).populations.empty());
}

TEST(Case, IsRefusedWithPlaceKeyAndCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"sheme = rk2", "run.ini:9: time.sheme is not a key; the nearest is time.scheme"},
      {"dt = 1", "the nearest is time.dt_plus"},
      {"levels = 3", "the nearest is network.levels"},
      {"[tracers.b]\nstokes = 3", "the nearest is tracers.b.stokes_plus"},
      {"[ouptut]", "[ouptut] is not a section; the nearest is [output]"},
      {"[tracers.a/b]", "the name must be"},
      {"duration_plus = 5", ":9: time.duration_plus is already set at /cases/run.ini:8"},
      {"scheme rk2", ":9: 'scheme rk2' is not 'key = value'"},
      {"scheme = rk4", "time.scheme must be one of rk2, rk3, not 'rk4'"},
      {"dt_plus = 0,1", "decimal point"},
      {"dt_plus = nan", "time.dt_plus must be a number"},
      {"dt_plus = -1", "time.dt_plus must be from"},
      {"dt_plus =", "time.dt_plus has no value"},
      {"dt_plus = 1\ncfl = 1", ":10: time.cfl cannot go with time.dt_plus"},
      {"wall_limit = 90", "time.wall_limit must be a positive time"},
      {"[flow]\nbulk_velocity = 3", "needs flow.forcing = flow_rate"},
      {"[initial]\nkind = file", "needs initial.file"},
      {"[spinup]\ngrids = 96x97x96:4000", "spinup.grids must be a list of"},
      {"[tracers]\nny = 2.5", "whole number"},
      {"[tracers]\nny = 1e5\nnz = 1e5", "at most 1000000000"},
      {"[tracers]\nreleases = 2", "needs tracers.release_every_plus"},
      {"[tracers]\nstokes_plus = 1\ndrag = schiller_naumann", "needs tracers.diameter_plus"},
      {"[network]\nlevels = 1e6", "network.levels must be from 1 to 2048"},
      {"[network]\nedges = 0, 1", ":10: network.edges must ascend from 0 to 2"},
      {"[network]\nsample_plus = 1e-9", "samples"},
      {"[network]\npopulations = heavy", "names 'heavy'"},
      {"[output]\nlabel = caf\xE9", "not UTF-8"},
  };
  for (const auto& entry : cases) EXPECT_TRUE(fails(2, entry.second, [&] { parsed(entry.first); }));
  EXPECT_TRUE(fails(2, "--set: grid.nx must be an even", [] { parsed("", {"grid.nx=7"}); }));
  EXPECT_TRUE(fails(2, "section.key=value", [] { parsed("", {"grid.nx"}); }));
  EXPECT_TRUE(fails(2, "run.ini: flow.re_tau is missing", [] { parse_case("", "run.ini"); }));
}

TEST(Case, TellsWhichChangesAResumedRunRefuses) {
  const auto refused = [](const Strings& before, const Strings& after) {
    Strings keys;
    for (const KeyChange& change : changed_keys(parsed("", before), parsed("", after))) {
      if (change.fixed) keys.push_back(change.key);
    }
    return keys;
  };
  EXPECT_EQ(
      refused({}, {"time.duration_plus=200", "time.dt_plus=0.1", "time.wall_limit=1h", "output.directory=b",
                   "network.communities_every=0", "parallel.process_grid=1x2", "checkpoint.every_plus=5"}),
      Strings{});
  EXPECT_EQ(refused({}, {"flow.re_tau=1.8e2", "domain.lx=2*pi", "network.clouds_plus=4000,500,100,0"}),
            Strings{});
  EXPECT_EQ(refused({"initial.file=a/start.h5"}, {"initial.file=b/start.h5"}), Strings{});
  for (const char* key :
       {"flow.re_tau", "domain.lx", "grid.nx", "initial.seed", "tracers.ny", "tracers.stokes_plus",
        "network.levels", "network.sample_plus", "network.snapshots_plus", "spinup.duration_plus"}) {
    EXPECT_EQ(refused({}, {key + std::string("=12")}).at(0), key);
  }
  EXPECT_EQ(refused({"tracers.b.ny=3"}, {}).at(0), "tracers.b.enabled");
}

TEST(WallTime, NeedsItsUnit) {
  const std::vector<std::pair<const char*, double>> cases{
      {"90s", 90},         {"1.5 h", 5400},        {"1h30m", 5400},
      {"23:50:00", 85800}, {"2-00:00:01", 172801}, {"0.25s", 0.25}};
  for (const auto& [text, seconds] : cases) {
    EXPECT_EQ(parse_wall_time(text), seconds) << text;
    EXPECT_EQ(parse_wall_time(format_wall_time(seconds)), seconds) << text;
  }
  for (const char* text : {"", "90", "23:50", "1h30", "-5s", "1:60:00", "5s 1h", "s"})
    EXPECT_FALSE(parse_wall_time(text)) << text;
}

/// The table's rows start with the key and its default, and end with whether a resumed run may change it.
TEST(CaseKeys, AreAllInTheManualWithTheirDefaults) {
  std::map<std::string, std::string> rows;
  std::ifstream page(CHANNEL_SOURCE_DIR "/docs/case-keys.md");
  for (std::string line; std::getline(page, line);) {
    const std::string key = line.starts_with("| `") ? line.substr(3, line.find('`', 3) - 3) : "";
    if (key.starts_with("measure.")) continue;  // a measurement declares its own keys
    if (key.find('.') != std::string::npos && std::ranges::count(line, '|') == 5) rows[key] = line;
  }
  const std::set<std::string> described{
      "initial.file",     "tracers.positions",   "output.directory", "output.label",  "spinup.hold_flow_rate",
      "initial.datasets", "initial.coordinates", "initial.axes",     "initial.walls", "tracers.dispersion"};
  Case setup;
  setup.populations.resize(1);
  setup.networks.resize(1);
  setup.flow.scalars.push_back({"NAME"});
  for (const Key& key : keys_of(setup)) {
    const std::string row = rows[key.name];
    const std::string written = key.value.write();
    const std::string value = (key.traits & kRequired) != 0 ? "required" : "`" + written + "`";
    EXPECT_TRUE(row.starts_with("| `" + key.name + "` | " + (described.contains(key.name) ? "" : value)))
        << key.name << " " << value;
    EXPECT_EQ(row.ends_with("| yes |"), (key.traits & kMayChange) != 0) << key.name;
    rows.erase(key.name);
  }
  EXPECT_TRUE(rows.empty()) << rows.begin()->first << " is not a key";
}

TEST(ShippedCases, ParseAndResolve) {
  int count = 0;
  for (const auto& entry : fs::recursive_directory_iterator(CHANNEL_SOURCE_DIR "/cases")) {
    if (entry.path().extension() != ".ini") continue;
    const Case setup = read_case(entry.path());
    EXPECT_TRUE(changed_keys(setup, parse_case(resolved_text(setup), "again.ini")).empty()) << entry.path();
    ++count;
  }
  EXPECT_GE(count, 3);
}

}  // namespace
}  // namespace channel::io
