# The .deb, which `cmake --build build --target package` makes.
set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The assay project <assay@example.org>" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "batch validator and fixity scanner for digital archives")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "\
assay reads a collection once, and records in SQLite what each file is,
whether it is sound, its properties and checksums, and what has changed since
last time. It validates images, documents, audio and video, and verifies bags
and manifests.

This package holds the program, the library with its header, and a systemd
timer for a nightly audit, which is not enabled.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_SECTION utils)

# Data that is read at run time: the types of other files, the DTDs of HTML and XML, and who may sign for https.
# The pre-build script adds the libraries.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libmagic-mgc, w3c-sgml-lib, ca-certificates")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, sqlite3")
set(CPACK_PRE_BUILD_SCRIPTS ${material}/debian/prepare.cmake)
set(CPACK_ASSAY_PROGRAM ${PROJECT_BINARY_DIR}/assay)
set(CPACK_ASSAY_LAZY_LIBRARIES ${ASSAY_LAZY_LIBRARIES})

file(CONFIGURE OUTPUT ${made}/shlibs CONTENT "libassay ${library_major} assay (>= ${PROJECT_VERSION})\n")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA
  ${material}/debian/conffiles ${material}/debian/prerm ${material}/debian/triggers ${made}/shlibs)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
