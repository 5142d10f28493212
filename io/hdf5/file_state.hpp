#pragma once

#include <exception>
#include <functional>
#include <map>

#include "io/hdf5/file.hpp"
#include "io/hdf5/library.hpp"

namespace channel::io::hdf5 {

struct File::State {
  std::filesystem::path path;
  MPI_Comm comm = MPI_COMM_NULL;  ///< of a parallel file
  Handle file{};
  std::map<std::string, Handle> datasets{};  ///< open until the file closes, so that closing reports on them
  int exceptions_at_opening = std::uncaught_exceptions();

  [[nodiscard]] bool parallel() const { return comm != MPI_COMM_NULL; }
  /// For messages: the file, and the object in it unless that is the root.
  [[nodiscard]] std::string place(const std::string& name) const;
  /// Makes a change to the object `name`. The ranks of a parallel file agree on its errors.
  void change(const std::string& name, const std::function<void(const Check&)>& work) const;
};

}  // namespace channel::io::hdf5
