#include "io/read/holding.h"

#include "io/os/temporary.h"
#include "io/read/backend.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

#define READ_BLOCK (64 * KIB)
#define SMALLEST_HOLE (32 * KIB)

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

static bool is_hole(struct span bytes)
{
    return bytes.size >= SMALLEST_HOLE && bytes.data[0] == 0 &&
           memcmp(bytes.data, bytes.data + 1, bytes.size - 1) == 0;
}

static int add_hole(const struct holding *holding, size_t size)
{
    off_t end = lseek(holding->descriptor, (off_t)size, SEEK_CUR);
    return end < 0 || ftruncate(holding->descriptor, end) != 0 ? errno : 0;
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
    int error = is_hole(bytes) ? add_hole(holding, bytes.size) : write_fully(holding->descriptor, bytes);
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

int holding_read(struct holding *holding, void *buffer, size_t size, uint64_t offset)
{
    if (holding->origin.read) {
        return read_held(&holding->origin, buffer, size, offset, false);
    }
    memcpy(buffer, holding->origin.data + offset, size);
    return 0;
}
