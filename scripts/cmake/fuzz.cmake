# The libFuzzer targets, which scripts/fuzz builds.
if(ASSAY_SANITIZE MATCHES fuzzer)
  add_executable(fuzz_module tests/fuzz/module.c tests/support/chunked.c)
  target_link_options(fuzz_module PRIVATE -fsanitize=fuzzer)
  target_link_libraries(fuzz_module PRIVATE assay_report)
endif()
