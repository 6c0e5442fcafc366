cmake_minimum_required(VERSION 3.18...4.0)
project(extremal LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(EXTREMAL_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(Threads REQUIRED)
execute_process(COMMAND "${Python_EXECUTABLE}" -m nanobind --cmake_dir
                OUTPUT_STRIP_TRAILING_WHITESPACE OUTPUT_VARIABLE nanobind_ROOT)
find_package(nanobind CONFIG REQUIRED)
include(cmake/gmp.cmake)

if(EXTREMAL_SANITIZE)
  add_compile_options(-fsanitize=${EXTREMAL_SANITIZE} -fno-sanitize-recover=all -g1)
  set(CMAKE_CXX_FLAGS_RELEASE -O1)
  add_link_options(-fsanitize=${EXTREMAL_SANITIZE})
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS cpp/*.cpp)
file(GLOB bindings CONFIGURE_DEPENDS cpp/bindings/*.cpp)
nanobind_add_module(_core NOMINSIZE NOSTRIP ${sources})
target_include_directories(_core PRIVATE cpp)
target_link_libraries(_core PRIVATE gmp::gmp Threads::Threads)
# Error bounds assume that each floating-point operation rounds as written.
target_compile_options(_core PRIVATE -Wall -Wextra -Wno-psabi -ffp-contract=off -fno-math-errno)
# The bindings hold no inner loop, and compile much faster this way.
set_source_files_properties(${bindings} PROPERTIES COMPILE_OPTIONS -O1)
# Parsing these takes a third of a cold build. ccache, which saves more, does not work with them.
if(NOT CMAKE_CXX_COMPILER_LAUNCHER)
  target_precompile_headers(
    _core PRIVATE <algorithm> <array> <atomic> <bit> <chrono> <cmath> <functional> <map> <memory>
    <mutex> <numeric> <optional> <random> <set> <span> <stdexcept> <string> <vector>)
endif()
install(TARGETS _core LIBRARY DESTINATION extremal)
