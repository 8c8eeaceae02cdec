#include "scanner/jobs/one_file.h"

#include "io/os/file.h"
#include "scanner/jobs/preparation.h"

#define SMALL_FILE (16 * MIB)

void one_file_tune(struct engine_options *options, uint64_t size)
{
    if (size >= SMALL_FILE || options->examine.deep) {
        return;
    }
    options->jobs = 1;
    options->in_calling_thread = true;
    if (options->backend == BACKEND_AUTO) {
        options->backend = BACKEND_PREAD;
    }
}

bool one_file_run(struct supervisor *supervisor, const char *path)
{
    struct file_status status;
    int error = file_link_status_at(WORKING_DIRECTORY, path, &status);
    if (error) {
        return messages_fail(supervisor->messages, "cannot open %s: %s", path, strerror(error));
    }
    if (status.type != FILE_TYPE_REGULAR) {
        return messages_fail(supervisor->messages, "%s is not a regular file", path);
    }
    one_file_tune(&supervisor->options, status.size);
    prepare_engine(&supervisor->options, supervisor->messages);
    supervisor->only_path = path;
    supervisor->private_descriptor = -1;
    return supervisor_run(supervisor);
}
