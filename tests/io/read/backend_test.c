#include "io/read/backend.h"
#include "tests/support/scratch.h"

#include <criterion/criterion.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

static void finish(struct backend *backend)
{
    while (backend->pending) {
        backend->collect(backend, true);
    }
}

static struct request open_through(struct backend *backend, const char *path)
{
    struct ready_queue ready = {0};
    struct waker waker = {.queue = &ready};
    struct request request;
    backend_queue_open(backend, &request, WORKING_DIRECTORY, path, &waker);
    finish(backend);
    request.waker = NULL;
    return request;
}

Test(backend, every_kind_opens_by_the_same_policy, .timeout = 20)
{
    const char *file = scratch_write("file", SPAN("content"));
    cr_assert_eq(symlink(file, scratch_path("link")), 0);
    cr_assert_eq(mkfifo(scratch_path("fifo"), 0600), 0);
    for (enum backend_kind kind = BACKEND_URING; kind < BACKEND_KIND_COUNT; kind++) {
        struct backend *backend = backend_create(kind, 1);
        cr_expect_eq(open_through(backend, scratch_path("link")).error, ELOOP);
        const char *paths[] = {file, scratch_path("fifo")};
        for (size_t index = 0; index < COUNT_OF(paths); index++) {
            struct request request = open_through(backend, paths[index]);
            cr_assert_eq(request.error, 0);
            cr_expect(fcntl(request.opened, F_GETFL) & O_NOATIME);
            backend->close(backend, request.opened);
        }
        backend->destroy(backend);
    }
}

/* Each test runs in a child process of its own, and the filter ends with that. */
static void refuse_system_call(unsigned number)
{
    struct sock_filter steps[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, number, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    struct sock_fprog filter = {COUNT_OF(steps), steps};
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
        prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) != 0) {
        cr_log_warn("skipped: this system has no seccomp filters");
        cr_skip_test();
    }
}

static void expect_pread_without(unsigned system_call)
{
    if (backend_best() != BACKEND_URING) {
        cr_log_warn("skipped: this system has no io_uring to refuse");
        cr_skip_test();
    }
    refuse_system_call(system_call);
    cr_expect_eq(backend_best(), BACKEND_PREAD);
    struct backend *backend = backend_create(BACKEND_AUTO, 4);
    cr_assert_eq(backend->kind, BACKEND_PREAD);
    struct request request = open_through(backend, scratch_write("file", SPAN("content")));
    cr_assert_eq(request.error, 0);
    backend->close(backend, request.opened);
    backend->destroy(backend);
}

Test(backend, pread_is_used_where_a_ring_cannot_be_set_up)
{
    expect_pread_without(SYS_io_uring_setup);
}

Test(backend, pread_is_used_where_only_entering_a_ring_is_refused)
{
    expect_pread_without(SYS_io_uring_enter);
}
