#include "tests/support/scratch.h"

#include <criterion/criterion.h>
#include <ftw.h>
#include <stdio.h>
#include <sys/stat.h>

#define OPEN_FOLDERS 16

static char folder[] = "/tmp/assay-test-XXXXXX";
static bool is_made;

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status;
    (void)type;
    (void)place;
    return remove(path);
}

static void remove_folder(void)
{
    nftw(folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_path(const char *name)
{
    if (!is_made) {
        cr_assert_not_null(mkdtemp(folder));
        atexit(remove_folder);
        is_made = true;
    }
    struct bytes *path = bytes_new();
    buffer_printf(&path->buffer, "%s/%s", folder, name);
    return buffer_string(&path->buffer);
}

const char *scratch_write(const char *name, struct span content)
{
    const char *path = scratch_path(name);
    for (const char *slash = path + sizeof folder; (slash = strchr(slash, '/')); slash++) {
        mkdir(buffer_string(&bytes_of(span_of(path, (size_t)(slash - path)))->buffer), 0777);
    }
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(content.data, 1, content.size, file) != content.size || fclose(file) != 0) {
        cr_assert_fail("cannot write %s", path);
    }
    return path;
}
