channel_library(channel_step SOURCES time_step.cpp PUBLIC channel_lagrangian)
