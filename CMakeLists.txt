cmake_minimum_required(VERSION 3.18...3.31)
project(symssc LANGUAGES CXX)

option(SYMSSC_WERROR "Treat compiler warnings as errors" OFF)
option(SYMSSC_SANITIZE "Build with assertions, AddressSanitizer and UBSan" OFF)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
include(cmake/cadical.cmake)

function(add_kernel name)
  nanobind_add_module(${name} NOMINSIZE NB_SUPPRESS_WARNINGS ${ARGN})
  target_include_directories(${name} PRIVATE symssc/kernel)
  # Most of the time goes into headers, so several files are compiled as one.
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 14)
  target_compile_options(${name} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wconversion
                         -Wno-sign-conversion -ffp-contract=off)
  if(SYMSSC_WERROR)
    target_compile_options(${name} PRIVATE -Werror)
  endif()
  if(SYMSSC_SANITIZE)
    set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
    # Optimising the instrumented code takes several times as long as the fuzz tests run.
    target_compile_options(${name} PRIVATE ${sanitizers} -O0 -g1 -UNDEBUG -D_GLIBCXX_ASSERTIONS)
    target_link_options(${name} PRIVATE ${sanitizers})
  endif()
  install(TARGETS ${name} LIBRARY DESTINATION symssc)
endfunction()

# The checker shares no code with the search. The export follows a certificate on its database.
file(GLOB_RECURSE search CONFIGURE_DEPENDS symssc/kernel/*.cpp)
file(GLOB checker CONFIGURE_DEPENDS symssc/kernel/checker/*.cpp)
file(GLOB export CONFIGURE_DEPENDS symssc/kernel/export/*.cpp)
list(REMOVE_ITEM search ${checker} ${export})
set(database ${checker})
list(FILTER database INCLUDE REGEX "/(constraints|database|linear|marking|propagation)[.]cpp$")
add_kernel(_kernel ${search})
target_link_libraries(_kernel PRIVATE cadical)
set_source_files_properties(symssc/kernel/cadical/internals.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
add_kernel(_checker_kernel ${checker})
add_kernel(_export_kernel ${export} ${database})
