#pragma once

#include <mpi.h>

#include "io/run/summary.hpp"
#include "tools/dns/simulation.hpp"
#include "tools/dns/stop_requests.hpp"

namespace channel::tools {

/// Collective. Writes the results of a finished run, or those so far of one that stops, and prints the
/// verdict. The findings are on rank 0.
[[nodiscard]] io::Findings write_results(MPI_Comm comm, const io::Case& setup, Simulation& simulation,
                                         StopReason stop, io::Log& log);

}  // namespace channel::tools
