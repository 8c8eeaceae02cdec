#include "scanner/tools/subprocess.h"

#include "io/os/clock.h"
#include "io/os/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define TICK_MILLISECONDS 100
#define READ_SIZE (16 * KIB)
#define LAST_READS 64 /* enough to empty a pipe, and a bound if something still writes to it */
#define EXIT_NOT_STARTED 127

/* Other threads held locks at the fork, so only system calls are made here. */
static void become(const struct subprocess *subprocess, int output)
{
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    signal(SIGXFSZ, SIG_DFL);
    signal(SIGPIPE, SIG_DFL);
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (dup2(output, STDOUT_FILENO) >= 0 && dup2(output, STDERR_FILENO) >= 0 &&
        dup2(open("/dev/null", O_RDONLY), STDIN_FILENO) >= 0) {
        execv(subprocess->program, (char *const *)subprocess->arguments);
    }
    _exit(EXIT_NOT_STARTED);
}

/* Returns whether anything was read. At the end of the output, the descriptor is no longer polled. */
static bool read_output(struct subprocess *subprocess, struct pollfd *output, int milliseconds)
{
    uint8_t piece[READ_SIZE];
    if (poll(output, 1, milliseconds) <= 0) {
        return false;
    }
    ssize_t count = read(output->fd, piece, sizeof piece);
    if (count > 0) {
        subprocess->take_output(subprocess->self, span_of(piece, (size_t)count));
    } else if (count == 0 || errno != EINTR) {
        output->fd = -1;
    }
    return count > 0;
}

static void attend(struct subprocess *subprocess, pid_t child, struct pollfd output)
{
    double deadline = clock_seconds() + (double)subprocess->timeout;
    while (!subprocess->has_timed_out && !process_has_ended(child)) {
        read_output(subprocess, &output, output.fd < 0 ? 1 : TICK_MILLISECONDS);
        ++*subprocess->steps;
        subprocess->has_timed_out = subprocess->timeout && clock_seconds() > deadline;
    }
    kill(-child, SIGKILL);
    kill(child, SIGKILL);
    for (int count = 0; count < LAST_READS && read_output(subprocess, &output, 0); count++) {
    }
    while (waitpid(child, &subprocess->status, 0) < 0 && errno == EINTR) {
    }
}

int subprocess_run(struct subprocess *subprocess)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        return errno;
    }
    pid_t child = fork();
    if (child == 0) {
        become(subprocess, ends[1]);
    }
    int error = child < 0 ? errno : 0;
    close(ends[1]);
    if (!error) {
        attend(subprocess, child, (struct pollfd){.fd = ends[0], .events = POLLIN});
    }
    close(ends[0]);
    return error;
}
