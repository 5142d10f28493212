#pragma once

#include <map>
#include <string>
#include <string_view>

namespace channel::io {

/// Named values as text, to be stored or sent.
using Record = std::map<std::string, std::string>;

/// Names and values in turn, each ended by a zero byte.
[[nodiscard]] inline std::string encode(const Record& record) {
  std::string text;
  for (const auto& [name, value] : record) text.append(name).append(1, '\0').append(value).append(1, '\0');
  return text;
}

[[nodiscard]] inline Record decode(std::string_view text) {
  const auto next = [&text] {
    std::string piece(text.substr(0, text.find('\0')));
    text.remove_prefix(std::min(piece.size() + 1, text.size()));
    return piece;
  };
  Record record;
  while (!text.empty()) {
    const std::string name = next();
    record[name] = next();
  }
  return record;
}

}  // namespace channel::io
