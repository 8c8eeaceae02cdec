/* Child processes, which cannot outlive us. A child is named by a positive number until it has been waited
 * for or killed. */
#ifndef ASSAY_IO_OS_PROCESS_H
#define ASSAY_IO_OS_PROCESS_H

#include "io/base/buffer.h"

struct process_ending {
    int signal; /* that ended it, or 0 */
    int status; /* with which it exited, if no signal ended it */
};

/* Calls `run` in a copy of this process, which must have a single thread. The child exits with what `run`
 * returns. It has no standard output, and lets go of `private_descriptor`, which may be -1, so that a child
 * that is stuck in the kernel holds no lock of ours. Returns 0 or an errno value. */
int process_start(int *child, int (*run)(void *argument), void *argument, int private_descriptor);

/* Runs another program with no shell and no input, from any thread. `arguments` start with its name and end
 * in NULL. Its standard output and standard error go to `output`. Returns 0 or an errno value; a program that
 * cannot be loaded exits with status 127. */
int process_start_program(int *child, const char *program, const char *const *arguments, int output);

/* Does not wait. The child must still be waited for or killed. */
bool process_has_ended(int child);

struct process_ending process_wait(int child);

/* Kills the child, and all that a program has started, and waits a moment; a child that the kernel holds is
 * left behind. One that had already ended keeps its own ending. */
struct process_ending process_kill(int child);

/* Appends "signal SIGSEGV" or "exit status 3". */
void process_ending_describe(struct buffer *text, struct process_ending ending);

/* Whether this process came of process_start(). */
bool process_is_child(void);

/* Ends this process at once, from any thread. No stream is flushed. */
_Noreturn void process_exit(int status);

/* Zeroed memory that children share. Ends the process if there is none. */
void *process_shared_memory(size_t size);
void process_shared_memory_free(void *memory, size_t size);

/* The bytes that the system has fetched from storage for all the children that were waited for or killed. */
uint64_t process_children_storage_bytes(void);

/* Ends this process as that signal would have. */
_Noreturn void process_die_of(int number);

#endif
