#include "scanner/tools/subprocess.h"

#include "io/os/clock.h"
#include "io/os/pipe.h"

#define TICK_MILLISECONDS 100
#define READ_SIZE (16 * KIB)
#define LAST_READS 64 /* enough to empty a pipe, and a bound if something still writes to it */

/* Returns whether anything was read. At the end of the output, `*output` becomes -1. */
static bool read_output(struct subprocess *subprocess, int *output, int milliseconds)
{
    if (!pipe_wait(*output, -1, milliseconds).is_pipe_ready) {
        return false;
    }
    uint8_t piece[READ_SIZE];
    size_t count = pipe_read(*output, piece, sizeof piece);
    if (count) {
        subprocess->take_output(subprocess->self, span_of(piece, count));
    } else {
        *output = -1;
    }
    return count > 0;
}

static void watch_child(struct subprocess *subprocess, int child, int output)
{
    double deadline = clock_seconds() + (double)subprocess->timeout;
    while (!subprocess->has_timed_out && !process_has_ended(child)) {
        read_output(subprocess, &output, output < 0 ? 1 : TICK_MILLISECONDS);
        ++*subprocess->steps;
        subprocess->has_timed_out = subprocess->timeout && clock_seconds() > deadline;
    }
    subprocess->ending = process_kill(child);
    for (int count = 0; count < LAST_READS && read_output(subprocess, &output, 0); count++) {
    }
}

int subprocess_run(struct subprocess *subprocess)
{
    struct pipe output;
    int error = pipe_open(&output, 0);
    if (error) {
        return error;
    }
    int child = 0;
    error = process_start_program(&child, subprocess->program, subprocess->arguments, output.writing_end);
    pipe_close(output.writing_end);
    if (!error) {
        watch_child(subprocess, child, output.reading_end);
    }
    pipe_close(output.reading_end);
    return error;
}
