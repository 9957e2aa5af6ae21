# The manual and the installation, tried as a user would try them.
foreach(test cookbook_test.Simulated cookbook_test.RealData install_test.Installed reference_test.Flags reference_test.Links)
  string(REPLACE "_test" "" name "manual.${test}")
  add_test(NAME ${name} COMMAND python3 -B -m unittest ${test} WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "PERIGEE_BUILD=${PROJECT_BINARY_DIR}"
                                          SKIP_REGULAR_EXPRESSION "OK \\(skipped=")
endforeach()
