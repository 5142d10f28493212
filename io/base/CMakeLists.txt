channel_library(channel_io_base SOURCES csv.cpp lines.cpp machine.cpp publish.cpp ranks.cpp text.cpp version.cpp
                PUBLIC MPI::MPI_CXX PRIVATE fmt::fmt)
set_source_files_properties(version.cpp PROPERTIES COMPILE_DEFINITIONS CHANNEL_VERSION="${PROJECT_VERSION}")
