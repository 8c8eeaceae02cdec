#include "io/base/recovery.h"

#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

#define EXIT_FATAL 2

struct recovery_point {
    jmp_buf escape;
    struct undo *undos;
    struct recovery_point *outer;
};

static _Thread_local struct recovery_point *innermost;

bool recovery_run(void (*work)(void *argument), void *argument)
{
    struct recovery_point point = {.outer = innermost};
    innermost = &point;
    if (setjmp(point.escape) != 0) {
        innermost = point.outer;
        return false;
    }
    work(argument);
    innermost = point.outer;
    return true;
}

bool recovery_is_set(void)
{
    return innermost != NULL;
}

void out_of_memory(void)
{
    if (!innermost) {
        fputs("assay: out of memory\n", stderr);
        _Exit(EXIT_FATAL);
    }
    for (struct undo *undo; (undo = innermost->undos);) {
        innermost->undos = undo->outer;
        undo->run(undo->argument);
    }
    longjmp(innermost->escape, 1);
}

void undo_begin(struct undo *undo, void (*run)(void *argument), void *argument)
{
    if (innermost) {
        *undo = (struct undo){run, argument, innermost->undos};
        innermost->undos = undo;
    }
}

void undo_end(struct undo *undo)
{
    /* The undo that is running has been taken off already. */
    if (innermost && innermost->undos == undo) {
        innermost->undos = undo->outer;
    }
}
