#include "io/read/side_reads.h"

#include "io/base/buffer.h"

#include <stdlib.h>

/* Small after a jump, where a header is all that is wanted; larger as the parser reads on from there. */
#define SMALLEST_READ (16 * KIB)
#define LARGEST_READ (256 * KIB)

static void show(struct side_reads *side, struct side_piece *piece, struct source *source)
{
    piece->last_use = ++side->uses;
    source->window = piece->data;
    source->window_offset = piece->offset;
    source->window_size = piece->size;
}

size_t side_read(struct side_reads *side, struct source *source, const struct request *file, uint64_t offset,
                 size_t size)
{
    struct side_piece *oldest = side->pieces;
    size_t least = SMALLEST_READ;
    for (struct side_piece *piece = side->pieces; piece < side->pieces + SIDE_PIECES; piece++) {
        uint64_t end = piece->offset + piece->size;
        if (offset >= piece->offset && offset + size <= end) {
            show(side, piece, source);
            return 0;
        }
        if (offset >= piece->offset && offset <= end) {
            least = max_u64(least, min_u64(2 * piece->size, LARGEST_READ));
        }
        oldest = piece->last_use < oldest->last_use ? piece : oldest;
    }

    oldest->offset = offset - offset % IO_PAGE;
    size_t wanted = min_u64(max_u64(offset % IO_PAGE + size, least), source->size - oldest->offset);
    size_t received = 0;
    if (oldest->capacity < whole_pages(wanted)) {
        uint8_t *larger = must_have(aligned_alloc(IO_PAGE, whole_pages(wanted)));
        free(oldest->data);
        oldest->data = larger;
        oldest->capacity = whole_pages(wanted);
    }
    if (file->origin) {
        source->error = file->origin->read(file->origin, oldest->data, wanted, oldest->offset, false);
        received = source->error ? 0 : wanted;
    } else {
        source->error = read_pages(file->descriptor, oldest->data, wanted, oldest->offset, &received);
    }
    if (!source->error && received < wanted) {
        source->error = ERROR_SHRANK;
    }
    oldest->size = received;
    show(side, oldest, source);
    return received;
}

void side_reads_forget(struct side_reads *side)
{
    for (size_t index = 0; index < SIDE_PIECES && side->uses; index++) {
        side->pieces[index].size = 0;
        side->pieces[index].last_use = 0;
    }
    side->uses = 0;
}

void side_reads_free(struct side_reads *side)
{
    for (size_t index = 0; index < SIDE_PIECES; index++) {
        free(side->pieces[index].data);
    }
}
