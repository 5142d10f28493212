#include "io/run/machine.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <string>

namespace channel::io {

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
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    std::int64_t kilobytes = 0;
    if (word == "VmHWM:" && status >> kilobytes) return 1024 * kilobytes;
  }
  rusage usage{};
  ::getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
  return usage.ru_maxrss;
#else
  return std::int64_t{1024} * usage.ru_maxrss;
#endif
}

}  // namespace channel::io
