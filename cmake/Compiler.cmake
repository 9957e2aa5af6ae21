# Language, optimisation and warnings. There is no -march: Highway picks the instruction set at run time.
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

find_program(CCACHE ccache)
if(CCACHE)
  # Without this ccache passes over every file that uses a precompiled header.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_SLOPPINESS=pch_defines,time_macros "${CCACHE}")
endif()

# Parsing these would take most files longer than their own code does.
set(PERIGEE_COMMON_HEADERS <algorithm> <array> <chrono> <cmath> <complex> <deque> <filesystem> <functional> <map>
                           <memory> <numeric> <optional> <set> <span> <string> <variant> <vector> <fmt/core.h>)

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                    -Wno-missing-field-initializers)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # Without it every complex product is followed by a test for infinities.
  add_compile_options(-fcx-limited-range)
endif()
if(PERIGEE_WERROR)
  add_compile_options(-Werror)
endif()
