/* The machine, and how much of it this process may use. */
#ifndef ASSAY_IO_OS_HOST_H
#define ASSAY_IO_OS_HOST_H

#include <stdint.h>

struct host_name {
    char text[256];
};

struct host_name host_name(void);

struct user_name {
    char text[256];
};

/* The login name of the person who runs this, also under sudo. An account without a name gives "uid 1234". */
struct user_name host_user_name(void);

/* The process's affinity, lowered by a control group's quota. */
unsigned host_cpu_count(void);

/* How many files may be open at once. The second raises that as far as is allowed. */
uint64_t host_descriptor_limit(void);
void host_raise_descriptor_limit(void);

/* Not for secrets: it comes from the clock if the system has nothing better. */
uint64_t host_random(void);

#endif
