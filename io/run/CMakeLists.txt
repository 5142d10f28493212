find_package(Threads REQUIRED)
channel_library(channel_io_run
  SOURCES array_index.cpp checked_file.cpp checkpoint.cpp directory_lock.cpp field_output.cpp initial_file.cpp
          log.cpp posix_file.cpp run_directory.cpp shared_file.cpp statistics_file.cpp summary.cpp
          trajectory_journal.cpp xdmf.cpp
  PUBLIC channel_io_case channel_io_hdf5 channel_io_network channel_lagrangian
  PRIVATE fmt::fmt nlohmann_json::nlohmann_json xxHash::xxhash Threads::Threads)
