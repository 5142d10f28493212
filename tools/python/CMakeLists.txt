# channel_report is a launcher of the Python package: of the sources in the build tree, of a copy once installed.
set(package_directory ${CMAKE_CURRENT_SOURCE_DIR})
configure_file(channel_report.in ${PROJECT_BINARY_DIR}/bin/channel_report @ONLY)

file(RELATIVE_PATH from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/channel/python)
set(package_directory "$(dirname \"$(readlink -f \"$0\")\")/${from_bin}")
configure_file(channel_report.in channel_report @ONLY)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/channel_report TYPE BIN)
install(DIRECTORY ./ DESTINATION ${CMAKE_INSTALL_DATADIR}/channel/python USE_SOURCE_PERMISSIONS
        REGEX "/(__pycache__|build|CMakeLists\\.txt|[^/]*\\.in|[^/]*\\.egg-info)$" EXCLUDE)
