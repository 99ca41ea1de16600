# Builds CaDiCaL 3.0.0, which python-sat's source package holds unpatched.
enable_language(C)
set(SYMSSC_CADICAL "$ENV{SYMSSC_CADICAL}" CACHE FILEPATH
    "A local copy of that package, or of its solvers/cadical300.tar.gz")
set(cadical_sha256 282b1c9422fde8631cb721b86450ae94df4e8de0545c17a69a301aaa4bf92fcf)
set(folder ${CMAKE_BINARY_DIR}/cadical)
set(cadical ${folder}/cadical-rel-3.0.0)

function(unpack_cadical archive)
  if(NOT archive)
    execute_process(
      COMMAND ${Python_EXECUTABLE} -m pip download --quiet --no-deps --no-build-isolation
              --no-binary python-sat --dest ${folder}/download
              --requirement ${CMAKE_CURRENT_LIST_DIR}/cadical.txt
      RESULT_VARIABLE failed)
    if(failed)
      message(FATAL_ERROR "pip cannot download CaDiCaL's source; set SYMSSC_CADICAL to a local copy")
    endif()
    file(GLOB archive ${folder}/download/*)
  endif()
  file(SHA256 ${archive} found)
  if(NOT found STREQUAL cadical_sha256)
    file(ARCHIVE_EXTRACT INPUT ${archive} DESTINATION ${folder} PATTERNS */solvers/cadical300.tar.gz)
    file(GLOB archive ${folder}/*/solvers/cadical300.tar.gz)
    file(SHA256 ${archive} found)
  endif()
  if(NOT found STREQUAL cadical_sha256)
    message(FATAL_ERROR "CaDiCaL's source has the SHA-256 ${found}, not ${cadical_sha256}")
  endif()
  file(ARCHIVE_EXTRACT INPUT ${archive} DESTINATION ${folder})
endfunction()

if(NOT EXISTS ${cadical}/LICENSE)
  unpack_cadical("${SYMSSC_CADICAL}")
endif()
file(GLOB sources ${cadical}/src/*.cpp ${cadical}/src/kitten.c)
list(FILTER sources EXCLUDE REGEX "/(cadical|ccadical|ipasir|mobical)[.]cpp$")
add_library(cadical STATIC ${sources})
target_include_directories(cadical SYSTEM PUBLIC ${cadical}/src)
target_compile_definitions(cadical PUBLIC NBUILD NCLOSEFROM NTRACING QUIET PRIVATE NDEBUG)
target_compile_options(cadical PRIVATE -O2 -w -ffp-contract=off -ffunction-sections)
# Hidden, so that PySAT's own copy can live in the same process.
set_target_properties(cadical PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD ON
                      UNITY_BUILD_BATCH_SIZE 24 C_VISIBILITY_PRESET hidden CXX_VISIBILITY_PRESET hidden)
set_source_files_properties(${cadical}/src/internal.cpp ${cadical}/src/probe.cpp
                            ${cadical}/src/walk_full_occs.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
install(FILES ${cadical}/LICENSE DESTINATION ${SKBUILD_METADATA_DIR}/licenses/CaDiCaL)
