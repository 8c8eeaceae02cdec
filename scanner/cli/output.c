#include "scanner/cli/output.h"

#include "scanner/cli/command.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define OWN_DESCRIPTORS "/proc/self/fd"

static int make_temporary(struct output *output)
{
    buffer_append(&output->temporary, path_directory(buffer_span(&output->final)));
    buffer_add_string(&output->temporary, ".assay-XXXXXX");
    buffer_string(&output->temporary);
    return mkostemp((char *)output->temporary.data, O_CLOEXEC);
}

/* A file with no name leaves nothing behind if the process is killed. Not every file system has them. */
static int make_unnamed(const struct output *output)
{
    struct buffer directory = {0};
    buffer_append(&directory, path_directory(buffer_span(&output->final)));
    buffer_add_byte(&directory, '.');
    int descriptor = access(OWN_DESCRIPTORS, X_OK) == 0
                         ? open(buffer_string(&directory), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0600)
                         : -1;
    buffer_free(&directory);
    return descriptor;
}

/* linkat() cannot replace a file, so the stream takes a free name first. */
static bool give_name(struct output *output)
{
    char source[sizeof OWN_DESCRIPTORS "/2147483647"];
    snprintf(source, sizeof source, OWN_DESCRIPTORS "/%d", fileno(output->stream));
    int placeholder = make_temporary(output);
    const char *name = buffer_string(&output->temporary);
    bool is_named = placeholder >= 0 && close(placeholder) == 0 && unlink(name) == 0 &&
                    linkat(AT_FDCWD, source, AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
    output->temporary.size = is_named ? output->temporary.size : 0;
    return is_named;
}

static FILE *open_temporary(struct output *output, const struct stat *replaced)
{
    char *real = realpath(output->path, NULL);
    buffer_add_string(&output->final, real ? real : output->path);
    free(real);
    int descriptor = make_unnamed(output);
    descriptor = descriptor < 0 ? make_temporary(output) : descriptor;
    if (descriptor < 0) {
        return NULL;
    }
    mode_t mask = umask(0);
    umask(mask);
    fchmod(descriptor, replaced ? replaced->st_mode & 0777 : 0666 & ~mask);
    return fdopen(descriptor, "w");
}

bool output_open(struct output *output, const struct options *options)
{
    *output = (struct output){.stream = stdout, .path = options->output};
    if (!output->path || strcmp(output->path, "-") == 0) {
        return true;
    }
    struct stat status;
    bool exists = stat(output->path, &status) == 0;
    if (is_same_file(output->path, options->database)) {
        return !complain("%s is the database itself; name another file with -o", output->path);
    }
    output->stream = exists && !S_ISREG(status.st_mode) ? fopen(output->path, "we")
                                                        : open_temporary(output, exists ? &status : NULL);
    if (!output->stream) {
        complain("cannot write %s: %s", output->path, strerror(errno));
        buffer_free(&output->final);
        buffer_free(&output->temporary);
    }
    return output->stream != NULL;
}

/* Returns an errno value, or 0. */
static int close_and_replace(struct output *output)
{
    bool replaces = output->final.size > 0;
    bool is_written =
        fflush(output->stream) == 0 && !ferror(output->stream) &&
        (!replaces || (fsync(fileno(output->stream)) == 0 && (output->temporary.size || give_name(output))));
    int error = is_written ? 0 : errno ? errno : EIO;
    if (fclose(output->stream) != 0 && !error) {
        error = errno;
    }
    if (!error && replaces && rename(buffer_string(&output->temporary), buffer_string(&output->final)) != 0) {
        error = errno;
    }
    return error;
}

int output_close(struct output *output, int result)
{
    if (output->stream == stdout) {
        return result;
    }
    if (result == EXIT_FATAL) {
        fclose(output->stream);
    } else {
        int error = close_and_replace(output);
        result = error ? complain("cannot write %s: %s", output->path, strerror(error)) : result;
    }
    if (result == EXIT_FATAL && output->temporary.size) {
        unlink(buffer_string(&output->temporary));
    }
    buffer_free(&output->final);
    buffer_free(&output->temporary);
    return result;
}
