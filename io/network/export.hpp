#pragma once

#include <filesystem>
#include <optional>
#include <vector>

namespace channel::io {

enum class ExportFormat { graphml, csv };

struct Exported {
  double lag_plus;  ///< of the snapshot that was taken
  std::vector<std::filesystem::path> files;
};

/// Writes the snapshot of a network file that is nearest to a lag, by default the last, for other graph
/// tools. GraphML is the one file `target`. CSV is the links in `target` and the nodes beside it, in
/// STEM.nodes.csv. Serial. Throws an `InputError` if the source is no network file.
Exported export_network(const std::filesystem::path& source, std::optional<double> lag_plus,
                        ExportFormat format, const std::filesystem::path& target);

}  // namespace channel::io
