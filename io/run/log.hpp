#pragma once

#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>

namespace channel::io {

/// Whole lines to the terminal and, once there is one, to the run's log file. Only one rank's log speaks.
class Log {
 public:
  explicit Log(bool speaks) : speaks_(speaks) {}

  /// Appends to the file what was said so far, and all that follows.
  void copy_to(const std::filesystem::path& file);
  void say(std::string_view line);
  void warn(std::string_view message);
  /// To the file alone.
  void record(std::string_view line);

 private:
  bool speaks_;
  std::string before_the_file_;
  std::ofstream file_;
};

}  // namespace channel::io
