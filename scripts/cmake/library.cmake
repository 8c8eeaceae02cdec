# libassay, shared and static. Both hold one object: what the exported functions need of the layers, with all
# other names made local.
set(version_script ${PROJECT_SOURCE_DIR}/scanner/library/libassay.map)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${version_script})
file(READ ${version_script} exported)
string(REGEX MATCHALL "assay_[a-z_]+" exported "${exported}")
list(TRANSFORM exported PREPEND --require-defined= OUTPUT_VARIABLE roots)
list(TRANSFORM exported PREPEND --keep-global-symbol= OUTPUT_VARIABLE kept)

set(library_object ${PROJECT_BINARY_DIR}/libassay.o)
add_custom_command(OUTPUT ${library_object}
  COMMAND ${CMAKE_LINKER} -r --gc-sections --force-group-allocation ${roots} -o ${library_object}
    $<TARGET_FILE:assay_scanner> $<TARGET_FILE:assay_report> $<TARGET_FILE:assay_parsers> $<TARGET_FILE:assay_io>
  COMMAND ${CMAKE_OBJCOPY} ${kept} ${library_object}
  DEPENDS assay_scanner assay_report assay_parsers assay_io ${version_script}
  VERBATIM)
# Or else make would run the command for both libraries at once.
add_custom_target(assay_library_object DEPENDS ${library_object})

add_library(assay_shared SHARED ${library_object})
add_library(assay_static STATIC ${library_object})
foreach(target assay_shared assay_static)
  add_dependencies(${target} assay_library_object)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME assay LINKER_LANGUAGE C)
  target_link_libraries(${target} PRIVATE ${LIBASSAY_LIBRARIES} Threads::Threads m ${CMAKE_DL_LIBS})
endforeach()
set_target_properties(assay_shared PROPERTIES SOVERSION 1 VERSION 1.${PROJECT_VERSION_MINOR}.${PROJECT_VERSION_PATCH}
  LINK_DEPENDS ${version_script})
# It stays loaded after dlclose(), as libxml2 leaves a destructor of its own in each thread that has used it.
target_link_options(assay_shared PRIVATE LINKER:--version-script=${version_script} LINKER:-z,nodelete)
if(NOT ASSAY_SANITIZE)
  target_link_options(assay_shared PRIVATE LINKER:--no-undefined)
endif()

# The tests build the examples as a user would. This target gives the linter their flags.
file(CONFIGURE OUTPUT include/assay.h CONTENT "#include \"${PROJECT_SOURCE_DIR}/scanner/library/assay.h\"\n")
file(GLOB example_sources CONFIGURE_DEPENDS docs/examples/*.c tests/e2e/released_*.c)
add_library(assay_examples OBJECT ${example_sources})
target_include_directories(assay_examples PRIVATE ${PROJECT_BINARY_DIR}/include)
target_compile_options(assay_examples PRIVATE ${WARNINGS})
