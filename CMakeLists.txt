cmake_minimum_required(VERSION 3.20)
project(assay VERSION 0.1.0 LANGUAGES C)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "" FORCE)
endif()
# Line tables only: enough for profiles and backtraces, and much quicker to compile.
set(CMAKE_C_FLAGS_RELWITHDEBINFO "-O2 -g1")

set(ASSAY_SANITIZE "" CACHE STRING "Sanitizers to build with: address,undefined or thread")
option(ASSAY_TESTS "Build the unit tests (needs Criterion)" OFF)
option(ASSAY_WERROR "Treat compiler warnings in the source as errors" OFF)

if(CMAKE_C_COMPILER_ID STREQUAL GNU AND CMAKE_C_COMPILER_VERSION VERSION_LESS 11)
  message(FATAL_ERROR "assay needs GCC 11 or later, and this is ${CMAKE_C_COMPILER_VERSION}")
endif()
include(scripts/cmake/libraries.cmake)

add_compile_definitions(_GNU_SOURCE _FILE_OFFSET_BITS=64 ASSAY_VERSION="${PROJECT_VERSION}")
include_directories(${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
# The program and the library are made of the same objects, and each keeps only what it uses.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
add_compile_options(-fstack-protector-strong -ffunction-sections -fdata-sections)
add_link_options(-Wl,--as-needed,--gc-sections,-z,relro,-z,now)
if(ASSAY_SANITIZE)
  add_compile_options(-O1 -fsanitize=${ASSAY_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  # The tests start thousands of processes, each of which would relocate the sanitizers' large tables.
  add_link_options(-fsanitize=${ASSAY_SANITIZE} $<$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>:-no-pie>)
endif()

if(ASSAY_SANITIZE)
  # Unrolled, these kernels would each take minutes to instrument. What they read is settled in lanes.c.
  set_source_files_properties(io/digest/md5.c io/digest/sha1.c io/digest/sha256.c io/digest/sha512.c
    PROPERTIES COMPILE_OPTIONS -fno-sanitize=all)
endif()

set(WARNINGS -Wall -Wextra -Wshadow -Wformat=2 -Wstrict-prototypes -Wmissing-prototypes -Wvla
  $<$<BOOL:${ASSAY_WERROR}>:-Werror>)
if(NOT ASSAY_SANITIZE)
  # With a sanitizer, GCC warns of conversions in the code that it adds itself.
  list(APPEND WARNINGS -Wconversion)
endif()

# A layer is a static library of every .c file in its folder.
function(add_layer folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.c)
  list(FILTER sources EXCLUDE REGEX "/scanner/cli/")
  add_library(assay_${folder} STATIC ${sources})
  target_compile_options(assay_${folder} PRIVATE ${WARNINGS})
  target_link_libraries(assay_${folder} PUBLIC ${ARGN} ${LIBRARIES_${folder}})
endfunction()

add_layer(io Threads::Threads m)
add_layer(parsers assay_io)
add_layer(report assay_parsers)
add_layer(scanner assay_report)

# libxml2 deprecates more of its parser's fields with each release, but offers no other way to bound its memory.
file(GLOB xml_sources CONFIGURE_DEPENDS parsers/formats/xml/*.c parsers/shared/libxml2/*.c
  tests/scanner/library/host_test.c)
set_source_files_properties(${xml_sources} PROPERTIES COMPILE_OPTIONS -Wno-deprecated-declarations)

# The registry: in a folder NAME of the parsers, module.c defines NAME_module, rules.c NAME_rule_table, and
# properties.c NAME_property_table.
foreach(kind module rules properties)
  file(GLOB files CONFIGURE_DEPENDS parsers/*/*/${kind}.c)
  list(TRANSFORM files REPLACE ".*/(.*)/${kind}.c" "X(\\1)")
  list(SORT files)
  list(JOIN files " " REGISTRY_${kind})
endforeach()
file(CONFIGURE OUTPUT registry_entries.h CONTENT
  "#define FOR_EACH_MODULE(X) ${REGISTRY_module}\n#define FOR_EACH_RULE_TABLE(X) ${REGISTRY_rules}\n\
#define FOR_EACH_PROPERTY_TABLE(X) ${REGISTRY_properties}\n")

# Makes a file of the source tree available to C as the initialiser of a string: report/a.sql as report/a.sql.inc.
function(embed path)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
  file(READ ${path} digits HEX)
  string(REGEX REPLACE "(..)" "'\\\\x\\1'," characters "${digits}")
  file(CONFIGURE OUTPUT ${path}.inc CONTENT "${characters}0\n")
endfunction()

file(GLOB_RECURSE assets CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
  report/*.sql report/*.html report/*.css report/*.js)
foreach(asset ${assets})
  embed(${asset})
endforeach()

file(GLOB cli_sources CONFIGURE_DEPENDS scanner/cli/*.c)
add_executable(assay ${cli_sources})
target_compile_options(assay PRIVATE ${WARNINGS})
if(NOT ASSAY_SANITIZE)
  # Ahead of libc, so that it replaces malloc. The sanitizers bring their own.
  find_library(MIMALLOC mimalloc)
  if(MIMALLOC)
    target_link_libraries(assay PRIVATE -Wl,--push-state,--no-as-needed ${MIMALLOC} -Wl,--pop-state)
  else()
    message(STATUS "mimalloc was not found, so the program uses the C library's malloc")
  endif()
endif()
target_link_libraries(assay PRIVATE assay_scanner)

include(scripts/cmake/lazy.cmake)
include(scripts/cmake/library.cmake)
include(scripts/cmake/install.cmake)
include(scripts/cmake/fuzz.cmake)

if(ASSAY_TESTS)
  pkg_check_modules(CRITERION REQUIRED IMPORTED_TARGET criterion)
  file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS tests/*.c)
  list(FILTER test_sources EXCLUDE REGEX "/tests/(e2e|fuzz|tsan)/")
  add_executable(unit_tests ${test_sources})
  target_compile_options(unit_tests PRIVATE -O0 -Wall -Wextra)
  target_compile_definitions(unit_tests PRIVATE SHARED_FOLDER="${PROJECT_SOURCE_DIR}/../shared")
  target_link_libraries(unit_tests PRIVATE assay_scanner PkgConfig::CRITERION)
  if(ASSAY_SANITIZE AND CMAKE_C_COMPILER_ID STREQUAL GNU)
    target_link_options(unit_tests PRIVATE -static-libasan -static-libubsan) # Each test starts quicker.
  endif()

  # The tests of the pool and the pipeline alone, which is all that ThreadSanitizer needs built.
  file(GLOB thread_sources CONFIGURE_DEPENDS tests/scanner/engine/p*_test.c tests/scanner/library/library_test.c
    tests/tsan/*.c)
  add_executable(thread_tests EXCLUDE_FROM_ALL ${thread_sources} tests/support/bytes.c tests/support/rule_log.c
    tests/support/scratch.c)
  target_include_directories(thread_tests PRIVATE tests/tsan)
  set_target_properties(thread_tests PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  target_compile_definitions(thread_tests PRIVATE SHARED_FOLDER="${PROJECT_SOURCE_DIR}/../shared")
  target_link_libraries(thread_tests PRIVATE assay_scanner)
endif()
