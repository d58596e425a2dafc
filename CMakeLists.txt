cmake_minimum_required(VERSION 3.18...3.31)
project(eic_sat_core LANGUAGES CXX)

option(EIC_STRICT "Treat warnings as errors" OFF)
option(EIC_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS eic_sat/core/*.[ch]pp)
nanobind_add_module(_native NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})
target_compile_features(_native PRIVATE cxx_std_17)
target_link_libraries(_native PRIVATE Threads::Threads)

# The tests compare this with the sources, so that they never pass on a stale build.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sources})
foreach(source ${sources})
  file(SHA256 ${source} digest)
  string(APPEND digests ${digest})
endforeach()
string(SHA256 digest ${digests})
set_source_files_properties(eic_sat/core/bindings.cpp PROPERTIES
  COMPILE_DEFINITIONS EIC_SOURCE_DIGEST="${digest}")

if(NOT MSVC)
  target_compile_options(_native PRIVATE -Wall -Wextra -Wpedantic -Wshadow -ffp-contract=off
    $<$<BOOL:${EIC_STRICT}>:-Werror>)
endif()
if(EIC_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_options(_native PRIVATE ${sanitizers} -O1 -g1 -D_GLIBCXX_ASSERTIONS)
  target_link_options(_native PRIVATE ${sanitizers})
endif()

install(TARGETS _native LIBRARY DESTINATION eic_sat/core)
