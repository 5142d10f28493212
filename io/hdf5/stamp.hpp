#pragma once

#include <string_view>

#include "io/hdf5/file.hpp"

namespace channel::io::hdf5 {

/// A kind of file, such as "network", and the newest version of it that this program knows.
struct Format {
  std::string_view name;
  int version;
};

/// Sets the root attributes `format`, `format_version`, `case` and `program_version`.
void write_stamp(File& file, Format format, std::string_view resolved_case);

/// The file's format version, or 0 if it has no stamp, as other programs' files have none. Throws an
/// `InputError` if the stamp is that of another kind of file or of a newer version.
int check_stamp(const File& file, Format format);

}  // namespace channel::io::hdf5
