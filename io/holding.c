#include "io/holding.h"

#include "io/backend.h"
#include "io/temporary.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

#define READ_BLOCK (64 * KIB)

static int read_held(struct origin *origin, uint8_t *buffer, size_t size, uint64_t offset, bool is_in_turn)
{
    (void)is_in_turn;
    size_t received = 0;
    int error = read_fully(((struct holding *)origin)->descriptor, buffer, size, offset, &received);
    return !error && received < size ? EIO : error;
}

void holding_init(struct holding *holding)
{
    *holding = (struct holding){.origin = origin_in_memory(SPAN("")), .descriptor = -1};
}

void holding_clear(struct holding *holding)
{
    if (holding->descriptor >= 0) {
        close(holding->descriptor);
    }
    holding->descriptor = -1;
    holding->memory.size = 0;
    holding->origin = origin_in_memory(SPAN(""));
}

void holding_free(struct holding *holding)
{
    holding_clear(holding);
    buffer_free(&holding->memory);
}

int holding_add(struct holding *holding, struct span bytes)
{
    if (holding->descriptor < 0 && bytes.size <= HELD_IN_MEMORY - holding->memory.size) {
        buffer_append(&holding->memory, bytes);
        holding->origin = origin_in_memory(buffer_span(&holding->memory));
        return 0;
    }
    if (holding->descriptor < 0) {
        holding->descriptor = temporary_file();
        int error =
            holding->descriptor < 0 ? errno : write_fully(holding->descriptor, buffer_span(&holding->memory));
        if (error) {
            return error;
        }
        holding->origin = (struct origin){.size = holding->memory.size, .read = read_held};
    }
    int error = write_fully(holding->descriptor, bytes);
    holding->origin.size += error ? 0 : bytes.size;
    return error;
}

int holding_add_all(struct holding *holding, int descriptor)
{
    uint8_t block[READ_BLOCK];
    int error = 0;
    for (ssize_t count; !error && (count = read(descriptor, block, sizeof block)) != 0;) {
        if (count > 0) {
            error = holding_add(holding, span_of(block, (size_t)count));
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = descriptor, .events = POLLIN}, 1, -1);
        } else if (errno != EINTR) {
            error = errno;
        }
    }
    return error;
}
