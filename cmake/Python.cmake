# The extension of the Python package, from the same objects as the program. pip builds it through pyproject.toml, and
# the tests use it in build/python/, beside links to the package's source.
set(PERIGEE_TEST_PYTHON "${PROJECT_BINARY_DIR}/peers/python/bin/python") # scripts/test makes it
if(NOT SKBUILD AND EXISTS "${PERIGEE_TEST_PYTHON}")
  set(Python_EXECUTABLE "${PERIGEE_TEST_PYTHON}")
endif()
find_package(Python 3.11 COMPONENTS Interpreter Development.Module)
if(Python_FOUND)
  find_package(pybind11 2.10 CONFIG)
endif()
if(NOT pybind11_FOUND AND SKBUILD)
  message(FATAL_ERROR "Python's headers are missing; on Debian, run: apt-get install python3-dev")
elseif(NOT pybind11_FOUND)
  message(WARNING "The Python module is not built; it needs Python 3.11 or later, python3-dev and pybind11-dev")
  return()
endif()

file(GLOB extension_sources CONFIGURE_DEPENDS apps/python/*.cpp)
Python_add_library(python_module MODULE WITH_SOABI ${extension_sources})
target_link_libraries(python_module PRIVATE apps pybind11::headers)
set_target_properties(python_module PROPERTIES OUTPUT_NAME _core CXX_VISIBILITY_PRESET hidden
                                               LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/python/perigee")
if(SKBUILD)
  install(TARGETS python_module LIBRARY DESTINATION perigee COMPONENT python)
  return()
endif()

file(GLOB package_files CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}/apps/python" apps/python/perigee/*.py*)
list(APPEND package_files perigee/_campaign perigee/py.typed)
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/python/perigee")
foreach(file IN LISTS package_files)
  file(CREATE_LINK "${PROJECT_SOURCE_DIR}/apps/python/${file}" "${PROJECT_BINARY_DIR}/python/${file}" SYMBOLIC)
endforeach()

if(EXISTS "${PERIGEE_TEST_PYTHON}")
  file(GLOB python_tests CONFIGURE_DEPENDS tests/python/test_*.py)
  foreach(file IN LISTS python_tests)
    string(REGEX REPLACE ".*/test_(.*)\\.py$" "python.\\1" name "${file}")
    add_test(NAME ${name} COMMAND "${PERIGEE_TEST_PYTHON}" -m pytest -q -p no:cacheprovider "${file}")
    # Without bytecode, each process of a campaign would take seconds to import Dask.
    set_property(TEST ${name} PROPERTY ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python" PYTHONDONTWRITEBYTECODE=
                                                   "PERIGEE_PROGRAM=${PROJECT_BINARY_DIR}/bin/perigee")
  endforeach()
endif()
