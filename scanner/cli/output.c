#include "scanner/cli/output.h"

#include "scanner/cli/command.h"

bool output_open_beside(struct command_output *output, const char *path, const struct string_list *inputs,
                        const char *noun)
{
    *output = (struct command_output){.stream = stdout, .path = path};
    if (!path || strcmp(path, "-") == 0) {
        return true;
    }
    int error = output_file_open(&output->file, path, inputs->items, inputs->count);
    if (error == ERROR_IS_INPUT) {
        complain("%s is %s itself; name another file with -o", path, noun);
    } else if (error) {
        complain("cannot write %s: %s", path, strerror(error));
    }
    output->stream = output->file.stream;
    return !error;
}

bool output_open(struct command_output *output, const char *path, const char *database)
{
    struct string_list inputs = {.items = &database, .count = database ? 1 : 0};
    return output_open_beside(output, path, &inputs, "the database");
}

int output_close(struct command_output *output, int result)
{
    if (output->stream == stdout) {
        return result;
    }
    if (result == EXIT_FATAL) {
        output_file_discard(&output->file);
        return result;
    }
    int error = output_file_commit(&output->file);
    if (error) {
        return complain("cannot write %s: %s", output->path, strerror(error));
    }
    return result;
}
