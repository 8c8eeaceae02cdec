#include "io/os/host.h"

#include "io/os/clock.h"

#include <pwd.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <unistd.h>

struct host_name host_name(void)
{
    struct host_name name = {""};
    gethostname(name.text, sizeof name.text - 1);
    return name;
}

struct user_name host_user_name(void)
{
    const char *login = getenv("SUDO_USER");
    if (!login || !login[0]) {
        const struct passwd *account = getpwuid(getuid());
        login = account ? account->pw_name : NULL;
    }
    struct user_name name;
    if (login) {
        snprintf(name.text, sizeof name.text, "%s", login);
    } else {
        snprintf(name.text, sizeof name.text, "uid %lu", (unsigned long)getuid());
    }
    return name;
}

/* The quota of the control group that a container sees as its root, in CPUs; or 0. */
static unsigned quota_cpus(void)
{
    char line[64] = "";
    FILE *file = fopen("/sys/fs/cgroup/cpu.max", "re");
    if (file) {
        line[fread(line, 1, sizeof line - 1, file)] = '\0';
        fclose(file);
    }
    char *rest = NULL;
    unsigned long quota = strtoul(line, &rest, 10);
    unsigned long period = strtoul(rest, NULL, 10);
    return period ? (unsigned)((quota + period - 1) / period) : 0;
}

unsigned host_cpu_count(void)
{
    cpu_set_t set;
    unsigned count = sched_getaffinity(0, sizeof set, &set) == 0 ? (unsigned)CPU_COUNT(&set) : 1;
    unsigned quota = quota_cpus();
    return quota && quota < count ? quota : count;
}

uint64_t host_descriptor_limit(void)
{
    struct rlimit limit = {0};
    getrlimit(RLIMIT_NOFILE, &limit);
    return limit.rlim_cur;
}

void host_raise_descriptor_limit(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

uint64_t host_random(void)
{
    uint64_t number = 0;
    if (getrandom(&number, sizeof number, GRND_NONBLOCK) == sizeof number) {
        return number;
    }
    return (uint64_t)(clock_seconds() * NANOSECONDS);
}
