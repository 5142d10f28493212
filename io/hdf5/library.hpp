#pragma once

#include <hdf5.h>

#include <string>
#include <utility>
#include <vector>

#include "io/hdf5/dataset.hpp"

/// What the wrapper's own sources share of HDF5's C interface.
namespace channel::io::hdf5 {

/// Prepares the library, once in a process.
void start_library();

/// Owns an HDF5 identifier of any kind.
class Handle {
 public:
  explicit Handle(hid_t id = H5I_INVALID_HID) : id_(id) {}
  Handle(Handle&& other) noexcept : id_(other.release()) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }

  operator hid_t() const { return id_; }
  hid_t release() { return std::exchange(id_, H5I_INVALID_HID); }

 private:
  hid_t id_;
};

/// Passes on the result of an HDF5 call, or throws with the cause that the library's error stack gives.
class Check {
 public:
  static Check reading(std::string place) { return {true, std::move(place)}; }
  static Check writing(std::string place) { return {false, std::move(place)}; }

  template <class Result>
  Result operator()(Result result) const {
    if (result < 0) fail();
    return result;
  }
  [[nodiscard]] Handle own(hid_t id) const { return Handle((*this)(id)); }
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  Check(bool reading, std::string place) : reading_(reading), place_(std::move(place)) {}
  [[noreturn]] void fail() const;

  bool reading_;
  std::string place_;
};

hid_t native_type(Type type);

inline std::vector<hsize_t> extents(const Shape& shape) { return {shape.begin(), shape.end()}; }

/// The number of elements, or -1 if that is not a 64-bit integer.
std::int64_t element_count(const Shape& shape);

}  // namespace channel::io::hdf5
