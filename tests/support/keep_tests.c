/* Criterion finds tests by the name of their section, to which no code refers. Without this reference, a
 * linker that drops unused sections leaves a program that passes, with no test in it. */
extern char tests_start[] __asm__("__start_cr_tst");

__attribute__((used, retain)) static char *const kept = tests_start;
