#include "io/os/signals.h"

#include <signal.h>
#include <sys/signalfd.h>
#include <unistd.h>

int signals_catch_stop(void)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    int descriptor = signalfd(-1, &signals, SFD_CLOEXEC);
    sigprocmask(descriptor < 0 ? SIG_UNBLOCK : SIG_BLOCK, &signals, NULL);
    return descriptor;
}

int signals_take(int descriptor)
{
    struct signalfd_siginfo caught;
    return read(descriptor, &caught, sizeof caught) == sizeof caught ? (int)caught.ssi_signo : 0;
}

void signals_ignore_file_size_limit(void)
{
    signal(SIGXFSZ, SIG_IGN);
}
