#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>

#include "io/case/case.hpp"

namespace channel::io {

/// A case file's text, in UTF-8 whatever it was saved in.
std::string read_case_text(const std::filesystem::path& file);

/// Applies the overrides, each "section.key=value", to the text, and checks the result. `file` names the text
/// in messages and anchors its relative paths. No file is opened. Throws `InputError`.
Case parse_case(std::string_view text, const std::filesystem::path& file,
                std::span<const std::string> overrides = {}, Scope scope = Scope::simulation);

/// Both of the above.
Case read_case(const std::filesystem::path& file, std::span<const std::string> overrides = {});

}  // namespace channel::io
