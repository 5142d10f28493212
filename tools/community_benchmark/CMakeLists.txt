channel_library(channel_model_networks SOURCES model_networks.cpp PUBLIC channel_graph)
channel_program(channel_community_benchmark SOURCES main.cpp
                LINK channel_model_networks channel_transfer CLI11::CLI11 fmt::fmt)
if(TARGET igraph::igraph)
  target_link_libraries(channel_community_benchmark PRIVATE igraph::igraph)
  target_compile_definitions(channel_community_benchmark PRIVATE CHANNEL_HAS_IGRAPH)
endif()
