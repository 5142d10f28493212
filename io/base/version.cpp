#include "io/base/version.hpp"

namespace channel::io {

std::string program_version() { return CHANNEL_VERSION; }

}  // namespace channel::io
