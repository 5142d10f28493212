channel_library(channel_io_case
  SOURCES case.cpp ini.cpp keys.cpp parse.cpp positions.cpp resolved.cpp rules.cpp values.cpp wall_time.cpp
  PUBLIC channel_io_base channel_network $<TARGET_NAME_IF_EXISTS:channel_lagrangian> PRIVATE fmt::fmt)
if(NOT TARGET channel_lagrangian)
  target_include_directories(channel_io_case PUBLIC ${PROJECT_SOURCE_DIR})
endif()
