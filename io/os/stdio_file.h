/* What ISO C lacks of FILE, and terminals. */
#ifndef ASSAY_IO_OS_STDIO_FILE_H
#define ASSAY_IO_OS_STDIO_FILE_H

#include "io/base/span.h"

#include <stdio.h>

/* Takes the descriptor over, even if it fails. NULL, with errno kept or set, if it does, or is given -1. */
FILE *stdio_for_reading(int descriptor);

int stdio_descriptor(FILE *file);

/* A FILE that reads or writes through functions, each of which returns 0 or an errno value. Exactly one of
 * the first two is set; `close` may be NULL. */
struct stdio_functions {
    int (*read)(void *self, uint8_t *buffer, size_t size, size_t *received);
    int (*write)(void *self, struct span bytes);
    int (*close)(void *self);
};

FILE *stdio_through(struct stdio_functions functions, void *self);

bool stdio_is_terminal(FILE *file);

/* In columns; 0 if it is not known. */
unsigned stdio_terminal_width(FILE *file);

#endif
