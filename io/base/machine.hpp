#pragma once

#include <cstdint>
#include <optional>

// What the operating system says about this node's memory, in bytes.
namespace channel::io {

[[nodiscard]] std::optional<std::int64_t> installed_memory();

/// Nothing on a system that does not keep shared memory in /dev/shm.
[[nodiscard]] std::optional<std::int64_t> free_shared_memory();

/// Of this process. It includes every page that this has read from its neighbours.
[[nodiscard]] std::int64_t peak_resident_memory();

/// What is now resident in this process beyond its fair share of the pages that it shares with other ranks.
[[nodiscard]] std::int64_t borrowed_memory();

}  // namespace channel::io
