// Makes one machine look like a cluster with four ranks a node, through MPI's profiling interface. Ranks then
// share memory with some of their peers and send messages to the others.
#include <mpi.h>

extern "C" int MPI_Comm_split_type(MPI_Comm comm, int /*split_type*/, int key, MPI_Info /*info*/,
                                   MPI_Comm* node) {
  int rank = 0;
  PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return PMPI_Comm_split(comm, rank / 4, key, node);
}
