channel_library(channel_fit
  SOURCES beta_fit.cpp beta_test.cpp distributions.cpp well_mixed.cpp
  PUBLIC channel_graph
  PRIVATE channel_eigen)
