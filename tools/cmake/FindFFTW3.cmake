# Finds double-precision FFTW 3 and defines FFTW3::fftw3.
# It looks where the usual cluster modules point, then where pkg-config does, then in the system's folders.
include(FindPackageHandleStandardArgs)
find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(PC_FFTW3 QUIET fftw3)
endif()

set(fftw_prefixes ${FFTW_ROOT})
foreach(name FFTW_ROOT FFTW_HOME FFTW_DIR FFTW_BASE FFTW3_HOME FFTW3_DIR EBROOTFFTW)
  list(APPEND fftw_prefixes $ENV{${name}})
endforeach()
find_path(FFTW3_INCLUDE_DIR fftw3.h PATH_SUFFIXES include
          HINTS ${fftw_prefixes} ENV FFTW_INC ${PC_FFTW3_INCLUDE_DIRS} ENV CPATH)
find_library(FFTW3_LIBRARY fftw3 PATH_SUFFIXES lib lib64
             HINTS ${fftw_prefixes} ENV FFTW_LIB ${PC_FFTW3_LIBRARY_DIRS} ENV LIBRARY_PATH)
find_package_handle_standard_args(FFTW3 REQUIRED_VARS FFTW3_LIBRARY FFTW3_INCLUDE_DIR)

if(FFTW3_FOUND AND NOT TARGET FFTW3::fftw3)
  add_library(FFTW3::fftw3 UNKNOWN IMPORTED)
  set_target_properties(FFTW3::fftw3 PROPERTIES IMPORTED_LOCATION ${FFTW3_LIBRARY}
                                                INTERFACE_INCLUDE_DIRECTORIES ${FFTW3_INCLUDE_DIR})
endif()
