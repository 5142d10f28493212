#include "tools/simulation/start/resume.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "io/base/errors.hpp"
#include "io/base/ranks.hpp"
#include "io/case/keys.hpp"
#include "io/case/parse.hpp"
#include "io/case/resolved.hpp"
#include "io/run/summary.hpp"
#include "tools/simulation/timeline.hpp"

namespace channel::tools {
namespace {

namespace fs = std::filesystem;

/// One rank looks, so that all act alike on a file system whose nodes see changes late.
bool first_rank_finds(MPI_Comm comm, const std::function<bool()>& question) {
  return !io::text_from_first_rank(comm, [&] { return question() ? "yes" : ""; }).empty();
}

/// Says how a job runs, and leaves no trace in the results.
bool is_operational(const std::string& key) {
  return key.starts_with("checkpoint.") || key.starts_with("parallel.") || key == "time.wall_limit" ||
         key == "output.directory" || key == "output.progress_every";
}

bool shapes_the_step(const std::string& key) {
  return key == "time.dt_plus" || key == "time.cfl" || key == "time.scheme" || key == "time.frame_speed" ||
         key == "numerics.precision";
}

/// The keys whose files hold something else than they did. New contents of an initial file that is still in
/// its place get a warning instead: it has been read, and it may be the checkpoint of a run that has gone on
/// since.
std::vector<std::string> changed_files(const io::Record& before, const io::Record& now,
                                       bool same_initial_path, io::Log& log) {
  std::vector<std::string> keys;
  for (const auto& [key, fingerprint] : now) {
    if (!before.contains(key) || before.at(key) == fingerprint) continue;
    if (key == "initial.file" && fingerprint.empty()) continue;
    if (key == "initial.file" && same_initial_path) {
      log.warn(
          "initial.file has changed since this run started from it; --fresh starts from its new contents");
    } else {
      keys.push_back(key);
    }
  }
  return keys;
}

/// Whether `key` is the lifetime of a population whose first release has reached it at this sample.
bool lifetime_is_over(const io::Case& setup, const std::string& key, std::int64_t sample) {
  return std::ranges::any_of(setup.populations, [&](const io::Population& population) {
    return key == io::section_of(population) + "lifetime_plus" &&
           sample >= population.plan(setup.sample_plus).lifetime;
  });
}

std::string describe(const io::KeyChange& change) {
  return fmt::format("{} from {} to {}", change.key, change.before, change.after);
}

}  // namespace

bool already_finished(MPI_Comm comm, const io::Case& setup, const io::Origin& origin, io::Log& log) {
  const io::RunDirectory directory(setup.output.directory);
  return first_rank_finds(comm, [&] {
    const auto finished = io::read_finished_run(directory.summary());
    if (!finished) return false;
    // A result that was deleted is written again, if there is a checkpoint to make it from.
    const bool complete = std::ranges::all_of(
        finished->files, [&](const auto& file) { return fs::exists(directory.root() / file); });
    auto changes = io::changed_keys(finished->setup, setup);
    // The precision concerns only the steps to come.
    std::erase_if(changes, [](const io::KeyChange& change) { return change.key == "numerics.precision"; });
    const bool same_initial_path = finished->setup.initial.file == setup.initial.file;
    return std::ranges::all_of(changes, is_operational, &io::KeyChange::key) &&
           (complete || !fs::exists(directory.checkpoint())) &&
           changed_files(finished->fingerprints, origin.fingerprints, same_initial_path, log).empty();
  });
}

std::optional<io::Checkpoint> find_checkpoint(MPI_Comm comm, const io::RunDirectory& directory,
                                              io::Log& log) {
  std::vector<std::string> damage;
  for (const auto& path : {directory.checkpoint(), directory.previous_checkpoint()}) {
    if (!first_rank_finds(comm, [&] { return fs::exists(path); })) continue;
    try {
      io::Checkpoint checkpoint(comm, path);
      if (!damage.empty()) {
        log.warn(fmt::format("the newest checkpoint is damaged ({}); falling back to the previous one",
                             damage[0]));
      }
      return checkpoint;
    } catch (const io::DamagedFile& error) {
      damage.emplace_back(error.what());
    }
  }
  if (!damage.empty()) {
    throw std::runtime_error(
        fmt::format("every checkpoint is damaged ({}). Restore one, or start over with --fresh",
                    fmt::join(damage, "; ")));
  }
  if (first_rank_finds(comm, [&] { return directory.has_results(); })) {
    throw io::InputError(
        fmt::format("{} holds results, but no checkpoint to go on from. Choose another output.directory, or "
                    "set them aside with "
                    "--fresh",
                    directory.root().string()));
  }
  return {};
}

io::Origin accept_changes(MPI_Comm comm, const io::Checkpoint& checkpoint, const io::Case& setup,
                          io::Origin origin, io::Log& log) {
  const io::Case before = io::parse_case(checkpoint.origin().resolved_case, checkpoint.path());
  const Timeline timeline(setup);
  const std::string place = Timeline(before).describe(checkpoint.clock());
  const bool was_finished = first_rank_finds(comm, [&] {
    return io::read_finished_run(io::RunDirectory(setup.output.directory).summary()).has_value();
  });
  const bool steps_are_over = timeline.at_end(checkpoint.clock()) ||
                              (was_finished && setup.time.duration_plus == before.time.duration_plus);

  const auto changes = io::changed_keys(before, setup);
  std::vector<std::string> refused;
  for (const auto& change : changes) {
    if (change.fixed && change.key.starts_with("measure.") && !setup.measure_keys.contains(change.key)) {
      refused.push_back(describe(change) + ": resume with the program that has this measurement");
    } else if (change.fixed) {
      refused.push_back(describe(change));
    } else if (shapes_the_step(change.key) && steps_are_over) {
      refused.push_back(describe(change) + ", when no step is left to take");
    } else if (change.key.ends_with(".save_trajectories") && change.after == "true" &&
               checkpoint.clock().sample >= 0) {
      refused.push_back(describe(change) + ", when samples have gone unsaved");
    } else if (lifetime_is_over(before, change.key, checkpoint.clock().sample)) {
      refused.push_back(describe(change) + ", when the first release has ended");
    } else if (lifetime_is_over(setup, change.key, checkpoint.clock().sample)) {
      refused.push_back(
          fmt::format("{}, which in whole samples is not beyond the run's {}", describe(change), place));
    } else if (change.key == "time.duration_plus" && timeline.beyond_end(checkpoint.clock())) {
      refused.push_back(fmt::format("{}, when the run is already at {}", describe(change), place));
    }
  }
  for (const auto& key : changed_files(checkpoint.origin().fingerprints, origin.fingerprints,
                                       before.initial.file == setup.initial.file, log)) {
    refused.push_back("the content of " + key);
  }
  if (!refused.empty()) {
    throw io::InputError(fmt::format(
        "{} holds a run that cannot go on, because this case changes\n  {}\nUndo that, choose another "
        "output.directory, or start over with --fresh, which sets the old results aside",
        setup.output.directory.string(), fmt::join(refused, "\n  ")));
  }

  log.say(fmt::format("Resuming from {} at {}", checkpoint.path().string(), place));
  origin.fingerprints = checkpoint.origin().fingerprints;
  origin.changes = checkpoint.origin().changes;
  for (const auto& change : changes) {
    if (!is_operational(change.key)) log.say("  changing " + describe(change));
    if (change.key == "output.fields_every_plus" && steps_are_over) {
      log.warn("no step is left to take, so output.fields_every_plus needs a longer time.duration_plus");
    }
    if (change.key.ends_with(".save_trajectories") && checkpoint.clock().sample >= 0) {
      log.warn(fmt::format("the trajectories that {} has saved end at {} or before", change.key, place));
    }
    if (shapes_the_step(change.key)) origin.changes += fmt::format("{} at {}\n", describe(change), place);
  }
  return origin;
}

}  // namespace channel::tools
