#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace channel::io {

/// A line of a case file, or an override.
struct Entry {
  std::string key;             ///< in full and in lower case; a section heading is its name and a final dot
  std::string value;           ///< without quotes and comments
  std::string place;           ///< such as "run.ini:12" or "--set"
  std::filesystem::path base;  ///< what a relative path in the value starts from
  bool is_override = false;

  [[nodiscard]] bool is_heading() const { return key.ends_with('.'); }
  [[noreturn]] void fail(std::string_view cause) const;
};

/// The syntax is described in docs/case-keys.md.
std::vector<Entry> parse_ini(std::string_view text, const std::filesystem::path& file);

/// From "section.key=value".
Entry parse_override(std::string_view assignment);

/// A value as a case file must spell it.
std::string ini_value(std::string_view value);

}  // namespace channel::io
