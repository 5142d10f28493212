// The whole flow with its particles: the periodic files in fields/, and field_final.h5.

#include <fmt/format.h>

#include <optional>

#include "io/base/ranks.hpp"
#include "io/case/resolved.hpp"
#include "io/run/field_output.hpp"
#include "tools/simulation/measurements/built_in.hpp"
#include "tools/simulation/results.hpp"

namespace channel::tools {
namespace {

namespace fs = std::filesystem;

void write_field(const Simulation& simulation, const fs::path& target, double time_plus) {
  io::write_field(simulation.comm(), target, io::resolved_text(simulation.setup()),
                  {simulation.flow(), simulation.populations(), time_plus});
}

void write_index(const Simulation& simulation) {
  io::write_field_index(simulation.directory(), simulation.setup().flow, simulation.populations(),
                        simulation.timeline().sample_plus());
}

/// Deletes the fields written after the checkpoint: the resumed run may not reproduce them.
void remove_later_fields(const Simulation& simulation) {
  const auto samples = simulation.directory().field_samples();
  if (samples.empty() || samples.back() <= simulation.clock().sample) return;
  for (const auto sample : samples) {
    if (sample > simulation.clock().sample) fs::remove(simulation.directory().field(sample));
  }
  write_index(simulation);
}

/// Nothing if the file is missing or unreadable, which must not end the job.
std::optional<double> time_of(const fs::path& field) {
  try {
    return io::hdf5::File::open(field).attribute<double>("time_plus");
  } catch (const std::runtime_error&) {
    return {};
  }
}

/// The final field of a shorter run would pass for this one's, so it gets a name that says its time.
void rename_outdated(const fs::path& field, double duration_plus) {
  const auto time_plus = time_of(field);
  if (!time_plus || *time_plus == duration_plus) return;
  fs::path target = field.parent_path() / fmt::format("field_at_{:g}.h5", *time_plus);
  for (int number = 2; fs::exists(target); ++number) {
    target.replace_filename(fmt::format("field_at_{:g}_{}.h5", *time_plus, number));
  }
  fs::rename(field, target);
}

class Fields : public Measurement {
 public:
  Fields() : Measurement("fields") {}

  void prepare(const Run& run) override {
    every_plus = run.simulation().setup().output.fields_every_plus.value_or(0);
  }

  void sample(Run& run) override {
    if (every_plus == 0) return;
    Simulation& simulation = run.simulation();
    simulation.check_health();
    io::on_first_rank(run.comm(), [&] { fs::create_directory(simulation.directory().fields()); });
    write_field(simulation, simulation.directory().field(run.sample()), run.time_plus());
    io::on_first_rank(run.comm(), [&] { write_index(simulation); });
  }

  void state(const Run& run, State& state) override {
    if (state.restoring()) io::on_first_rank(run.comm(), [&] { remove_later_fields(run.simulation()); });
  }

  void results(const Run& run, Results& results) override {
    const io::Case& setup = run.simulation().setup();
    const fs::path file = run.simulation().directory().final_field();
    if (results.conclusion().finished() && setup.output.final_field) {
      write_field(run.simulation(), file, setup.time.duration_plus);
      results.conclusion().findings.files.push_back(file.filename());
    } else {
      io::on_first_rank(run.comm(), [&] { rename_outdated(file, setup.time.duration_plus); });
    }
  }
};

}  // namespace

std::unique_ptr<Measurement> measure_fields() { return std::make_unique<Fields>(); }

}  // namespace channel::tools
