#include "scanner/cli/output.h"

#include "scanner/cli/command.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static FILE *open_temporary(struct output *output, const struct stat *replaced)
{
    char *real = realpath(output->path, NULL);
    buffer_add_string(&output->final, real ? real : output->path);
    free(real);
    buffer_append(&output->temporary, path_directory(buffer_span(&output->final)));
    buffer_add_string(&output->temporary, ".assay-XXXXXX");
    buffer_string(&output->temporary);
    int descriptor = mkstemp((char *)output->temporary.data);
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

int output_close(struct output *output, int result)
{
    if (output->stream == stdout) {
        return result;
    }
    bool is_temporary = output->temporary.size > 0;
    bool is_written = fflush(output->stream) == 0 && !ferror(output->stream) &&
                      (!is_temporary || fsync(fileno(output->stream)) == 0);
    is_written &= fclose(output->stream) == 0;
    if (result != EXIT_FATAL &&
        (!is_written ||
         (is_temporary && rename(buffer_string(&output->temporary), buffer_string(&output->final)) != 0))) {
        result = complain("cannot write %s: %s", output->path, strerror(errno));
    }
    if (result == EXIT_FATAL && is_temporary) {
        unlink(buffer_string(&output->temporary));
    }
    buffer_free(&output->final);
    buffer_free(&output->temporary);
    return result;
}
