#include "io/os/temporary.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

/* /tmp is often memory, and what goes here may be larger. */
const char *temporary_folder(void)
{
    const char *folder = getenv("TMPDIR");
    if (folder && folder[0]) {
        return folder;
    }
    return access("/var/tmp", W_OK | X_OK) == 0 ? "/var/tmp" : "/tmp";
}

int temporary_directory(struct buffer *path)
{
    char *folder = realpath(temporary_folder(), NULL);
    if (!folder) {
        return errno;
    }
    buffer_printf(path, "%s/assay-XXXXXX", folder);
    free(folder);
    return mkdtemp((char *)path->data) ? 0 : errno;
}

int temporary_file(void)
{
    const char *folder = temporary_folder();
    int descriptor = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
    if (descriptor >= 0 || errno != EOPNOTSUPP) {
        return descriptor;
    }
    struct buffer path = {0};
    buffer_printf(&path, "%s/assay-XXXXXX", folder);
    descriptor = mkostemp((char *)path.data, O_CLOEXEC);
    if (descriptor >= 0) {
        unlink(buffer_string(&path));
    }
    buffer_free(&path);
    return descriptor;
}
