/* What happens when memory runs out where no caller could do anything about it (see must_have()). The program
 * ends with a message. The library sets a recovery point in each thread that it works in, and fails the call.
 * So hold no lock while allocating, and leave what outlives the work in a state in which it can be freed. */
#ifndef ASSAY_IO_BASE_RECOVERY_H
#define ASSAY_IO_BASE_RECOVERY_H

#include <stdbool.h>

/* Runs the work under a recovery point. Returns false if memory ran out. Points nest. */
bool recovery_run(void (*work)(void *argument), void *argument);

/* Whether this thread is under a recovery point. */
bool recovery_is_set(void);

/* Leaves the work of the innermost recovery point, or ends the process if there is none. */
_Noreturn void out_of_memory(void);

/* What must be put right if the work is left between undo_begin() and undo_end(). `run` is called while the
 * frames of the work still stand, innermost first, and must not allocate. */
struct undo {
    void (*run)(void *argument);
    void *argument;
    struct undo *outer;
};

void undo_begin(struct undo *undo, void (*run)(void *argument), void *argument);
void undo_end(struct undo *undo);

#endif
