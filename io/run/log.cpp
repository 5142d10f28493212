#include "io/run/log.hpp"

#include <iostream>
#include <string>

namespace channel::io {

void Log::copy_to(const std::filesystem::path& file) {
  if (!speaks_) return;
  file_.open(file, std::ios::app);
  file_ << before_the_file_ << std::flush;
}

void Log::say(std::string_view line) {
  if (speaks_) std::cout << line << std::endl;
  record(line);
}

void Log::warn(std::string_view message) {
  const std::string line = "warning: " + std::string(message);
  if (speaks_) std::cerr << line + '\n';
  record(line);
}

void Log::record(std::string_view line) {
  if (file_.is_open()) {
    file_ << line << std::endl;
  } else if (speaks_) {
    before_the_file_.append(line).append("\n");
  }
}

}  // namespace channel::io
