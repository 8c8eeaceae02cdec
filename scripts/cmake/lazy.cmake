# Loading all its libraries would take the program several times as long as checking a small file. So on x86-64 it calls
# these through stubs (scanner/cli/lazy.h), which load each at its first use. libassay links them in the usual way.
set(ASSAY_LAZY_LIBRARIES "")
set(ASSAY_LAZY_SONAMES "")
if(NOT CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64 OR NOT CMAKE_SIZEOF_VOID_P EQUAL 8)
  return()
endif()

enable_language(ASM)
set(stubs "#include \"scanner/cli/lazy.h\"\nlazy_binder\n")
foreach(path ${LAZY_LIBRARY_PATHS})
  if(NOT path MATCHES "\\.so$")
    continue()
  endif()
  execute_process(COMMAND ${CMAKE_OBJDUMP} --private-headers --dynamic-syms ${path}
    OUTPUT_VARIABLE listing COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCH "SONAME +([^\n]+)" soname "${listing}")
  string(APPEND stubs "lazy_library ${CMAKE_MATCH_1}\n")
  list(APPEND ASSAY_LAZY_SONAMES ${CMAKE_MATCH_1})
  # Every function gets a stub, and the linker drops those that are not called.
  string(REGEX MATCHALL "DF \\.text[^\n(]+\n" functions "${listing}")
  list(TRANSFORM functions REPLACE ".* ([^ ]+)$" "lazy_function \\1")
  # Our JSON writer has these names too. We only read with Jansson, and so never call its own.
  list(FILTER functions EXCLUDE REGEX " json_(integer|null|real|string)\n")
  list(JOIN functions "" functions)
  string(APPEND stubs "${functions}")
  list(APPEND ASSAY_LAZY_LIBRARIES ${path})
endforeach()
file(CONFIGURE OUTPUT lazy_stubs.S CONTENT "${stubs}")
target_sources(assay PRIVATE ${PROJECT_BINARY_DIR}/lazy_stubs.S)
target_compile_definitions(assay PRIVATE ASSAY_LOADS_LAZILY)
set_source_files_properties(${PROJECT_BINARY_DIR}/lazy_stubs.S PROPERTIES COMPILE_OPTIONS -g0)
