# What the .deb and the RPM share. `cmake --build build --target package` makes the one that suits this system, and
# `cpack -G DEB` or `cpack -G RPM` in the build folder makes either.
if(EXISTS /etc/debian_version)
  set(CPACK_GENERATOR DEB)
else()
  set(CPACK_GENERATOR RPM)
endif()
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The assay project <assay@example.org>" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "batch validator and fixity scanner for digital archives")
set(description "\
assay reads a collection once, and records in SQLite what each file is,
whether it is sound, its properties and checksums, and what has changed since
last time. It validates images, documents, audio and video, and verifies bags
and manifests.

This package holds the program, the library with its header, and a systemd
timer for a nightly audit, which is not enabled.")
set(CPACK_PRE_BUILD_SCRIPTS ${material}/prepare.cmake)

include(${material}/debian/package.cmake)
include(${material}/rpm/package.cmake)
include(CPack)
