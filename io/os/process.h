/* Child processes that cannot outlive us. Only a process with a single thread may start one. */
#ifndef ASSAY_IO_OS_PROCESS_H
#define ASSAY_IO_OS_PROCESS_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/* Like fork(). The child has no standard output, and lets go of `private_descriptor`, which may be -1, so
 * that a child that is stuck in the kernel holds no lock of ours. It ends by _exit(). */
pid_t process_fork(int private_descriptor);

/* Leaves the child unreaped, so that its number still names it and its process group. */
bool process_has_ended(pid_t child);

/* Kills the child, and waits a moment for it; one that the kernel holds is left behind. */
void process_kill(pid_t child);

/* Zeroed memory that children share; free it with munmap(). Ends the process if there is none. */
void *process_shared_memory(size_t size);

/* Ends this process as that signal would have. */
_Noreturn void process_die_of(int number);

#endif
