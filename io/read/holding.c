#include "io/read/holding.h"

#include "io/os/file.h"
#include "io/os/memory.h"
#include "io/os/temporary.h"

#include <errno.h>
#include <stdlib.h>

#define BLOCK_SIZE (64 * KIB)
#define SMALLEST_HOLE (32 * KIB)

#define PAGE_COUNT 256
#define PAGE_STEP (8 * KIB)

/* Pages overlap, so that a record of the usual size lies wholly in one. */
struct holding_page {
    uint64_t start;
    uint64_t end;
    uint8_t bytes[PAGE_STEP + KIB];
};

void holding_init(struct holding *holding)
{
    *holding = (struct holding){
        .origin = origin_in_memory(SPAN("")), .memory_limit = HELD_IN_MEMORY, .descriptor = -1};
}

void holding_clear(struct holding *holding)
{
    file_close(holding->descriptor);
    free(holding->pages);
    buffer_free(&holding->unwritten);
    *holding = (struct holding){.origin = origin_in_memory(SPAN("")),
                                .memory_limit = holding->memory_limit,
                                .memory = holding->memory,
                                .descriptor = -1};
}

void holding_free(struct holding *holding)
{
    holding_clear(holding);
    free(holding->memory);
    holding->memory = NULL;
}

static int read_origin(struct origin *origin, uint8_t *buffer, size_t size, uint64_t offset, bool is_in_turn)
{
    (void)is_in_turn;
    return holding_read((struct holding *)origin, buffer, size, offset);
}

static bool is_hole(struct span bytes)
{
    return bytes.size >= SMALLEST_HOLE && bytes.data[0] == 0 &&
           memcmp(bytes.data, bytes.data + 1, bytes.size - 1) == 0;
}

/* Returns whether the bytes are now in the file. */
static bool write_out(struct holding *holding, struct span bytes)
{
    if (holding->write_error) {
        return false;
    }
    if (is_hole(bytes)) {
        holding->write_error = file_set_size(holding->descriptor, holding->in_file + bytes.size);
    } else {
        holding->write_error = write_fully_at(holding->descriptor, bytes, holding->in_file);
    }
    holding->in_file += holding->write_error ? 0 : bytes.size;
    return !holding->write_error;
}

static void flush(struct holding *holding)
{
    if (write_out(holding, buffer_span(&holding->unwritten))) {
        holding->unwritten.size = 0;
    }
}

static void spill(struct holding *holding, struct span bytes)
{
    if (!holding->origin.read) {
        holding->origin = (struct origin){.size = holding->in_memory, .read = read_origin};
        holding->descriptor = temporary_file();
        holding->write_error = holding->descriptor < 0 ? errno : 0;
    }
    bool is_large = bytes.size >= SMALLEST_HOLE;
    if (is_large || holding->unwritten.size >= BLOCK_SIZE) {
        flush(holding);
    }
    if (!is_large || !write_out(holding, bytes)) {
        buffer_append(&holding->unwritten, bytes);
    }
    holding->origin.size += bytes.size;
}

int holding_add(struct holding *holding, struct span bytes)
{
    if (holding->origin.read || bytes.size > holding->memory_limit - holding->in_memory) {
        spill(holding, bytes);
    } else if (bytes.size) {
        if (!holding->memory) {
            holding->memory = allocate_huge_pages(holding->memory_limit);
        }
        memcpy(holding->memory + holding->in_memory, bytes.data, bytes.size);
        holding->in_memory += bytes.size;
        holding->origin = origin_in_memory(span_of(holding->memory, holding->in_memory));
    }
    return holding->write_error;
}

int holding_add_all(struct holding *holding, int descriptor)
{
    uint8_t block[BLOCK_SIZE];
    size_t received = 0;
    int error = 0;
    do {
        error = read_next(descriptor, block, sizeof block, &received);
        if (!error) {
            error = holding_add(holding, span_of(block, received));
        }
    } while (!error && received);
    return error;
}

int holding_read(struct holding *holding, void *buffer, size_t size, uint64_t offset)
{
    uint8_t *bytes = buffer;
    uint64_t file_end = holding->in_memory + holding->in_file;
    size_t done = 0;
    if (offset < holding->in_memory) {
        done = min_u64(size, holding->in_memory - offset);
        memcpy(bytes, holding->memory + offset, done);
    }
    if (done < size && offset + done < file_end) {
        size_t wanted = min_u64(size - done, file_end - (offset + done));
        size_t received = 0;
        int error = read_fully(holding->descriptor, bytes + done, wanted, offset + done - holding->in_memory,
                               &received);
        if (error || received < wanted) {
            return error ? error : EIO;
        }
        done += wanted;
    }
    if (done < size) {
        if (offset + size > holding_size(holding)) {
            return EIO;
        }
        memcpy(bytes + done, holding->unwritten.data + (offset + done - file_end), size - done);
    }
    return 0;
}

static int read_through_cache(struct holding *holding, uint8_t *bytes, size_t size, uint64_t offset)
{
    if (!holding->pages) {
        holding->pages = must_allocate(PAGE_COUNT * sizeof(struct holding_page));
    }
    struct holding_page *page = &holding->pages[offset / PAGE_STEP % PAGE_COUNT];
    uint64_t start = offset - offset % PAGE_STEP;
    uint64_t end = min_u64(start + sizeof page->bytes, holding_size(holding));
    if (offset + size > end) {
        return holding_read(holding, bytes, size, offset);
    }
    if (page->start != start || page->end < offset + size) {
        int error = holding_read(holding, page->bytes, end - start, start);
        page->start = start;
        page->end = error ? start : end;
        if (error) {
            return error;
        }
    }
    memcpy(bytes, page->bytes + (offset - start), size);
    return 0;
}

const uint8_t *holding_view(struct holding *holding, uint64_t offset, size_t size, struct buffer *scratch)
{
    if (offset < holding->in_memory) {
        return holding->memory + offset;
    }
    scratch->size = 0;
    uint8_t *bytes = buffer_extend(scratch, size);
    int error = read_through_cache(holding, bytes, size, offset);
    if (error) {
        errno = error;
        return NULL;
    }
    return bytes;
}
