/* A host that runs short of memory in many ways, and holds each answer against the one that plenty gives.
 *
 *     starved_host limit|STRIDE MODULE TREE FILE...
 *
 * `limit` raises RLIMIT_AS step by step. Otherwise one of the library's own allocations fails, and in each
 * round one that comes STRIDE later. Link it with the static library and --wrap. It prints how many rounds
 * were short. */
#include "scanner/library/assay.h"

#include <errno.h>
#include <malloc.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define FILE_LIMIT 16
#define RECORD_LIMIT 8192
#define LOSS_LIMIT (2UL << 20)
#define WRONG 1
#define SHORT 2
#define FIRST_STEP 65536
#define LARGEST_ROOM (1UL << 31)

static atomic_long allocations_left = -1;

static bool fails(void)
{
    if (allocations_left-- != 0) {
        return false;
    }
    errno = ENOMEM;
    return true;
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-macro-parentheses) */
#define WRAP(name, parameters, arguments)                \
    void *__real_##name parameters;                      \
    void *__wrap_##name parameters                       \
    {                                                    \
        return fails() ? NULL : __real_##name arguments; \
    }

WRAP(malloc, (size_t size), (size))
WRAP(calloc, (size_t count, size_t size), (count, size))
WRAP(realloc, (void *block, size_t size), (block, size))
WRAP(aligned_alloc, (size_t alignment, size_t size), (alignment, size))
WRAP(strdup, (const char *text), (text))
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-macro-parentheses) */

static const char *module;
static const char *tree;
static char **files;
static int file_count;
static char expected[FILE_LIMIT][RECORD_LIMIT];
static bool is_learning;
static bool was_short;

static void expect(bool is_right, const char *what)
{
    if (!is_right) {
        fprintf(stderr, "wrong: %s\n", what);
        _exit(WRONG);
    }
}

static bool succeeds(int error)
{
    expect(error == 0 || error == ENOMEM || error == EAGAIN, strerror(error));
    was_short |= error != 0;
    return error == 0;
}

static int judge(void *count, const struct assay_result *result)
{
    int index = 0;
    while (index < file_count - 1 && strcmp(files[index], assay_result_field(result, "path")) != 0) {
        index++;
    }
    if (is_learning) {
        snprintf(expected[index], RECORD_LIMIT, "%s", assay_result_json(result));
    }
    bool has_failed = assay_result_status(result) == ASSAY_ERROR;
    expect(has_failed || strcmp(assay_result_json(result), expected[index]) == 0, assay_result_json(result));
    was_short |= has_failed;
    ++*(int *)count;
    return 0;
}

static struct assay *set_up(void)
{
    const char *const options[][2] = {
        {"module", module}, {"schemas", tree}, {"jobs", "2"}, {"deep", "yes"}, {"digest", "none"}};
    struct assay *assay = assay_create();
    bool is_ready = succeeds(assay ? 0 : ENOMEM);
    for (size_t index = 0; index < sizeof options / sizeof options[0] && is_ready; index++) {
        is_ready = succeeds(assay_set(assay, options[index][0], options[index][1], NULL, 0));
    }
    if (!is_ready) {
        assay_destroy(assay);
    }
    return is_ready ? assay : NULL;
}

static void check_and_scan(struct assay *assay)
{
    int count = 0;
    for (int index = 0; index < file_count; index++) {
        struct assay_result *result = NULL;
        if (succeeds(assay_check_path(assay, files[index], &result))) {
            judge(&count, result);
        }
        assay_result_free(result);
    }
    count = 0;
    if (succeeds(assay_scan(assay, tree, judge, &count))) {
        expect(count == file_count, "a scan succeeded without all its files");
    }
}

static void limit_to(rlim_t room)
{
    char text[64] = "";
    FILE *sizes = fopen("/proc/self/statm", "r");
    expect(sizes && fgets(text, sizeof text, sizes) && fclose(sizes) == 0, "statm");
    rlim_t used = strtoul(text, NULL, 10) * (rlim_t)getpagesize();
    expect(setrlimit(RLIMIT_AS, &(struct rlimit){used + room, RLIM_INFINITY}) == 0, "setrlimit");
}

/* In a process of its own. Once there is memory again, the same handle must work. Returns whether it was
 * short. */
static bool run_round(bool limits, long measure)
{
    pid_t child = fork();
    if (child == 0) {
        size_t in_use = mallinfo2().uordblks + mallinfo2().hblkhd;
        allocations_left = limits ? -1 : measure;
        struct assay *assay = set_up();
        if (limits) {
            limit_to((rlim_t)measure);
        }
        if (assay) {
            check_and_scan(assay);
        }
        bool has_been_short = was_short || (!limits && allocations_left < 0);
        was_short = false;
        allocations_left = -1;
        setrlimit(RLIMIT_AS, &(struct rlimit){RLIM_INFINITY, RLIM_INFINITY});
        assay = assay ? assay : set_up();
        check_and_scan(assay);
        expect(!was_short, "the handle did not recover");
        assay_destroy(assay);
        expect(mallinfo2().uordblks + mallinfo2().hblkhd < in_use + LOSS_LIMIT, "buffers were lost");
        _exit(has_been_short ? SHORT : 0);
    }
    int status = 0;
    waitpid(child, &status, 0);
    if (!WIFEXITED(status) || (WEXITSTATUS(status) != 0 && WEXITSTATUS(status) != SHORT)) {
        fprintf(stderr, "the round at %ld ended with status %#x\n", measure, (unsigned)status);
        _exit(WRONG);
    }
    return WEXITSTATUS(status) == SHORT;
}

int main(int count, char **arguments)
{
    bool limits = strcmp(arguments[1], "limit") == 0;
    module = arguments[2];
    tree = arguments[3];
    files = arguments + 4;
    file_count = count - 4;
    is_learning = true;
    struct assay *assay = set_up();
    check_and_scan(assay);
    assay_destroy(assay);
    expect(!was_short, "short of memory from the start");
    is_learning = false;

    int rounds = 0;
    for (long measure = 0; run_round(limits, measure); rounds++) {
        measure += limits ? FIRST_STEP + measure / 2 : strtol(arguments[1], NULL, 10);
        expect(measure < (long)LARGEST_ROOM, "never enough");
    }
    printf("%d\n", rounds);
    return 0;
}
