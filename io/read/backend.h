/* The ways to open and read files. Queueing and collecting are separate steps, which suits blocking and
 * asynchronous back ends alike. A back end belongs to the thread that created it. */
#ifndef ASSAY_IO_READ_BACKEND_H
#define ASSAY_IO_READ_BACKEND_H

#include "io/base/ready.h"
#include "io/base/span.h"
#include "io/os/file.h"
#include "io/read/origin.h"

enum backend_kind {
    BACKEND_AUTO,
    BACKEND_URING,
    BACKEND_PREAD,
    BACKEND_MMAP,
    BACKEND_KIND_COUNT
};

/* The caller owns a request, and leaves it alone from backend_queue() until `pending` is false. */
struct request {
    const char *name; /* to open, in the directory `descriptor`; NULL for a read */
    int descriptor;
    struct origin *origin; /* read in place of the descriptor, by the pread back end alone; or NULL */
    uint64_t offset;       /* a multiple of the page size */
    size_t size;
    uint8_t *buffer; /* whole pages, as reads that bypass the cache need */
    struct waker *waker;

    bool pending;
    int error;           /* an errno value */
    int opened;          /* the new descriptor */
    const uint8_t *data; /* `buffer`, or a mapping, until backend_release() */
    size_t received;     /* short only at the end of the file */

    struct request *next; /* the back end's */
    struct file_mapping *mapping;
    struct open_attempt attempt;
};

struct backend {
    enum backend_kind kind;
    size_t pending;
    unsigned refusals; /* to leave an access time alone, in a row */
    void (*queue)(struct backend *backend, struct request *request);
    /* Starts what is queued and finishes what it can. Returns whether any request finished. */
    bool (*collect)(struct backend *backend, bool wait);
    void (*close)(struct backend *backend, int descriptor);
    void (*destroy)(struct backend *backend);
};

const char *backend_name(enum backend_kind kind);

/* What BACKEND_AUTO stands for here: io_uring, or pread where the kernel or a sandbox refuses it. */
enum backend_kind backend_best(void);

/* `depth` is the most requests that will be pending at once. Falls back to pread if no ring can be had. */
struct backend *backend_create(enum backend_kind kind, unsigned depth);

static inline void backend_queue(struct backend *backend, struct request *request)
{
    request->pending = true;
    request->error = 0;
    request->received = 0;
    request->data = request->buffer;
    backend->pending++;
    backend->queue(backend, request);
}

/* Opens an entry of a directory, as file_open_input() does. */
void backend_queue_open(struct backend *backend, struct request *request, int directory, const char *name,
                        struct waker *waker);

/* Ends the loan of a finished read's data. Returns false if some of it turned out to be unreadable. */
bool backend_release(struct request *request);

/* For the back ends themselves. */
struct backend *uring_backend_create(unsigned depth);

/* The first takes in the result of an attempt to open, and the second makes an attempt that blocks. Both
 * return whether there should be another. */
bool backend_take_open(struct backend *backend, struct request *request, int descriptor, int error);
bool backend_try_open(struct backend *backend, struct request *request);

static inline void backend_finish(struct backend *backend, struct request *request)
{
    request->pending = false;
    backend->pending--;
    wake(request->waker);
}

#endif
