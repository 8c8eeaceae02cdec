/* What a job has to tell its user besides its results. A job never prints: it adds errors here and returns
 * false, and its front shows them. Each message is one line without a full stop, and is not escaped, so it
 * may hold any bytes of a file's name. A zeroed struct keeps errors and drops warnings. For one thread. */
#ifndef ASSAY_IO_BASE_MESSAGES_H
#define ASSAY_IO_BASE_MESSAGES_H

#include "io/base/string_list.h"

struct messages {
    struct string_list errors; /* why the job failed, in order */
    void *self;
    /* Called at once, since a job may run all night. The text dies with the call. May be NULL. */
    void (*warn)(void *self, const char *text);
};

/* Adds an error. Returns false, for the failing function to return. */
bool messages_fail(struct messages *messages, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* For something that the job goes on after. */
void messages_warn(struct messages *messages, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Drops the errors. The struct can be used again. */
void messages_free(struct messages *messages);

#endif
