# pip cannot install system packages and buries CMake's errors, so this names all that are missing at once.
set(missing)
foreach(pair IN ITEMS archive.h=libarchive-dev boost/asio.hpp=libboost-dev CLI/CLI.hpp=libcli11-dev
                      eigen3/Eigen/Core=libeigen3-dev erfa.h=liberfa-dev fftw3.h=libfftw3-dev fmt/core.h=libfmt-dev
                      hwy/highway.h=libhwy-dev pugixml.hpp=libpugixml-dev SoapySDR/Device.hpp=libsoapysdr-dev
                      openssl/ssl.h=libssl-dev oneapi/tbb.h=libtbb-dev toml++/toml.h=libtomlplusplus-dev
                      nettle/sha2.h=nettle-dev nlohmann/json.hpp=nlohmann-json3-dev)
  string(REPLACE "=" ";" pair "${pair}")
  list(POP_FRONT pair header package)
  unset(found)
  find_file(found "${header}" NO_CACHE)
  if(NOT found)
    list(APPEND missing ${package})
  endif()
endforeach()
find_path(DYGRAPHS_DIR dygraph.min.js PATHS /usr/share /usr/local/share PATH_SUFFIXES javascript/dygraphs)
if(NOT DYGRAPHS_DIR)
  list(APPEND missing libjs-dygraphs)
endif()
find_package(PkgConfig QUIET)
if(NOT PKG_CONFIG_FOUND)
  list(APPEND missing pkg-config)
endif()
if(missing)
  list(JOIN missing " " missing)
  message(FATAL_ERROR "Perigee is compiled against system libraries, and some are missing. On Debian, run:\n"
                      "  apt-get install ${missing}\n"
                      "Elsewhere install their equivalents, and name any unusual place in CMAKE_PREFIX_PATH.")
endif()
