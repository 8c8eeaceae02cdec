# What `cmake --install` and the package hold. The prefix may be chosen at install time, and nothing goes outside it.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(material ${PROJECT_SOURCE_DIR}/scripts/package)
set(made ${PROJECT_BINARY_DIR}/package)

install(TARGETS assay assay_shared assay_static)
install(FILES scanner/library/assay.h TYPE INCLUDE)

# As flags, not Requires.private, with which pkg-config would want their -dev packages for the shared library too.
set(private_flags ${LIBASSAY_FLAGS} -pthread -lm -l${CMAKE_DL_LIBS})
list(TRANSFORM CMAKE_C_IMPLICIT_LINK_DIRECTORIES PREPEND -L OUTPUT_VARIABLE needless_flags)
list(REMOVE_ITEM private_flags ${needless_flags})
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

install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs TYPE DOC PATTERN __pycache__ EXCLUDE)
install(DIRECTORY docs/policies DESTINATION ${CMAKE_INSTALL_DATADIR}/assay)

# Apart from all other programs, so that they stand in only for those who put their directory in PATH.
set(helpers ${CMAKE_INSTALL_LIBEXECDIR}/assay)
file(RELATIVE_PATH program_from_helpers ${CMAKE_INSTALL_FULL_LIBEXECDIR}/assay ${CMAKE_INSTALL_FULL_BINDIR}/assay)
foreach(stand_in jhove mediaconch sf)
  file(CREATE_LINK ../${program_from_helpers} ${made}/${stand_in} SYMBOLIC)
  install(FILES ${made}/${stand_in} DESTINATION ${helpers}/compat)
endforeach()

# The nightly audit. systemd looks in lib/, whatever the folder of libraries is called.
set(unit_folder lib/systemd/system)
configure_file(${material}/audit.in ${made}/audit @ONLY)
configure_file(${material}/write-service.cmake.in ${made}/write-service.cmake @ONLY)
install(PROGRAMS ${made}/audit DESTINATION ${helpers})
install(FILES ${material}/assay-audit.conf DESTINATION ${CMAKE_INSTALL_DATADIR}/assay)
install(FILES ${material}/assay-audit.timer DESTINATION ${unit_folder})
install(SCRIPT ${made}/write-service.cmake)

if(CMAKE_CROSSCOMPILING)
  message(STATUS "Cross-compiling: leaving out the manual page, the completions and the package, which need to run assay")
  return()
endif()

configure_file(${material}/assay.1.in ${made}/assay.1.in @ONLY)
file(GLOB generators ${material}/generate ${material}/*.awk ${material}/completion*)
add_custom_command(OUTPUT ${made}/assay.1 ${made}/assay.bash ${made}/assay.zsh
  COMMAND ${material}/generate $<TARGET_FILE:assay> ${made}
  DEPENDS assay ${generators} ${made}/assay.1.in
  VERBATIM)
add_custom_target(assay_manual ALL DEPENDS ${made}/assay.1)
install(FILES ${made}/assay.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${made}/assay.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME assay)
install(FILES ${made}/assay.zsh DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/site-functions RENAME _assay)

include(${material}/package.cmake)
