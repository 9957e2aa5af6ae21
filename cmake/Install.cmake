# What `cmake --install` and the Debian package hold beside the program. docs/installing.md lists it.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# The public library. Its version follows its interface, and not the project: an addition raises the second number.
file(GLOB api_sources CONFIGURE_DEPENDS apps/api/*.cpp)
set(exports "${PROJECT_SOURCE_DIR}/apps/api/exports.map")
add_library(library SHARED ${api_sources})
set_target_properties(library PROPERTIES OUTPUT_NAME perigee EXPORT_NAME perigee VERSION 1.0.0 SOVERSION 1
                                         LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib" LINK_DEPENDS "${exports}")
set_target_properties(library PROPERTIES CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
target_compile_features(library INTERFACE cxx_std_20)
target_include_directories(library PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/apps/api/include>")
target_link_libraries(library PRIVATE apps)
target_link_options(library PRIVATE "LINKER:--version-script=${exports}" LINKER:--no-undefined)

install(TARGETS perigee)
install(TARGETS library EXPORT Perigee INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(DIRECTORY apps/api/include/ TYPE INCLUDE)
set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/Perigee")
install(EXPORT Perigee NAMESPACE Perigee:: FILE PerigeeConfig.cmake DESTINATION "${package_folder}")
write_basic_package_version_file(PerigeeConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/PerigeeConfigVersion.cmake" DESTINATION "${package_folder}")

# The manual page and the completion.
file(GLOB writer_sources CONFIGURE_DEPENDS apps/manual/*.cpp)
add_executable(write_manual ${writer_sources})
target_link_libraries(write_manual PRIVATE apps)
set(written "${PROJECT_BINARY_DIR}/manual")
add_custom_command(
  OUTPUT "${written}/perigee.1.gz" "${written}/completion.bash"
  COMMAND "${CMAKE_COMMAND}" -E make_directory "${written}"
  COMMAND write_manual "${PROJECT_SOURCE_DIR}/apps/manual" "${written}"
  COMMAND gzip -9 --no-name --force "${written}/perigee.1"
  DEPENDS write_manual apps/manual/perigee.1.in apps/manual/completion.bash.in
  VERBATIM)
add_custom_target(installed ALL DEPENDS "${written}/perigee.1.gz")
add_dependencies(installed perigee library)
install(FILES "${written}/perigee.1.gz" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
install(FILES "${written}/completion.bash" DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions" RENAME perigee)

# The examples and the manual, whose links to data/ lead to them.
set(doc_folder "${CMAKE_INSTALL_DATADIR}/doc/perigee")
install(DIRECTORY data/scenarios data/spacecraft DESTINATION "${CMAKE_INSTALL_DATADIR}/perigee")
install(DIRECTORY docs DESTINATION "${doc_folder}")
install(FILES README.md NOTICE.md LICENSE DESTINATION "${doc_folder}")
install(FILES cmake/copyright DESTINATION "${doc_folder}")
file(MAKE_DIRECTORY "${written}")
file(CREATE_LINK ../../perigee "${written}/data" SYMBOLIC)
install(FILES "${written}/data" DESTINATION "${doc_folder}")

# The licences of what NOTICE.md lists.
file(GLOB data_licences data/earth/*.LICENSE)
install(FILES ${data_licences} DESTINATION "${doc_folder}/licences")
foreach(package libjs-dygraphs libboost-dev libcli11-dev libeigen3-dev libfmt-dev libhwy-dev nlohmann-json3-dev
                libtomlplusplus-dev)
  file(REAL_PATH "/usr/share/doc/${package}/copyright" licence)
  install(FILES "${licence}" DESTINATION "${doc_folder}/licences" RENAME ${package}.LICENSE OPTIONAL)
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME perigee)
set(CPACK_PACKAGE_CONTACT "Perigee maintainers <maintainers@perigee.invalid>" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "GNSS software receiver and simulator")
set(CPACK_PACKAGE_DESCRIPTION "\
Perigee turns antenna samples of any open signal, recorded or live, into RINEX
observations and positions, on the ground or in orbit. It turns RINEX into
centimetre positions and orbits, and makes recordings and observations with
known truth. This package has the program, its C++ library and its manual.")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ
                                                WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "soapysdr-module-all, ca-certificates")
include(CPack)
