#include "report/compare/manifest/spool.h"

#include "io/os/temporary.h"
#include "io/read/backend.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#define HUGE_PAGE (2 * MIB)
#define WRITE_SIZE (256 * KIB)

#define PAGE_COUNT 256
#define PAGE_STEP (8 * KIB)

/* Pages overlap, so that a record of the usual size lies wholly in one. */
struct spool_page {
    uint64_t start;
    uint64_t end;
    uint8_t bytes[PAGE_STEP + KIB];
};

void *allocate_huge_pages(size_t size)
{
    if (size < HUGE_PAGE) {
        return must_reallocate(NULL, size); /* and ASan sees where it ends */
    }
    size = (size / HUGE_PAGE + 1) * HUGE_PAGE;
    void *memory = must_have(aligned_alloc(HUGE_PAGE, size));
    /* Not the first, which is all that a short manifest uses. */
    madvise((uint8_t *)memory + HUGE_PAGE, size - HUGE_PAGE, MADV_HUGEPAGE);
    return memory;
}

static void open_file(struct spool *spool)
{
    spool->has_file = true;
    spool->pages = must_allocate(PAGE_COUNT * sizeof(struct spool_page));
    spool->descriptor = temporary_file();
    spool->error = spool->descriptor < 0 ? errno : 0;
}

static void flush(struct spool *spool)
{
    if (!spool->error) {
        spool->error = write_fully(spool->descriptor, buffer_span(&spool->unwritten));
    }
    spool->in_file += spool->unwritten.size;
    spool->unwritten.size = 0;
}

uint64_t spool_add(struct spool *spool, struct span record)
{
    uint64_t offset = spool->in_memory + spool->in_file + spool->unwritten.size;
    if (!spool->has_file && record.size <= spool->memory_limit - spool->in_memory) {
        /* Pages that are never written cost nothing. */
        spool->memory = spool->memory ? spool->memory : allocate_huge_pages(spool->memory_limit);
        memcpy(spool->memory + offset, record.data, record.size);
        spool->in_memory += record.size;
        return offset;
    }
    if (!spool->has_file) {
        open_file(spool);
    }
    buffer_append(&spool->unwritten, record);
    if (spool->unwritten.size >= WRITE_SIZE) {
        flush(spool);
    }
    return offset;
}

static void read_file(struct spool *spool, uint8_t *bytes, size_t size, uint64_t position)
{
    if (!spool->error) {
        size_t received = 0;
        int error = read_fully(spool->descriptor, bytes, size, position, &received);
        spool->error = !error && received < size ? EIO : error;
    }
}

const uint8_t *spool_get(struct spool *spool, uint64_t offset, size_t size, struct buffer *scratch)
{
    if (offset < spool->in_memory) {
        return spool->memory + offset;
    }
    flush(spool);
    scratch->size = 0;
    uint8_t *record = buffer_extend(scratch, size);
    uint64_t position = offset - spool->in_memory;
    uint64_t start = position - position % PAGE_STEP;
    struct spool_page *page = &spool->pages[position / PAGE_STEP % PAGE_COUNT];
    if (position + size > start + sizeof page->bytes) {
        read_file(spool, record, size, position);
    } else {
        if (page->start != start || page->end < position + size) {
            page->start = start;
            page->end = min_u64(start + sizeof page->bytes, spool->in_file);
            read_file(spool, page->bytes, page->end - start, start);
        }
        memcpy(record, page->bytes + (position - start), size);
    }
    return spool->error ? memset(record, 0, size) : record;
}

void spool_free(struct spool *spool)
{
    if (spool->has_file && spool->descriptor >= 0) {
        close(spool->descriptor);
    }
    free(spool->memory);
    free(spool->pages);
    buffer_free(&spool->unwritten);
}
