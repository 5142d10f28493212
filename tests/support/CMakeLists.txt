channel_library(channel_test_main SOURCES test_main.cpp PUBLIC GTest::gtest GTest::gmock MPI::MPI_CXX)
