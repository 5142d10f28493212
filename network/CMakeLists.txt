channel_subfolders()

channel_library(channel_network
  SOURCES accumulator.cpp analysis.cpp curve.cpp estimate.cpp footprint.cpp headline_rules.cpp headlines.cpp
          history.cpp lag_analysis.cpp measures.cpp partition.cpp plan.cpp position_statistics.cpp
          quantities.cpp run_arrays.cpp schedule.cpp settings.cpp share_out.cpp snapshot.cpp uniformity.cpp
  PUBLIC channel_graph channel_fit channel_transfer MPI::MPI_CXX)
