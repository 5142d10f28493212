#include "io/run/summary.hpp"

#include <fstream>
#include <nlohmann/json.hpp>

#include "io/base/publish.hpp"
#include "io/base/text.hpp"
#include "io/base/version.hpp"
#include "io/case/resolved.hpp"

namespace channel::io {
namespace {

using Json = nlohmann::ordered_json;

constexpr int kSummaryVersion = 1;

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

template <class Check>
Json check_json(const Check& check) {
  return {{"name", check.name},
          {"passed", or_null(check.passed)},
          {"message", check.message},
          {"figures", check.figures}};
}

Json network_json(const NetworkSummary& network) {
  const auto& particles = network.population->particles;
  const int stencil = static_cast<int>(particles.interpolation);
  return {{"population", network.population->name},
          {"network", network.network},
          {"file", network.file},
          {"stokes_plus", particles.stokes_plus},
          {"interpolation", stencil == 2 ? "trilinear" : "lagrange" + std::to_string(stencil)},
          {"tracers", network.population->count},
          {"releases", network.releases},
          {"headlines", Json::parse(network.headlines)},
          {"uniformity", check_json(network.uniformity)}};
}

void add_findings(Json& json, const Findings& findings) {
  for (const auto& [name, value] : findings.flow_means) json["flow"][name] = value;
  json["verdict"] = Json::array();
  for (const auto& check : findings.flow_checks) json["verdict"].push_back(check_json(check));
  if (!findings.networks.empty()) {
    json["verdict"].push_back(check_json(findings.networks.front().uniformity));
    json["headlines"] = Json::parse(findings.networks.front().headlines);
  }
  json["networks"] = Json::array();
  for (const auto& network : findings.networks) json["networks"].push_back(network_json(network));
  json["files"] = findings.files;
}

Json timings_json(const Timings& timings, const RunClock& clock) {
  const auto& grid = timings.process_grid;
  return {{"ranks", timings.ranks},
          {"process_grid", grid ? Json{grid->across_y, grid->within_plane} : Json()},
          {"wall_seconds", timings.wall_seconds},
          {"seconds_per_step", or_null(timings.seconds_per_step)},
          {"seconds", timings.seconds},
          {"jobs", clock.jobs},
          {"core_hours", clock.core_seconds / 3600}};
}

void add_origin(Json& json, const Case& setup, const Origin& origin) {
  json["step_changes"] = Json::array();
  for (const auto line : split(origin.changes, "\n")) {
    if (!line.empty()) json["step_changes"].push_back(std::string(line));
  }
  json["input_fingerprints"] = origin.fingerprints;
  for (const auto& entry : resolved_keys(setup)) json["case"][entry.key] = entry.value;
}

}  // namespace

void write_summary(const std::filesystem::path& target, const Case& setup, const Origin& origin,
                   const Summary& summary) {
  Json json = {{"format_version", kSummaryVersion},
               {"program_version", program_version()},
               {"status", summary.status},
               {"stop_reason", or_null(summary.stop_reason)},
               {"error", or_null(summary.error)},
               {"label", setup.output.label},
               {"steps", summary.clock.steps},
               {"time_plus", summary.time_plus},
               {"duration_plus", setup.time.duration_plus}};
  json["spinup"] = {{"steps", summary.clock.spinup_steps},
                    {"elapsed_plus", summary.spinup_elapsed_plus},
                    {"duration_plus", summary.spinup_duration_plus}};
  json["flow"] = {{"re_tau", setup.flow.re_tau}, {"largest_cfl", summary.clock.largest_cfl}};
  add_findings(json, summary.findings);
  json["timings"] = timings_json(summary.timings, summary.clock);
  if (summary.peak_memory) {
    json["peak_memory_bytes"] = {{"largest_rank", summary.peak_memory->largest_rank},
                                 {"all_ranks", summary.peak_memory->all_ranks},
                                 {"largest_resident_set", summary.peak_memory->largest_resident_set}};
  }
  add_origin(json, setup, origin);
  write_text_file(target, json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n');
}

std::optional<FinishedRun> read_finished_run(const std::filesystem::path& summary) {
  if (!std::filesystem::is_regular_file(summary)) return {};
  try {
    const Json json = Json::parse(std::ifstream(summary));
    if (json.at("status") != "finished") return {};
    return FinishedRun{json.at("case").get<Record>(), json.at("input_fingerprints").get<Record>(),
                       json.at("files").get<std::vector<std::string>>()};
  } catch (const Json::exception&) {
    return {};
  }
}

}  // namespace channel::io
