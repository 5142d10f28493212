#include "io/run/statistics_file.hpp"

#include "io/base/publish.hpp"
#include "io/hdf5/stamp.hpp"

namespace channel::io {

void write_statistics(const std::filesystem::path& target, std::string_view resolved_case,
                      const solver::FlowSettings& flow, std::span<const solver::NamedArray> arrays) {
  write_atomically(target, [&](const std::filesystem::path& partial) {
    auto file = hdf5::File::create(partial);
    hdf5::write_stamp(file, {"statistics", 1}, resolved_case);
    file.set_attribute("re_tau", flow.re_tau);
    file.set_attribute("lx", flow.grid.lx);
    file.set_attribute("lz", flow.grid.lz);
    for (const auto& array : arrays) {
      file.write(array.name, array.values, hdf5::Shape(array.shape.begin(), array.shape.end()), array.units);
    }
    file.close();
  });
}

}  // namespace channel::io
