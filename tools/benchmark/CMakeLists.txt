channel_program(channel_benchmark SOURCES fft_floor.cpp main.cpp reports.cpp workload.cpp
                LINK channel_step channel_network channel_io_base CLI11::CLI11 fmt::fmt)
