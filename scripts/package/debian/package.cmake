# The .deb's own settings.
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "${description}")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_SECTION utils)

# Data that is read at run time: the types of other files, the DTDs of HTML and XML, and who may sign for https.
# The pre-build script adds the libraries.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libmagic-mgc, w3c-sgml-lib, ca-certificates")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, sqlite3")
set(CPACK_ASSAY_PROGRAM ${PROJECT_BINARY_DIR}/assay)
set(CPACK_ASSAY_LAZY_LIBRARIES ${ASSAY_LAZY_LIBRARIES})

file(CONFIGURE OUTPUT ${made}/shlibs CONTENT "libassay ${library_major} assay (>= ${PROJECT_VERSION})\n")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA
  ${material}/debian/conffiles ${material}/debian/prerm ${material}/debian/triggers ${made}/shlibs)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
