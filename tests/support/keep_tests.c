/* Criterion finds tests and suites by the names of their sections, to which no code refers. Without these
 * references, a linker that drops unused sections leaves a program that passes, with no test in it. */
extern char tests_start[] __asm__("__start_cr_tst");
extern char suites_start[] __asm__("__start_cr_sts");

__attribute__((used, retain)) static char *const kept[] = {tests_start, suites_start};
