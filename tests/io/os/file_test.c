#include "io/os/file.h"
#include "tests/support/scratch.h"

#include <criterion/criterion.h>
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

Test(os_file, only_a_named_input_is_opened_through_a_link)
{
    const char *link = scratch_path("link");
    cr_assert_eq(symlink(scratch_write("file", SPAN("content")), link), 0);
    cr_expect_eq(file_open_input(WORKING_DIRECTORY, link, INPUT_ENTRY), -1);
    cr_expect_eq(errno, ELOOP);

    int descriptor = file_open_input(WORKING_DIRECTORY, link, INPUT_NAMED);
    struct file_status opened;
    struct file_status followed;
    struct file_status itself;
    cr_assert_eq(file_status_of(descriptor, &opened), 0);
    cr_assert_eq(file_status_at(WORKING_DIRECTORY, link, &followed), 0);
    cr_assert_eq(file_link_status_at(WORKING_DIRECTORY, link, &itself), 0);
    cr_expect(opened.type == FILE_TYPE_REGULAR && opened.size == 7 && file_is_same(&opened, &followed));
    cr_expect(itself.type == FILE_TYPE_LINK && !file_is_same(&opened, &itself));
    file_close(descriptor);
}

Test(os_file, a_fifo_without_a_writer_is_not_waited_for, .timeout = 20)
{
    const char *fifo = scratch_path("fifo");
    cr_assert_eq(mkfifo(fifo, 0600), 0);
    for (enum input_kind kind = INPUT_ENTRY; kind <= INPUT_NAMED; kind++) {
        int descriptor = file_open_input(WORKING_DIRECTORY, fifo, kind);
        cr_expect_geq(descriptor, 0);
        file_close(descriptor);
    }
}

Test(os_file, reading_an_input_leaves_its_access_time_alone)
{
    const char *path = scratch_write("file", SPAN("content"));
    cr_assert_eq(utimensat(AT_FDCWD, path, (struct timespec[]){{1000, 0}, {2000, 0}}, 0), 0);
    for (enum input_kind kind = INPUT_ENTRY; kind <= INPUT_STREAM; kind++) {
        int descriptor = file_open_input(WORKING_DIRECTORY, path, kind);
        uint8_t bytes[16];
        size_t received = 0;
        cr_expect(read_next(descriptor, bytes, sizeof bytes, &received) == 0 && received == 7);
        cr_expect(fcntl(descriptor, F_GETFL) & O_NOATIME);
        struct stat status;
        cr_expect(fstat(descriptor, &status) == 0 && status.st_atime == 1000);
        file_close(descriptor);
    }
}

Test(os_file, the_file_of_another_owner_is_opened_all_the_same)
{
    bool is_root = geteuid() == 0;
    cr_assert(!is_root || seteuid(65534) == 0);
    int descriptor = file_open_input(WORKING_DIRECTORY, "/etc/passwd", INPUT_NAMED);
    cr_assert(!is_root || seteuid(0) == 0);
    cr_assert_geq(descriptor, 0);
    cr_expect_not(fcntl(descriptor, F_GETFL) & O_NOATIME);
    file_close(descriptor);
}

Test(os_file, each_refusal_is_yielded_to_once)
{
    struct open_attempt attempt = {.kind = INPUT_ENTRY};
    cr_expect_not(open_attempt_relax(&attempt, EACCES));
    cr_expect(open_attempt_relax(&attempt, EPERM));
    cr_expect_not(open_attempt_relax(&attempt, EPERM));
    cr_expect(open_attempt_relax(&attempt, EWOULDBLOCK));
    cr_expect_not(open_attempt_relax(&attempt, EWOULDBLOCK));
    cr_expect(attempt.sets_access_time && attempt.waits_for_lease);
}
