channel_test(lagrangian_test SOURCES interpolation_test.cpp motion_test.cpp LINK channel_step RANKS 1 6)
