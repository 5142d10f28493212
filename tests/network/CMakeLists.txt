channel_test(network_test SOURCES exact_cases_test.cpp formats_test.cpp headline_rules_test.cpp mixing_test.cpp
             LINK channel_io_network)
target_compile_definitions(network_test PRIVATE CHANNEL_FIXTURES="${PROJECT_SOURCE_DIR}/tests/fixtures")
channel_test(network_ranks_test SOURCES ranks_test.cpp LINK channel_io_network RANKS 3)
channel_program(network_cost SOURCES network_cost.cpp LINK channel_io_network)
