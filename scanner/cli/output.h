/* Where a command's result goes: standard output, or a file that is replaced only on success. */
#ifndef ASSAY_SCANNER_CLI_OUTPUT_H
#define ASSAY_SCANNER_CLI_OUTPUT_H

#include "io/base/string_list.h"
#include "io/os/output_file.h"

struct command_output {
    FILE *stream;
    const char *path;
    struct output_file file; /* unless the stream is standard output */
};

/* `path` is NULL or "-" for standard output, and must not lead to `database`, which may be NULL. Returns
 * false after a complaint, and then needs no closing. */
bool output_open(struct command_output *output, const char *path, const char *database);

/* The same for several inputs, which a complaint calls `noun`. */
bool output_open_beside(struct command_output *output, const char *path, const struct string_list *inputs,
                        const char *noun);

/* Puts the file in place if `result` is not EXIT_FATAL. Returns `result`, or EXIT_FATAL after a complaint. */
int output_close(struct command_output *output, int result);

#endif
