#include "io/os/process.h"

#include "io/base/buffer.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define PATIENCE_MILLISECONDS 500
#define MICROSECONDS_IN_ONE 1000

pid_t process_fork(int private_descriptor)
{
    pid_t parent = getpid();
    signal(SIGCHLD, SIG_DFL); /* If whoever started us ignores it, no exit status could be had. */
    pid_t child = fork();
    if (child != 0) {
        return child;
    }
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent) {
        _exit(EXIT_FAILURE);
    }
    if (private_descriptor >= 0) {
        close(private_descriptor);
    }
    int nowhere = open("/dev/null", O_WRONLY);
    if (nowhere >= 0 && nowhere != STDOUT_FILENO) {
        dup2(nowhere, STDOUT_FILENO);
        close(nowhere);
    }
    return 0;
}

bool process_has_ended(pid_t child)
{
    siginfo_t ending = {0};
    return waitid(P_PID, (id_t)child, &ending, WEXITED | WNOHANG | WNOWAIT) != 0 || ending.si_pid != 0;
}

void process_kill(pid_t child)
{
    kill(child, SIGKILL);
    for (int waited = 0; waited < PATIENCE_MILLISECONDS && waitpid(child, NULL, WNOHANG) == 0; waited++) {
        usleep(MICROSECONDS_IN_ONE);
    }
}

void *process_shared_memory(size_t size)
{
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    return must_have(memory == MAP_FAILED ? NULL : memory);
}

void process_die_of(int number)
{
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, number);
    signal(number, SIG_DFL);
    sigprocmask(SIG_UNBLOCK, &only, NULL);
    raise(number);
    _exit(128 + number);
}
