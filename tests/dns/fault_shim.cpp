// Preloaded into channel_dns by the tests, to make its file system misbehave. The environment says how:
//
//   FAULT_NO_LOCKS=1    no file can be locked
//   FAULT_FULL=TEXT     writing to a file whose path holds TEXT finds the disk full
//   FAULT_KILL=TEXT     the process is killed at a write, sync or rename of such a file,
//   FAULT_KILL_AFTER=N  after N of them have gone through,
//   FAULT_SIGNAL=N      or gets this signal in place of SIGKILL

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>

namespace {

template <class Function>
Function* original(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

std::string path_of(int descriptor) {
  std::array<char, 4096> path{};
  const std::string link = "/proc/self/fd/" + std::to_string(descriptor);
  return readlink(link.c_str(), path.data(), path.size() - 1) > 0 ? path.data() : "";
}

bool concerns(const char* variable, const std::string& path) {
  const char* text = std::getenv(variable);
  return text != nullptr && path.find(text) != std::string::npos;
}

void perhaps_die(const std::string& path) {
  static std::atomic<long> operations = 0;
  const char* after = std::getenv("FAULT_KILL_AFTER");
  const char* number = std::getenv("FAULT_SIGNAL");
  if (after != nullptr && concerns("FAULT_KILL", path) && operations++ >= std::atol(after))
    std::raise(number == nullptr ? SIGKILL : std::atoi(number));
}

int fail_with(int cause) {
  errno = cause;
  return -1;
}

}  // namespace

extern "C" {

ssize_t pwrite(int descriptor, const void* bytes, size_t count, off_t offset) {
  const std::string path = path_of(descriptor);
  perhaps_die(path);
  if (concerns("FAULT_FULL", path)) return fail_with(ENOSPC);
  return original<decltype(pwrite)>("pwrite")(descriptor, bytes, count, offset);
}

ssize_t pwrite64(int descriptor, const void* bytes, size_t count, off64_t offset) {
  return pwrite(descriptor, bytes, count, offset);
}

int fsync(int descriptor) {
  perhaps_die(path_of(descriptor));
  return original<decltype(fsync)>("fsync")(descriptor);
}

int rename(const char* from, const char* to) noexcept {
  perhaps_die(from);
  return original<int(const char*, const char*)>("rename")(from, to);
}

int flock(int descriptor, int operation) noexcept {
  if (std::getenv("FAULT_NO_LOCKS") != nullptr) return fail_with(ENOSYS);
  return original<int(int, int)>("flock")(descriptor, operation);
}

int fcntl(int descriptor, int command, ...) {
  va_list arguments;
  va_start(arguments, command);
  void* argument = va_arg(arguments, void*);
  va_end(arguments);
  if ((command == F_SETLK || command == F_SETLKW) && std::getenv("FAULT_NO_LOCKS") != nullptr) {
    return fail_with(ENOLCK);
  }
  return original<int(int, int, ...)>("fcntl")(descriptor, command, argument);
}
}
