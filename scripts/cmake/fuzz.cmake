# The libFuzzer targets, all in one program, which scripts/fuzz builds.
if(ASSAY_SANITIZE MATCHES fuzzer)
  file(GLOB fuzz_sources CONFIGURE_DEPENDS tests/fuzz/*.c)
  add_executable(fuzz ${fuzz_sources} tests/support/chunked.c)
  target_compile_options(fuzz PRIVATE -Wall -Wextra)
  target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
  target_link_libraries(fuzz PRIVATE assay_scanner)
endif()
