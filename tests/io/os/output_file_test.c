#include "io/os/folder.h"
#include "io/os/output_file.h"
#include "tests/support/scratch.h"

#include <criterion/criterion.h>
#include <errno.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

/* Expects the folder "out" to hold one file, "file", with that content. */
static void expect_only(const char *content)
{
    struct string_list names = {0};
    cr_assert_eq(folder_list_names(scratch_path("out"), &names), 0);
    cr_assert_eq(names.count, 1);
    cr_expect_str_eq(names.items[0], "file");
    string_list_free(&names);
    char found[16] = "";
    size_t size = 0;
    int descriptor = file_open_input(WORKING_DIRECTORY, scratch_path("out/file"), INPUT_ENTRY);
    cr_expect_eq(read_fully(descriptor, (uint8_t *)found, sizeof found - 1, 0, &size), 0);
    cr_expect_str_eq(found, content);
    file_close(descriptor);
}

static unsigned permissions_of(const char *path)
{
    struct file_status status;
    cr_assert_eq(file_status_at(WORKING_DIRECTORY, path, &status), 0);
    return status.permissions;
}

static struct output_file write_new(const char *path)
{
    struct output_file output;
    cr_assert_eq(output_file_open(&output, path, NULL, 0), 0);
    fputs("new", output.stream);
    return output;
}

Test(output_file, a_file_is_replaced_only_by_the_commit_and_keeps_its_permissions)
{
    const char *path = scratch_write("out/file", SPAN("old"));
    cr_assert_eq(chmod(path, 0640), 0);
    struct output_file output = write_new(path);
    output_file_discard(&output);
    expect_only("old");

    output = write_new(path);
    cr_expect_eq(output_file_commit(&output), 0);
    expect_only("new");
    cr_expect_eq(permissions_of(path), 0640);
}

Test(output_file, a_new_file_gets_the_usual_permissions)
{
    umask(027);
    cr_assert_eq(mkdir(scratch_path("out"), 0700), 0);
    struct output_file output = write_new(scratch_path("out/file"));
    cr_expect_eq(output_file_commit(&output), 0);
    expect_only("new");
    cr_expect_eq(permissions_of(scratch_path("out/file")), 0640);
}

Test(output_file, a_link_is_written_through)
{
    cr_assert_eq(symlink(scratch_write("out/file", SPAN("old")), scratch_path("link")), 0);
    struct output_file output = write_new(scratch_path("link"));
    cr_expect_eq(output_file_commit(&output), 0);
    expect_only("new");
}

Test(output_file, an_input_is_refused_under_any_of_its_names)
{
    const char *inputs[] = {scratch_path("absent"), scratch_write("out/file", SPAN("old"))};
    cr_assert_eq(symlink(inputs[1], scratch_path("soft")), 0);
    cr_assert_eq(link(inputs[1], scratch_path("hard")), 0);
    const char *names[] = {"out/file", "out/../out/file", "soft", "hard"};
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        struct output_file output;
        cr_expect_eq(output_file_open(&output, scratch_path(names[index]), inputs, 2), ERROR_IS_INPUT);
    }
    expect_only("old");
}

Test(output_file, a_failed_write_is_told_and_leaves_the_old_file)
{
    struct output_file output = write_new(scratch_write("out/file", SPAN("old")));
    struct rlimit before;
    cr_assert_eq(getrlimit(RLIMIT_FSIZE, &before), 0);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){1, before.rlim_max});
    int error = output_file_commit(&output);
    setrlimit(RLIMIT_FSIZE, &before);
    cr_expect_eq(error, EFBIG);
    expect_only("old");
    cr_expect_eq(output_file_open(&output, scratch_path("absent/file"), NULL, 0), ENOENT);
}
