#pragma once

#include <cstdint>
#include <optional>

// What the operating system says about this node's memory, in bytes.
namespace channel::io {

[[nodiscard]] std::optional<std::int64_t> installed_memory();

/// Nothing on a system that does not keep shared memory in /dev/shm.
[[nodiscard]] std::optional<std::int64_t> free_shared_memory();

/// Of this process.
[[nodiscard]] std::int64_t peak_resident_memory();

}  // namespace channel::io
