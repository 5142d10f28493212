set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)

file(STRINGS ${PROJECT_SOURCE_DIR}/tools/setup/mpi.env CHANNEL_MPI_ENVIRONMENT REGEX "^[A-Z]")
if(CHANNEL_SANITIZE)
  # MPI libraries keep memory until the process ends, in plug-ins that a suppression cannot name.
  list(APPEND CHANNEL_MPI_ENVIRONMENT ASAN_OPTIONS=detect_leaks=0 UBSAN_OPTIONS=print_stacktrace=1)
endif()

# channel_test(NAME SOURCES ... LINK ... [RANKS n ...])
# A GoogleTest program with MPI started, run once on each rank count (default: one, without a launcher).
function(channel_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LINK;RANKS")
  channel_program(${name} SOURCES ${arg_SOURCES} LINK ${arg_LINK} channel_test_main)
  if(NOT arg_RANKS)
    set(arg_RANKS 1)
  endif()
  foreach(ranks IN LISTS arg_RANKS)
    if(ranks EQUAL 1)
      add_test(NAME ${name}.${ranks} COMMAND ${name})
    else()
      add_test(NAME ${name}.${ranks}
               COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:${name}>)
    endif()
    set_tests_properties(${name}.${ranks} PROPERTIES ENVIRONMENT "${CHANNEL_MPI_ENVIRONMENT}" TIMEOUT 600)
  endforeach()
endfunction()

channel_subfolders()

# Every AREA/test_*.py is one test, run by pytest.
set(python_environment
    ${CHANNEL_MPI_ENVIRONMENT} CHANNEL_BIN_DIR=${PROJECT_BINARY_DIR}/bin
    CHANNEL_TEST_BIN_DIR=${CMAKE_RUNTIME_OUTPUT_DIRECTORY} CHANNEL_MPIEXEC=${MPIEXEC_EXECUTABLE}
    CHANNEL_SANITIZE=${CHANNEL_SANITIZE} OPENBLAS_NUM_THREADS=1 PYTEST_DISABLE_PLUGIN_AUTOLOAD=1)
file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.py)
foreach(script IN LISTS scripts)
  string(REGEX REPLACE "/test_(.*)\\.py$" ".\\1" name ${script})
  add_test(NAME ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
           COMMAND ${PROJECT_SOURCE_DIR}/tools/python/with_python
                   "pytest h5py numpy matplotlib scipy networkx xarray" -m pytest -q tests/${script})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${python_environment}" TIMEOUT 1200
                                          SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in ")
endforeach()
