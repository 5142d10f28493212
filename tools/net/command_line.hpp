#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <variant>

#include "io/network/export.hpp"
#include "tools/net/build_networks.hpp"

namespace channel::tools {

struct ExportRequest {
  std::filesystem::path source;
  std::filesystem::path target;
  io::ExportFormat format = io::ExportFormat::graphml;
  std::optional<double> lag_plus;
};

/// A string is text to print, such as the help.
using NetCommand = std::variant<std::string, BuildRequest, ExportRequest>;

/// Throws an `InputError`.
NetCommand parse_net_command(int argc, const char* const* argv);

}  // namespace channel::tools
