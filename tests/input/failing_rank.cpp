#include <string_view>

#include "io/base/ranks.hpp"

// Every rank but the first fails. With the argument "wait", the first waits for them in a collective call.
int main(int argc, char** argv) {
  using namespace channel::io;
  return run_program("failing_rank", argc, argv, [&](MPI_Comm comm) {
    if (rank_of(comm) > 0) throw InputError("a planted fault");
    if (argc > 1 && std::string_view(argv[1]) == "wait") MPI_Barrier(comm);
    return 0;
  });
}
