#pragma once

#include <mpi.h>

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "io/hdf5/stamp.hpp"
#include "io/storage/array_index.hpp"
#include "io/storage/checksum.hpp"

// An HDF5 file of arrays that ranks write and read in parallel. Each array has a checksum, and one more
// covers the rest of the file. No record of an array is split between ranks.
namespace channel::io {

/// Writes whole records, from the one with index `first` on.
using PutRecords = std::function<void(std::int64_t first, std::span<const std::byte>)>;

struct CheckedArray {
  std::string name;  ///< without a slash
  std::int64_t record_bytes = 0;
  std::int64_t bytes = 0;                        ///< read on rank 0
  std::function<void(hdf5::File&)> create;       ///< on rank 0
  std::function<void(const PutRecords&)> write;  ///< on every rank, for its own records
};

/// An array of numbers of type T, of which each record holds `record_size`.
template <class T>
CheckedArray checked_array(const std::string& name, const hdf5::Shape& shape, const std::string& units,
                           std::int64_t record_size, std::function<void(const PutRecords&)> write) {
  std::int64_t bytes = sizeof(T);
  for (const auto extent : shape) bytes *= extent;
  return {name, record_size * std::int64_t{sizeof(T)}, bytes,
          [=](hdf5::File& file) { file.create_dataset<T>(name, shape, units); }, std::move(write)};
}

/// Bytes that rank 0 holds, and that outlive the writing. The other ranks pass none.
[[nodiscard]] CheckedArray checked_bytes(const std::string& name, std::span<const std::byte> bytes);

/// Collective and atomic. Every rank lists the same arrays.
void write_checked_file(MPI_Comm comm, const std::filesystem::path& target,
                        const std::filesystem::path& keep_old_as, hdf5::Format format,
                        std::string_view resolved_case, std::span<const CheckedArray> arrays);

class DamagedFile : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class CheckedFile {
 public:
  /// Collective. Reads the whole file once, shared out among the ranks. Throws `DamagedFile` on every rank
  /// unless all is intact, and `InputError` if a newer program wrote it. A file that another program has
  /// opened for writing counts as intact if its arrays are, once that program has let go of it.
  CheckedFile(MPI_Comm comm, const std::filesystem::path& path, hdf5::Format format);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] bool has(const std::string& name) const { return extents_.contains(name); }
  [[nodiscard]] const Extents& arrays() const { return extents_; }
  [[nodiscard]] std::int64_t record_bytes(const std::string& name) const { return extent(name).record_bytes; }
  /// Local, as is the next.
  void read(const std::string& name, std::int64_t first_record, std::span<std::byte> bytes) const;
  [[nodiscard]] std::string read_all(const std::string& name) const;

 private:
  [[nodiscard]] const ArrayExtent& extent(const std::string& name) const;
  void verify(MPI_Comm comm, bool with_metadata) const;

  std::filesystem::path path_;
  Extents extents_;
  std::unique_ptr<PosixFile> file_;
};

}  // namespace channel::io
