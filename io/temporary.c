#include "io/temporary.h"

#include "io/buffer.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

int temporary_file(void)
{
    const char *folder = getenv("TMPDIR");
    folder = folder && folder[0] ? folder : "/tmp";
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
