#include "scanner/cli/lazy.h"

#include "io/os/process.h"
#include "io/os/shared_object.h"
#include "scanner/cli/command.h"
#include "scanner/supervisor/child.h"

#include <errno.h>
#include <stdlib.h>

#ifdef ASSAY_LOADS_LAZILY
/* The one variable that we use of libxml2. It has no stub, and this is its value unless a program sets
 * another. */
void (*xmlFree)(void *block) = free;
#endif

void *lazy_bind(struct lazy_slot *slot)
{
    int error = errno;
    void *address = shared_object_link(slot->library, slot->function);
    if (!address) {
        complain("cannot load a library that is needed: %s", shared_object_error());
        /* No file is to blame, so the supervisor must stop rather than look for one. */
        process_exit(process_is_child() ? EXIT_CHILD_GAVE_UP : EXIT_FATAL);
    }
    slot->address = address;
    errno = error;
    return address;
}
