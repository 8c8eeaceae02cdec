#include "io/os/shared_object.h"

#include <dlfcn.h>
#include <stddef.h>

struct shared_object *shared_object_load(const char *path)
{
    return dlopen(path, RTLD_NOW | RTLD_LOCAL);
}

void shared_object_unload(struct shared_object *object)
{
    dlclose(object);
}

void *shared_object_symbol(struct shared_object *object, const char *name)
{
    void *address = dlsym(object, name);
    dlerror(); /* or the program that has loaded us would find our error there */
    return address;
}

void *shared_object_link(const char *library, const char *function)
{
    /* A global look-up, so that LD_PRELOAD works as it does on a linked library. */
    return dlopen(library, RTLD_LAZY | RTLD_GLOBAL) ? dlsym(RTLD_DEFAULT, function) : NULL;
}

const char *shared_object_error(void)
{
    return dlerror();
}
