/* The one way to write a file for the user. It gets its name only once it is whole and on the disk, so a
 * failure or a crash leaves what was there before. A device or a pipe is written to directly. */
#ifndef ASSAY_IO_OS_OUTPUT_FILE_H
#define ASSAY_IO_OS_OUTPUT_FILE_H

#include "io/base/buffer.h"

#include <stdio.h>

/* Not an errno value: the path leads to one of the inputs. */
#define ERROR_IS_INPUT (-2)

struct output_file {
    FILE *stream;
    struct buffer final;     /* the path, past any link; empty where the stream is the destination itself */
    struct buffer temporary; /* the stream's name until it is put in place, if it has one yet */
};

/* `inputs` are the paths of the files that must not be replaced. A file that is replaced keeps its
 * permissions. Returns 0, ERROR_IS_INPUT or an errno value. After 0, one of the two functions below must
 * follow. */
int output_file_open(struct output_file *output, const char *path, const char *const *inputs,
                     size_t input_count);

/* Makes sure that a regular file has a name in `temporary`, for a library that writes only by name. Returns 0
 * or an errno value. */
int output_file_name(struct output_file *output);

/* Closes the stream and puts the file in place. Returns 0 or an errno value, also that of an earlier write.
 */
int output_file_commit(struct output_file *output);

/* Closes the stream and leaves nothing behind. */
void output_file_discard(struct output_file *output);

#endif
