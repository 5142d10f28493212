channel_library(channel_transfer
  SOURCES arnoldi.cpp coherent_sets.cpp mixing_measures.cpp singular_vectors.cpp spectrum.cpp
          subspace_iteration.cpp
  PUBLIC channel_graph
  PRIVATE channel_eigen)
