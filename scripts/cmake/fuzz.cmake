# The libFuzzer targets, all in one program, which scripts/fuzz builds.
if(ASSAY_SANITIZE MATCHES fuzzer)
  # Of the report layer, only the folders that the targets reach.
  file(GLOB fuzz_report_sources CONFIGURE_DEPENDS report/*.c report/manifest/*.c report/policy/*.c)
  add_library(fuzz_report STATIC EXCLUDE_FROM_ALL ${fuzz_report_sources})
  target_link_libraries(fuzz_report PUBLIC assay_parsers PkgConfig::REPORT)

  file(GLOB fuzz_sources CONFIGURE_DEPENDS tests/fuzz/*.c)
  add_executable(fuzz ${fuzz_sources} tests/support/chunked.c)
  target_compile_options(fuzz PRIVATE -Wall -Wextra)
  target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
  target_link_libraries(fuzz PRIVATE fuzz_report)
endif()
