# Finds the libraries of scripts/libraries.txt, and sorts them into these lists:
#   LIBRARIES_io, LIBRARIES_parsers...   the targets that each layer links
#   LIBASSAY_LIBRARIES, LIBASSAY_FLAGS   those that libassay links, as targets and as the linker's flags
#   LAZY_LIBRARY_PATHS                   the files that the program may load at their first call
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

set(table ${PROJECT_SOURCE_DIR}/scripts/libraries.txt)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${table})
file(STRINGS ${table} rows REGEX "^[a-z]")
foreach(row ${rows})
  separate_arguments(row UNIX_COMMAND ${row})
  list(POP_FRONT row layer package minimum users loading)
  if(package STREQUAL bzip2)
    # Debian and conda-forge give it no file for pkg-config.
    find_package(BZip2 ${minimum} REQUIRED)
    add_library(PkgConfig::bzip2 INTERFACE IMPORTED)
    target_link_libraries(PkgConfig::bzip2 INTERFACE BZip2::BZip2)
    set(bzip2_LDFLAGS -lbz2)
    set(bzip2_LINK_LIBRARIES ${BZIP2_LIBRARY_RELEASE})
  else()
    pkg_check_modules(${package} REQUIRED IMPORTED_TARGET ${package}>=${minimum})
  endif()
  list(APPEND LIBRARIES_${layer} PkgConfig::${package})
  if(users STREQUAL all)
    list(APPEND LIBASSAY_LIBRARIES PkgConfig::${package})
    list(APPEND LIBASSAY_FLAGS ${${package}_LDFLAGS})
  endif()
  if(loading STREQUAL lazily)
    list(GET ${package}_LINK_LIBRARIES 0 path)
    list(APPEND LAZY_LIBRARY_PATHS ${path})
  endif()
endforeach()
list(REMOVE_DUPLICATES LIBASSAY_FLAGS)
