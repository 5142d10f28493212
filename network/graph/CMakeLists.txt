# Eigen uses AVX-512 intrinsics that GCC 12 wrongly reports as reading uninitialised values.
add_library(channel_eigen INTERFACE)
target_link_libraries(channel_eigen INTERFACE Eigen3::Eigen)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  target_compile_options(channel_eigen INTERFACE -Wno-uninitialized -Wno-maybe-uninitialized)
endif()

channel_library(channel_graph
  SOURCES betweenness.cpp components.cpp count_matrix.cpp girvan_newman.cpp labels.cpp modularity.cpp
          node_metrics.cpp shrinking_graph.cpp
  PRIVATE channel_eigen)

if(TARGET igraph::igraph)
  target_sources(channel_graph PRIVATE large_communities.cpp)
  target_link_libraries(channel_graph PRIVATE igraph::igraph)
else()
  target_sources(channel_graph PRIVATE large_communities_absent.cpp)
endif()
