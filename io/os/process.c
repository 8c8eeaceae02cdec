#include "io/os/process.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define PATIENCE_MILLISECONDS 500
#define MICROSECONDS_IN_ONE 1000
#define EXIT_NOT_STARTED 127
#define EXIT_SIGNAL_BASE 128
#define ACCOUNTING_BLOCK 512

static bool is_child;

/* Like fork(), but the child is killed when its parent ends. */
static pid_t fork_dependent(void)
{
    pid_t parent = getpid();
    signal(SIGCHLD, SIG_DFL); /* If whoever started us ignores it, no exit status could be had. */
    pid_t child = fork();
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        if (getppid() != parent) {
            _exit(EXIT_FAILURE);
        }
    }
    return child;
}

int process_start(int *child, int (*run)(void *argument), void *argument, int private_descriptor)
{
    pid_t started = fork_dependent();
    if (started < 0) {
        return errno;
    }
    if (started > 0) {
        *child = started;
        return 0;
    }
    is_child = true;
    if (private_descriptor >= 0) {
        close(private_descriptor);
    }
    int nowhere = open("/dev/null", O_WRONLY);
    if (nowhere >= 0 && nowhere != STDOUT_FILENO) {
        dup2(nowhere, STDOUT_FILENO);
        close(nowhere);
    }
    _exit(run(argument));
}

/* Other threads held locks at the fork, so only system calls are made here. */
static _Noreturn void load_program(const char *program, const char *const *arguments, int output)
{
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    signal(SIGXFSZ, SIG_DFL);
    signal(SIGPIPE, SIG_DFL);
    setpgid(0, 0);
    if (dup2(output, STDOUT_FILENO) >= 0 && dup2(output, STDERR_FILENO) >= 0 &&
        dup2(open("/dev/null", O_RDONLY), STDIN_FILENO) >= 0) {
        execv(program, (char *const *)arguments);
    }
    _exit(EXIT_NOT_STARTED);
}

int process_start_program(int *child, const char *program, const char *const *arguments, int output)
{
    pid_t started = fork_dependent();
    if (started < 0) {
        return errno;
    }
    if (started == 0) {
        load_program(program, arguments, output);
    }
    *child = started;
    return 0;
}

bool process_has_ended(int child)
{
    siginfo_t ending = {0};
    return waitid(P_PID, (id_t)child, &ending, WEXITED | WNOHANG | WNOWAIT) != 0 || ending.si_pid != 0;
}

struct process_ending process_wait(int child)
{
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    if (WIFSIGNALED(status)) {
        return (struct process_ending){.signal = WTERMSIG(status)};
    }
    return (struct process_ending){.status = WEXITSTATUS(status)};
}

struct process_ending process_kill(int child)
{
    kill(-child, SIGKILL); /* Only a program leads a process group. */
    kill(child, SIGKILL);
    for (int waited = 0; waited < PATIENCE_MILLISECONDS; waited++) {
        if (process_has_ended(child)) {
            return process_wait(child);
        }
        usleep(MICROSECONDS_IN_ONE);
    }
    return (struct process_ending){.signal = SIGKILL};
}

void process_ending_describe(struct buffer *text, struct process_ending ending)
{
    if (ending.signal) {
        const char *name = sigabbrev_np(ending.signal);
        buffer_printf(text, "signal SIG%s", name ? name : "?");
    } else {
        buffer_printf(text, "exit status %d", ending.status);
    }
}

bool process_is_child(void)
{
    return is_child;
}

void process_exit(int status)
{
    _exit(status);
}

void *process_shared_memory(size_t size)
{
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    return must_have(memory == MAP_FAILED ? NULL : memory);
}

void process_shared_memory_free(void *memory, size_t size)
{
    munmap(memory, size);
}

uint64_t process_children_storage_bytes(void)
{
    struct rusage usage = {0};
    getrusage(RUSAGE_CHILDREN, &usage);
    return (uint64_t)usage.ru_inblock * ACCOUNTING_BLOCK;
}

void process_die_of(int number)
{
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, number);
    signal(number, SIG_DFL);
    sigprocmask(SIG_UNBLOCK, &only, NULL);
    raise(number);
    _exit(EXIT_SIGNAL_BASE + number);
}
