#pragma once

#include <cstdint>
#include <ranges>
#include <string>
#include <type_traits>
#include <vector>

namespace channel::io::hdf5 {

using Shape = std::vector<std::int64_t>;

/// A kind of number, in memory or in a file. HDF5 converts between the two.
struct Type {
  enum class Kind { real, signed_integer, unsigned_integer } kind;
  std::size_t bytes;
};

template <class T>
requires std::is_arithmetic_v<T>
inline constexpr Type kTypeOf{std::is_floating_point_v<T> ? Type::Kind::real
                              : std::is_signed_v<T>       ? Type::Kind::signed_integer
                                                          : Type::Kind::unsigned_integer,
                              sizeof(T)};

/// A vector, span or array of numbers.
template <class R>
concept Numbers = std::ranges::contiguous_range<R> && std::is_arithmetic_v<std::ranges::range_value_t<R>>;

template <Numbers R>
inline constexpr Type kElementOf = kTypeOf<std::ranges::range_value_t<R>>;

/// An array in a `File`, usable until that file is closed. Transfers are row-major, of any size, and made by
/// each rank by itself. A failed read is an `InputError`, and a failed write a `std::runtime_error`.
class Dataset {
 public:
  [[nodiscard]] Shape shape() const;
  [[nodiscard]] std::int64_t size() const;
  [[nodiscard]] Type type() const;
  /// Empty unless the dataset is stored in chunks.
  [[nodiscard]] Shape chunk() const;
  /// Where the values start in the file, in bytes. Only for a dataset that has values and no chunks.
  [[nodiscard]] std::int64_t file_offset() const;
  /// Such as "run/network.h5: /counts", for messages.
  [[nodiscard]] const std::string& place() const { return place_; }

  /// The block of extent `count` at `start`, which must have as many elements as `values`.
  template <Numbers R>
  void write(const R& values, const Shape& start, const Shape& count) const {
    write_block(std::ranges::data(values), std::ranges::size(values), kElementOf<R>, start, count);
  }
  template <Numbers R>
  void read(R&& values, const Shape& start, const Shape& count) const {
    read_block(std::ranges::data(values), std::ranges::size(values), kElementOf<R>, start, count);
  }

  /// Sets the first extent of an extendable dataset. Collective in a parallel file.
  void resize(std::int64_t rows) const;

  /// Adds whole rows to an extendable dataset of a serial file.
  template <Numbers R>
  void append(const R& values) const {
    append_rows(std::ranges::data(values), std::ranges::size(values), kElementOf<R>);
  }

 private:
  friend class File;
  Dataset(std::int64_t id, std::string place) : id_(id), place_(std::move(place)) {}

  void write_block(const void* values, std::size_t size, Type type, const Shape& start,
                   const Shape& count) const;
  void read_block(void* values, std::size_t size, Type type, const Shape& start, const Shape& count) const;
  void append_rows(const void* values, std::size_t size, Type type) const;

  std::int64_t id_;
  std::string place_;
};

}  // namespace channel::io::hdf5
