#include "scanner/cli/lazy.h"

#include "scanner/cli/command.h"
#include "scanner/supervisor/child.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#ifdef ASSAY_LOADS_LAZILY
/* The one variable that we use of libxml2. It has no stub, and this is its value unless a program sets
 * another. */
void (*xmlFree)(void *block) = free;
#endif

static pid_t first_process;

__attribute__((constructor)) static void note_first_process(void)
{
    first_process = getpid();
}

void *lazy_bind(struct lazy_slot *slot)
{
    int error = errno;
    /* A global look-up, so that LD_PRELOAD works as it does on a linked library. */
    void *address =
        dlopen(slot->library, RTLD_LAZY | RTLD_GLOBAL) ? dlsym(RTLD_DEFAULT, slot->function) : NULL;
    if (!address) {
        complain("cannot load a library that is needed: %s", dlerror());
        /* No file is to blame, so the supervisor must stop rather than look for one. */
        _exit(getpid() == first_process ? EXIT_FATAL : EXIT_CHILD_GAVE_UP);
    }
    slot->address = address;
    errno = error;
    return address;
}
