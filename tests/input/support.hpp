#pragma once

#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <functional>
#include <string>

#include "io/base/ranks.hpp"

namespace channel::io {

/// A directory that all ranks share, for the length of a test.
class Scratch {
 public:
  Scratch()
      : path_(text_from_first_rank(MPI_COMM_WORLD, [] {
          const auto path =
              std::filesystem::temp_directory_path() / ("channel-test-" + std::to_string(::getpid()));
          std::filesystem::create_directories(path);
          return path.string();
        })) {}
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    MPI_Barrier(MPI_COMM_WORLD);
    std::error_code ignored;
    if (rank_of(MPI_COMM_WORLD) == 0) std::filesystem::remove_all(path_, ignored);
  }

  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

  [[nodiscard]] std::filesystem::path write(const std::string& name, const std::string& bytes) const {
    std::ofstream(path_ / name, std::ios::binary) << bytes;
    return path_ / name;
  }

 private:
  std::filesystem::path path_;
};

/// Whether the work fails as a program with this exit status would, and with these words in its message.
inline testing::AssertionResult fails(int status, const std::string& words,
                                      const std::function<void()>& work) {
  try {
    work();
  } catch (const std::exception& error) {
    const int actual = dynamic_cast<const InputError*>(&error) != nullptr ? kBadInputStatus : kFailureStatus;
    if (actual == status && std::string(error.what()).find(words) != std::string::npos)
      return testing::AssertionSuccess();
    return testing::AssertionFailure()
           << "status " << actual << ", '" << error.what() << "' for '" << words << "'";
  }
  return testing::AssertionFailure() << "no error, where one should say '" << words << "'";
}

}  // namespace channel::io
