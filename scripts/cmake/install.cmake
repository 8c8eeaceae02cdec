# What `cmake --install` and the package hold. No installed file names the prefix, so it may be chosen at install time.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(material ${PROJECT_SOURCE_DIR}/scripts/package)
set(made ${PROJECT_BINARY_DIR}/package)

install(TARGETS assay assay_shared assay_static)
install(FILES scanner/assay.h TYPE INCLUDE)

# As flags, not Requires.private, with which pkg-config would want their -dev packages for the shared library too.
set(private_flags ${LIBRARY_LDFLAGS} -pthread -lm -l${CMAKE_DL_LIBS})
list(JOIN private_flags " " private_flags_text)
file(RELATIVE_PATH pkgconfig_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
string(REGEX REPLACE "/$" "" pkgconfig_to_prefix ${pkgconfig_to_prefix})
set(pkgconfig_prefix [[${prefix}]])
cmake_path(APPEND pkgconfig_prefix ${CMAKE_INSTALL_LIBDIR} OUTPUT_VARIABLE pkgconfig_libdir)
cmake_path(APPEND pkgconfig_prefix ${CMAKE_INSTALL_INCLUDEDIR} OUTPUT_VARIABLE pkgconfig_includedir)
configure_file(${material}/assay.pc.in ${made}/assay.pc @ONLY)
install(FILES ${made}/assay.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

get_target_property(library_major assay_shared SOVERSION)
configure_package_config_file(${material}/assay-config.cmake.in ${made}/assay-config.cmake
  INSTALL_DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/assay PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR
  NO_SET_AND_CHECK_MACRO)
write_basic_package_version_file(${made}/assay-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${made}/assay-config.cmake ${made}/assay-config-version.cmake
  DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/assay)
