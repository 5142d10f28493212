set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)

# Open MPI refuses root and more ranks than cores unless it is told; other libraries ignore these.
set(CHANNEL_MPI_ENVIRONMENT
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
    PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OMPI_MCA_mpi_yield_when_idle=1
    OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader)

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
