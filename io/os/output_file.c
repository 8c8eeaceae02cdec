#include "io/os/output_file.h"

#include "io/os/folder.h"
#include "io/os/host.h"
#include "io/os/path.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define OWN_DESCRIPTORS "/proc/self/fd"

/* The folder of the final path, followed by ".". */
static const char *folder_of(const struct output_file *output, struct buffer *folder)
{
    buffer_append(folder, path_directory(buffer_span(&output->final)));
    buffer_add_byte(folder, '.');
    return buffer_string(folder);
}

static const char *choose_temporary_name(struct output_file *output)
{
    folder_of(output, &output->temporary);
    buffer_printf(&output->temporary, "assay-%016" PRIx64, host_random());
    return buffer_string(&output->temporary);
}

/* A file with no name leaves nothing behind if the process is killed. Not every file system has them. */
static int create(struct output_file *output, mode_t permissions)
{
    int descriptor = -1;
    if (path_is_executable(OWN_DESCRIPTORS)) {
        struct buffer folder = {0};
        descriptor = open(folder_of(output, &folder), O_TMPFILE | O_WRONLY | O_CLOEXEC, permissions);
        buffer_free(&folder);
    }
    if (descriptor < 0) {
        descriptor =
            open(choose_temporary_name(output), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, permissions);
    }
    if (descriptor < 0) {
        output->temporary.size = 0;
    }
    return descriptor;
}

static FILE *open_beside(struct output_file *output, const char *path, const struct file_status *replaced)
{
    char *real = path_real(path);
    buffer_add_string(&output->final, real ? real : path);
    free(real);
    int descriptor = create(output, replaced ? S_IRUSR | S_IWUSR : DEFFILEMODE);
    if (descriptor < 0) {
        return NULL;
    }
    if (replaced) {
        fchmod(descriptor, replaced->permissions);
    }
    return must_have(fdopen(descriptor, "w"));
}

int output_file_open(struct output_file *output, const char *path, const char *const *inputs,
                     size_t input_count)
{
    *output = (struct output_file){0};
    if (!path[0]) {
        return ENOENT;
    }
    struct file_status status;
    bool exists = file_status_at(WORKING_DIRECTORY, path, &status) == 0;
    for (size_t index = 0; exists && index < input_count; index++) {
        if (paths_are_same_file(path, inputs[index])) {
            return ERROR_IS_INPUT;
        }
    }
    if (exists && status.type != FILE_TYPE_REGULAR) {
        output->stream = fopen(path, "we");
    } else {
        output->stream = open_beside(output, path, exists ? &status : NULL);
    }
    int error = output->stream ? 0 : errno;
    if (error) {
        output_file_discard(output);
    }
    return error;
}

/* linkat() cannot replace a file, so an unnamed file takes a temporary name first. */
int output_file_name(struct output_file *output)
{
    if (output->temporary.size) {
        return 0;
    }
    char source[sizeof OWN_DESCRIPTORS "/-2147483648"];
    snprintf(source, sizeof source, OWN_DESCRIPTORS "/%d", fileno(output->stream));
    if (linkat(AT_FDCWD, source, AT_FDCWD, choose_temporary_name(output), AT_SYMLINK_FOLLOW) != 0) {
        output->temporary.size = 0;
        return errno;
    }
    return 0;
}

static int write_out(struct output_file *output)
{
    if (fflush(output->stream) != 0 || ferror(output->stream)) {
        return errno ? errno : EIO;
    }
    if (!output->final.size) {
        return 0;
    }
    if (fsync(fileno(output->stream)) != 0) {
        return errno;
    }
    return output_file_name(output);
}

/* A folder that we may not read cannot be synced, nor can any on some file systems. */
static int sync_folder(const struct output_file *output)
{
    struct buffer folder = {0};
    int descriptor = folder_open(folder_of(output, &folder), FOLDER_TO_LIST);
    int error = descriptor >= 0 && fsync(descriptor) != 0 && errno != EINVAL ? errno : 0;
    file_close(descriptor);
    buffer_free(&folder);
    return error;
}

static int put_in_place(struct output_file *output)
{
    if (rename(buffer_string(&output->temporary), buffer_string(&output->final)) != 0) {
        return errno;
    }
    output->temporary.size = 0;
    return sync_folder(output);
}

int output_file_commit(struct output_file *output)
{
    int error = write_out(output);
    if (fclose(output->stream) != 0 && !error) {
        error = errno;
    }
    output->stream = NULL;
    if (!error && output->final.size) {
        error = put_in_place(output);
    }
    output_file_discard(output);
    return error;
}

void output_file_discard(struct output_file *output)
{
    if (output->stream) {
        fclose(output->stream);
        output->stream = NULL;
    }
    if (output->temporary.size) {
        unlink(buffer_string(&output->temporary));
    }
    buffer_free(&output->final);
    buffer_free(&output->temporary);
}
