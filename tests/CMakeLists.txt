find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_link_libraries(test_support PUBLIC core GTest::gmock)

# One test program for each folder, linked only to what that folder tests.
function(perigee_tests folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${folder}/*.cpp")
  if(sources)
    add_executable(${folder}_tests ${sources})
    target_link_libraries(${folder}_tests PRIVATE ${ARGN} test_support GTest::gmock_main)
    target_compile_options(${folder}_tests PRIVATE -O1) # GoogleTest's macros are slow to optimise
    target_precompile_headers(${folder}_tests PRIVATE ${PERIGEE_COMMON_HEADERS} <gmock/gmock.h>)
    gtest_discover_tests(${folder}_tests TEST_PREFIX "${folder}." DISCOVERY_MODE PRE_TEST)
  endif()
endfunction()

foreach(layer core dsp nav sdr sim)
  perigee_tests(${layer} ${layer})
endforeach()
set_property(SOURCE sim/scenario_test.cpp PROPERTY COMPILE_DEFINITIONS
                                                   PERIGEE_SCENARIOS="${PROJECT_SOURCE_DIR}/data/scenarios")

# A radio that plays recordings, for the real SoapySDR library to load. It lies alone in its folder.
add_library(playback MODULE radio/playback.cpp radio/tape.cpp)
target_include_directories(playback PRIVATE "${PROJECT_SOURCE_DIR}")
target_link_libraries(playback PRIVATE PkgConfig::soapysdr)
set_target_properties(playback PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/radio")
set_property(SOURCE support/radio.cpp PROPERTY COMPILE_DEFINITIONS PERIGEE_RADIO_FOLDER="${PROJECT_BINARY_DIR}/radio")
add_dependencies(sdr_tests playback)

perigee_tests(system $<LINK_ONLY:apps> sdr sim)
add_dependencies(system_tests perigee playback)
target_compile_definitions(system_tests PRIVATE PERIGEE_PROGRAM="$<TARGET_FILE:perigee>"
                                                PERIGEE_SCENARIOS="${PROJECT_SOURCE_DIR}/data/scenarios")

perigee_tests(api library)
add_subdirectory(manual)

add_test(NAME layering.RefusesAForbiddenInclude
         COMMAND "${CMAKE_COMMAND}" "-DFOLDER=${PROJECT_SOURCE_DIR}/sdr" "-DUSES=core"
                 -P "${PROJECT_SOURCE_DIR}/cmake/CheckLayer.cmake")
set_tests_properties(layering.RefusesAForbiddenInclude PROPERTIES PASS_REGULAR_EXPRESSION "breaks[ \n]+the[ \n]+layering")

# What scripts/bench needs beside the program.
find_package(benchmark REQUIRED)
add_library(without_avx512 MODULE bench/without_avx512.cpp)
target_link_libraries(without_avx512 PRIVATE hwy::hwy)
set_target_properties(without_avx512 PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
add_executable(kernels bench/kernels.cpp)
target_link_libraries(kernels PRIVATE dsp benchmark::benchmark)
set_target_properties(kernels PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
add_custom_target(bench DEPENDS perigee kernels playback without_avx512)
