#include "io/base/machine.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <string>

namespace channel::io {
namespace {

std::optional<std::int64_t> figure_in(const char* file, const char* name) {
  std::ifstream lines(file);
  for (std::string word; lines >> word;) {
    std::int64_t kilobytes = 0;
    if (word == name && lines >> kilobytes) return 1024 * kilobytes;
  }
  return {};
}

}  // namespace

std::optional<std::int64_t> installed_memory() {
  const std::int64_t pages = ::sysconf(_SC_PHYS_PAGES);
  if (pages <= 0) return {};
  return pages * ::sysconf(_SC_PAGESIZE);
}

std::optional<std::int64_t> free_shared_memory() {
  std::error_code no_such_folder;
  const auto space = std::filesystem::space("/dev/shm", no_such_folder);
  if (no_such_folder) return {};
  return static_cast<std::int64_t>(space.available);
}

std::int64_t peak_resident_memory() {
  // On Linux, getrusage would count the process that started this one, such as a large Python script.
  if (const auto peak = figure_in("/proc/self/status", "VmHWM:")) return *peak;
  rusage usage{};
  ::getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
  return usage.ru_maxrss;
#else
  return std::int64_t{1024} * usage.ru_maxrss;
#endif
}

std::int64_t borrowed_memory() {
  const auto resident = figure_in("/proc/self/status", "RssShmem:");
  const auto share = figure_in("/proc/self/smaps_rollup", "Pss_Shmem:");
  return resident && share ? *resident - *share : 0;
}

}  // namespace channel::io
