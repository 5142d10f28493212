cmake_minimum_required(VERSION 3.20)
project(random_walk LANGUAGES CXX)

find_package(channel 0.1 REQUIRED)
add_executable(random_walk main.cpp)
target_link_libraries(random_walk PRIVATE channel::network channel::io_network)
