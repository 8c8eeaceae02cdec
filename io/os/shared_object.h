/* Code that is loaded while the program runs. */
#ifndef ASSAY_IO_OS_SHARED_OBJECT_H
#define ASSAY_IO_OS_SHARED_OBJECT_H

struct shared_object;

/* Loads the file, and keeps its symbols to itself. NULL if that fails. */
struct shared_object *shared_object_load(const char *path);
void shared_object_unload(struct shared_object *object);

/* NULL if the object does not export it. */
void *shared_object_symbol(struct shared_object *object, const char *name);

/* Loads one of the system's libraries for good, and finds a function just as if the library had been linked.
 * NULL if that fails. */
void *shared_object_link(const char *library, const char *function);

/* Why this thread's last shared_object_load() or shared_object_link() failed. It can be asked only once. */
const char *shared_object_error(void);

#endif
