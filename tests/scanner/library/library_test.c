/* One handle, and two, under many threads. */
#include "scanner/library/assay.h"
#include "tests/support/scratch.h"

#include <criterion/criterion.h>
#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>

#define KINDS 4
#define THREADS 4
#define ROUNDS 10
#define MORE_THAN_ARE_QUEUED 700

static const char *const contents[KINDS] = {
    "Dear Sir,\n",
    "<?xml version=\"1.0\"?><!DOCTYPE a [<!ELEMENT a EMPTY>]><a>text</a>",
    "\xFF\xD8\xFF\xFE\xFF\xFF",
    "\1\2\3\4\5\6",
};
static const enum assay_status statuses[KINDS] = {ASSAY_VALID, ASSAY_INVALID, ASSAY_MALFORMED,
                                                  ASSAY_UNCHECKED};

static const char *make_tree(size_t files)
{
    for (size_t index = 0; index < files; index++) {
        char name[64];
        snprintf(name, sizeof name, "tree/%zu/%zu", index % 5, index);
        scratch_write(name, span_of_string(contents[index % KINDS]));
    }
    return scratch_path("tree");
}

struct user {
    struct assay *assay;
    const char *tree;
    const char *digest;       /* that its handle computes */
    const char *other_digest; /* that the other handle does */
    pthread_t thread;
    size_t right;
    size_t calls;
    int error;
    sem_t has_begun;
    sem_t may_go_on;
};

static int count_right(void *self, const struct assay_result *result)
{
    struct user *user = self;
    size_t number = strtoul(strrchr(assay_result_field(result, "path"), '/') + 1, NULL, 10);
    user->right += assay_result_status(result) == statuses[number % KINDS] &&
                   assay_result_digest(result, user->digest) &&
                   !assay_result_digest(result, user->other_digest);
    return 0;
}

static void *check_and_scan(void *self)
{
    struct user *user = self;
    for (size_t index = 0; index < (size_t)ROUNDS * KINDS; index++) {
        const char *content = contents[index % KINDS];
        char name[32];
        snprintf(name, sizeof name, "/%zu", index);
        struct assay_result *result = NULL;
        if (assay_check_buffer(user->assay, content, strlen(content), name, &result) == 0) {
            count_right(user, result);
        }
        assay_result_free(result);
    }
    user->error = assay_scan(user->assay, user->tree, count_right, user);
    return NULL;
}

static struct assay *handle_with(const char *digest)
{
    struct assay *assay = assay_create();
    cr_assert_eq(assay_set(assay, "digest", digest, NULL, 0), 0);
    cr_assert_eq(assay_set(assay, "jobs", "3", NULL, 0), 0);
    return assay;
}

Test(library_threads, threads_share_a_handle_and_two_handles_share_nothing)
{
    const char *tree = make_tree((size_t)ROUNDS * KINDS);
    const char *const digests[] = {"md5", "sha1"};
    struct assay *handles[] = {handle_with(digests[0]), handle_with(digests[1])};
    struct user users[THREADS];
    for (size_t index = 0; index < THREADS; index++) {
        users[index] = (struct user){.assay = handles[index % 2],
                                     .tree = tree,
                                     .digest = digests[index % 2],
                                     .other_digest = digests[1 - index % 2]};
        cr_assert_eq(pthread_create(&users[index].thread, NULL, check_and_scan, &users[index]), 0);
    }
    for (size_t index = 0; index < THREADS; index++) {
        pthread_join(users[index].thread, NULL);
        cr_assert_eq(users[index].error, 0);
        cr_assert_eq(users[index].right, (size_t)2 * ROUNDS * KINDS);
    }
    assay_destroy(handles[0]);
    assay_destroy(handles[1]);
}

static int stop_at_third(void *self, const struct assay_result *result)
{
    (void)result;
    struct user *user = self;
    cr_assert(pthread_equal(pthread_self(), user->thread));
    return ++user->calls == 3;
}

Test(library_threads, a_callback_runs_in_the_calling_thread_and_cancels_only_its_scan)
{
    struct user user = {.assay = handle_with("md5"),
                        .tree = make_tree(MORE_THAN_ARE_QUEUED),
                        .digest = "md5",
                        .other_digest = "sha1",
                        .thread = pthread_self()};
    cr_assert_eq(assay_scan(user.assay, user.tree, stop_at_third, &user), ECANCELED);
    cr_assert_eq(user.calls, 3);
    cr_assert_eq(assay_scan(user.assay, user.tree, count_right, &user), 0);
    cr_assert_eq(user.right, MORE_THAN_ARE_QUEUED);
    assay_destroy(user.assay);
}

static int wait_at_first(void *self, const struct assay_result *result)
{
    (void)result;
    struct user *user = self;
    if (user->calls++ == 0) {
        sem_post(&user->has_begun);
        sem_wait(&user->may_go_on);
    }
    return 0;
}

static void *scan_and_wait(void *self)
{
    struct user *user = self;
    user->error = assay_scan(user->assay, user->tree, wait_at_first, user);
    return NULL;
}

Test(library_threads, another_thread_cancels_a_scan_and_cannot_change_its_options)
{
    struct user user = {.assay = handle_with("md5"), .tree = make_tree(MORE_THAN_ARE_QUEUED)};
    sem_init(&user.has_begun, 0, 0);
    sem_init(&user.may_go_on, 0, 0);
    cr_assert_eq(pthread_create(&user.thread, NULL, scan_and_wait, &user), 0);
    sem_wait(&user.has_begun);
    cr_assert_eq(assay_set(user.assay, "deep", "yes", NULL, 0), EBUSY);
    assay_cancel(user.assay);
    sem_post(&user.may_go_on);
    pthread_join(user.thread, NULL);
    cr_assert_eq(user.error, ECANCELED);
    cr_assert_eq(user.calls, 1);

    struct assay_result *result = NULL;
    cr_assert_eq(assay_check_buffer(user.assay, "a", 1, NULL, &result), ECANCELED);
    cr_assert_eq(result, NULL);
    cr_assert_eq(assay_scan(user.assay, user.tree, wait_at_first, &user), ECANCELED);
    assay_destroy(user.assay);
}
