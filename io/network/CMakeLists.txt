channel_library(channel_io_network
  SOURCES accumulator_state.cpp export.cpp headlines_json.cpp network_file.cpp
  PUBLIC channel_network channel_io_hdf5
  PRIVATE fmt::fmt nlohmann_json::nlohmann_json)
