# perigee_layer(<folder> [USES <layers>] [LIBRARIES <targets>] [WITHOUT <regex>]) makes a library of the folder. Its
# build fails if one of its files includes a header from a layer that is not listed.
function(perigee_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "WITHOUT" "USES;LIBRARIES")
  file(GLOB_RECURSE files CONFIGURE_DEPENDS "${name}/*.cpp" "${name}/*.hpp")
  if(arg_WITHOUT)
    list(FILTER files EXCLUDE REGEX "/${name}/(${arg_WITHOUT})[^/]*$")
  endif()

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
  # The program, the installed library and the Python module are linked from the same objects.
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden
                                           VISIBILITY_INLINES_HIDDEN ON)
  # Nothing reads errno or the exception flags after arithmetic, and no result changes.
  target_compile_options(${name} PRIVATE -fno-math-errno -fno-trapping-math)
  target_precompile_headers(${name} PRIVATE ${PERIGEE_COMMON_HEADERS})
  target_include_directories(${name} PUBLIC "${PROJECT_SOURCE_DIR}")
  target_link_libraries(${name} PUBLIC ${arg_USES} ${arg_LIBRARIES})
endfunction()
