/* Where a command's result goes: standard output, or a file that is replaced only on success. */
#ifndef ASSAY_SCANNER_CLI_OUTPUT_H
#define ASSAY_SCANNER_CLI_OUTPUT_H

#include "scanner/cli/options.h"

#include <stdio.h>

struct output {
    FILE *stream;
    const char *path;
    struct buffer final;     /* `path`, past any link; empty where the stream is the destination itself */
    struct buffer temporary; /* the stream's name until it is put in place, if it has one yet */
};

/* For --output. Returns false after a complaint, and then needs no closing. */
bool output_open(struct output *output, const struct options *options);

/* Puts the file in place if `result` is not EXIT_FATAL. Returns `result`, or EXIT_FATAL after a complaint. */
int output_close(struct output *output, int result);

#endif
