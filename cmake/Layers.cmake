# perigee_layer(<folder> [USES <layers>] [LIBRARIES <targets>]) makes a library of the folder. Its build fails if one of
# its files includes a header from a layer that is not listed.
function(perigee_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "USES;LIBRARIES")
  file(GLOB_RECURSE files CONFIGURE_DEPENDS "${name}/*.cpp" "${name}/*.hpp")

  set(check "${PROJECT_SOURCE_DIR}/cmake/CheckLayer.cmake")
  set(stamp "${PROJECT_BINARY_DIR}/${name}.layer-checked")
  add_custom_command(
    OUTPUT "${stamp}"
    COMMAND "${CMAKE_COMMAND}" "-DFOLDER=${PROJECT_SOURCE_DIR}/${name}" "-DUSES=${arg_USES}" -P "${check}"
    COMMAND "${CMAKE_COMMAND}" -E touch "${stamp}"
    DEPENDS ${files} "${check}"
    COMMENT "Checking the includes of ${name}/"
    VERBATIM)

  add_library(${name} STATIC ${files} "${stamp}")
  set_target_properties(${name} PROPERTIES OUTPUT_NAME perigee_${name} LINKER_LANGUAGE CXX)
  target_precompile_headers(${name} PRIVATE ${PERIGEE_COMMON_HEADERS})
  target_include_directories(${name} PUBLIC "${PROJECT_SOURCE_DIR}")
  target_link_libraries(${name} PUBLIC ${arg_USES} ${arg_LIBRARIES})
endfunction()
