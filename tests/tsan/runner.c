/* Runs each registered test in a process of its own. */
#include "tests/tsan/criterion/criterion.h"

#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#define TEST_LIMIT 64

static struct {
    const char *name;
    void (*body)(void);
} tests[TEST_LIMIT];
static size_t test_count;

void register_test(const char *name, void (*body)(void))
{
    cr_assert(test_count < TEST_LIMIT);
    tests[test_count].name = name;
    tests[test_count++].body = body;
}

void fail_test(const char *file, int line, const char *condition)
{
    fprintf(stderr, "%s:%d: failed: %s\n", file, line, condition);
    exit(EXIT_FAILURE);
}

int main(void)
{
    size_t failed = 0;
    for (size_t index = 0; index < test_count; index++) {
        pid_t child = fork();
        if (child == 0) {
            tests[index].body();
            exit(EXIT_SUCCESS);
        }
        int status = 0;
        if (child < 0 || waitpid(child, &status, 0) != child || status != 0) {
            fprintf(stderr, "FAILED %s\n", tests[index].name);
            failed++;
        }
    }
    printf("%zu passed, %zu failed\n", test_count - failed, failed);
    return failed || !test_count ? EXIT_FAILURE : EXIT_SUCCESS;
}
