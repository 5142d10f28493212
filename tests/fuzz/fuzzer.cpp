#include <cstddef>
#include <cstdint>

#include "tests/fuzz/properties.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  channel::fuzz::CHANNEL_FUZZ_CHECK({reinterpret_cast<const char*>(data), size});
  return 0;
}
