/* The few macros of Criterion that the thread tests use. Criterion itself cannot start under ThreadSanitizer,
 * which does not let it map its shared arena. Any failure ends the test. */
#ifndef ASSAY_TESTS_TSAN_CRITERION_H
#define ASSAY_TESTS_TSAN_CRITERION_H

#include <stdbool.h>
#include <stdlib.h>

void register_test(const char *name, void (*body)(void));
_Noreturn void fail_test(const char *file, int line, const char *condition);

#define Test(suite, name)                                          \
    static void name(void);                                        \
    __attribute__((constructor)) static void register_##name(void) \
    {                                                              \
        register_test(#suite "::" #name, name);                    \
    }                                                              \
    static void name(void)

#define cr_assert(condition, ...) ((condition) ? (void)0 : fail_test(__FILE__, __LINE__, #condition))
#define cr_assert_eq(actual, expected, ...) cr_assert((actual) == (expected))
#define cr_assert_not_null(pointer, ...) cr_assert((pointer) != NULL)
#define cr_assert_fail(...) fail_test(__FILE__, __LINE__, #__VA_ARGS__)
#define cr_expect cr_assert
#define cr_expect_eq cr_assert_eq
#define cr_skip_test cr_assert_fail

#endif
