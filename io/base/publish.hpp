#pragma once

#include <filesystem>
#include <functional>
#include <ostream>
#include <string_view>

namespace channel::io {

/// The name under which `target` is written until it is complete: the same on every rank and in every run.
std::filesystem::path partial_path(const std::filesystem::path& target);

/// Forces a closed file onto the disk and renames it. After a crash `target` is the old file or the new one.
void publish(const std::filesystem::path& partial, const std::filesystem::path& target);

/// Lets `write` make a file at the path that it is given, then publishes that as `target`. A failure leaves
/// `target` as it was and removes the partial file.
void write_atomically(const std::filesystem::path& target,
                      const std::function<void(const std::filesystem::path& partial)>& write);

/// Both are atomic.
void write_text_file(const std::filesystem::path& target, const std::function<void(std::ostream&)>& write);
void write_text_file(const std::filesystem::path& target, std::string_view text);

/// Makes a directory and its parents, and checks that files can be made in it.
void make_writable_directory(const std::filesystem::path& directory);

}  // namespace channel::io
