#pragma once

#include <string>

namespace channel::io {

/// Such as "0.1.0".
std::string program_version();

}  // namespace channel::io
