# The RPM's own settings.
set(CPACK_RPM_FILE_NAME RPM-DEFAULT)
set(CPACK_RPM_PACKAGE_DESCRIPTION "${description}")
set(CPACK_RPM_PACKAGE_LICENSE "MPL-2.0 OR GPL-3.0-or-later")
set(CPACK_RPM_PACKAGE_GROUP Applications/Archiving)
set(CPACK_RPM_PACKAGE_VENDOR ${CPACK_PACKAGE_CONTACT})
set(CPACK_RPM_PACKAGE_RELOCATABLE OFF)
set(CPACK_RPM_SPEC_MORE_DEFINE "%define _build_id_links none")

# rpmbuild finds the libraries that are linked, but not those that the program loads at their first call.
list(TRANSFORM ASSAY_LAZY_SONAMES APPEND "()(64bit)" OUTPUT_VARIABLE requirements)
list(APPEND requirements ca-certificates)
list(JOIN requirements ", " CPACK_RPM_PACKAGE_REQUIRES)
set(CPACK_RPM_PACKAGE_SUGGESTS "bash-completion, sqlite, xhtml1-dtds")

set(CPACK_RPM_USER_FILELIST "%config(noreplace) /etc/assay-audit.conf")
set(CPACK_RPM_PRE_UNINSTALL_SCRIPT_FILE ${material}/rpm/preun)

# The folders that belong to other packages.
set(CPACK_RPM_EXCLUDE_FROM_AUTO_FILELIST_ADDITION ${CMAKE_INSTALL_LIBDIR} ${CMAKE_INSTALL_LIBDIR}/cmake
  ${CMAKE_INSTALL_LIBDIR}/pkgconfig lib/systemd lib/systemd/system libexec share/bash-completion
  share/bash-completion/completions share/man share/man/man1 share/zsh share/zsh/site-functions)
list(TRANSFORM CPACK_RPM_EXCLUDE_FROM_AUTO_FILELIST_ADDITION PREPEND /usr/)
