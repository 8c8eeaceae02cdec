/* The indexes against the chunks: `idx1`, and OpenDML's super, standard and field indexes.
 *
 * An index is first only tallied. If that equals the tally of the walk, as it does in nearly every sound
 * file, no chunk is read twice. Otherwise it is read again, and each entry is compared with the header it
 * points at. */
#include "parsers/formats/avi/avi.h"
#include "parsers/formats/avi/rules.h"

#include <stdlib.h>

#define OLD_ENTRY_SIZE 16
#define OLD_FLAG_LIST 0x01
#define SUPER_ENTRY_SIZE 16
#define LEAST_ENTRY_SIZE 8
#define INDEX_OF_INDEXES 0
#define INDEX_OF_CHUNKS 1
#define NOT_A_KEY_FRAME 0x80000000U

/* Entries are compared in batches, in the order of the file, so that reads go forwards. */
#define BATCH_SIZE 65536

/* Past any file, and low enough that adding an entry's offset cannot overflow. */
#define LARGEST_BASE (UINT64_MAX / 2)

struct avi_index_entry {
    uint64_t place;  /* of the entry itself */
    uint64_t offset; /* of the chunk's header, from the start of the file */
    uint32_t stream;
    uint32_t size;
};

/* One reading of an index. Faults in the index's own form are reported in the first. */
struct avi_index_pass {
    struct avi *avi;
    const struct riff_chunk *index;
    uint32_t stream; /* of an OpenDML index */
    struct avi_tally tally;
    uint64_t blank_entries;
    uint64_t first_blank;
    bool is_faulty;
    struct avi_index_entry *batch; /* NULL in the first pass */
    size_t batch_size;
    size_t batch_capacity;
};

/* The finalizer of SplitMix64. */
static uint64_t mix(uint64_t value)
{
    value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9U;
    value = (value ^ value >> 27) * 0x94D049BB133111EBU;
    return value ^ value >> 31;
}

void avi_tally_add(struct avi_tally *tally, uint32_t stream, uint64_t offset, uint64_t size)
{
    if (size) {
        tally->count++;
        tally->sum += mix(mix(offset) + (size << 8 | stream));
    }
}

/* Fails if no header fits at `offset`. */
static bool read_header_at(const struct avi *avi, uint64_t offset, uint32_t *id, uint32_t *size)
{
    struct reader header = reader_slice(&avi->file, offset, RIFF_HEADER_SIZE);
    *id = reader_fourcc(&header);
    *size = reader_u32(&header);
    return !header.failed;
}

static void compare_entry(const struct avi *avi, const struct avi_index_entry *entry)
{
    uint32_t id;
    uint32_t size;
    if (!read_header_at(avi, entry->offset, &id, &size)) {
        finding(avi->context, &avi_rules[AVI_INDEX_MISMATCH], entry->place,
                "the index entry at byte %s points at byte %s, past the end (%s)", GROUPED(entry->place),
                GROUPED(entry->offset), GROUPED(reader_size(&avi->file)));
    } else if (avi_stream_number(id) != entry->stream || size != entry->size) {
        bool is_slip = avi_stream_number(id) == entry->stream &&
                       max_u64(size, entry->size) - min_u64(size, entry->size) <= RIFF_HEADER_SIZE;
        finding(avi->context, &avi_rules[is_slip ? AVI_INDEX_SIZE : AVI_INDEX_MISMATCH], entry->place,
                "the index puts %s bytes of stream %u at byte %s, where the file has '%s' of %s bytes",
                GROUPED(entry->size), entry->stream, GROUPED(entry->offset), FOURCC_TEXT(id), GROUPED(size));
    }
}

static int by_offset(const void *left, const void *right)
{
    const struct avi_index_entry *first = left;
    const struct avi_index_entry *second = right;
    if (first->offset != second->offset) {
        return first->offset < second->offset ? -1 : 1;
    }
    return (first->place > second->place) - (first->place < second->place);
}

static void compare_batch(struct avi_index_pass *pass)
{
    qsort(pass->batch, pass->batch_size, sizeof *pass->batch, by_offset);
    for (size_t index = 0; index < pass->batch_size; index++) {
        compare_entry(pass->avi, &pass->batch[index]);
    }
    pass->batch_size = 0;
}

static void add_entry(struct avi_index_pass *pass, struct avi_index_entry entry)
{
    if (!pass->batch) {
        avi_tally_add(&pass->tally, entry.stream, pass->avi->file.start + entry.offset, entry.size);
    } else if (entry.size) {
        pass->batch[pass->batch_size++] = entry;
        if (pass->batch_size == pass->batch_capacity) {
            compare_batch(pass);
        }
    }
}

static void add_blank(struct avi_index_pass *pass, uint64_t place)
{
    if (!pass->batch && pass->blank_entries++ == 0) {
        pass->first_blank = place;
    }
}

/* Whether to report a fault in the index's form: only the first pass does. */
static bool note_fault(struct avi_index_pass *pass)
{
    pass->is_faulty = true;
    return !pass->batch;
}

/* The offsets of `idx1` count from the `movi` list's type, or in some files from the start of the file. */
static uint64_t old_index_base(const struct avi *avi, uint32_t first_id, uint32_t first_offset)
{
    uint64_t movie = avi->movie_offset - avi->file.start;
    uint32_t id;
    uint32_t size;
    bool is_absolute =
        first_offset > movie && read_header_at(avi, first_offset, &id, &size) && id == first_id;
    return is_absolute ? 0 : movie;
}

static void read_old_index(struct avi_index_pass *pass)
{
    struct reader entries = pass->index->body;
    uint64_t base = UINT64_MAX;
    while (reader_remaining(&entries) >= OLD_ENTRY_SIZE) {
        uint64_t place = entries.offset;
        uint32_t id = reader_fourcc(&entries);
        uint32_t flags = reader_u32(&entries);
        uint32_t offset = reader_u32(&entries);
        uint32_t size = reader_u32(&entries);
        uint32_t stream = avi_stream_number(id);
        if (!riff_is_printable(id)) {
            add_blank(pass, place);
        } else if (stream != AVI_NO_STREAM && size && !(flags & OLD_FLAG_LIST)) {
            base = base == UINT64_MAX ? old_index_base(pass->avi, id, offset) : base;
            add_entry(pass, (struct avi_index_entry){place, base + offset, stream, size});
        }
    }
}

struct index_header {
    uint64_t entry_size;
    uint8_t type;
    uint64_t base;
    struct reader entries;
};

static bool read_index_header(struct avi_index_pass *pass, struct reader body, struct index_header *header)
{
    header->entry_size = (uint64_t)reader_u16(&body) * 4;
    reader_skip(&body, 1); /* the subtype, which the entry's size already tells */
    header->type = reader_u8(&body);
    uint32_t count = reader_u32(&body);
    reader_skip(&body, 4); /* the id of the chunks */
    header->base = min_u64(reader_u64(&body), LARGEST_BASE);
    reader_skip(&body, 4);
    header->entries = reader_child(&body, count * header->entry_size);
    uint64_t least = header->type == INDEX_OF_INDEXES ? SUPER_ENTRY_SIZE : LEAST_ENTRY_SIZE;
    if (!body.failed && (count == 0 || (header->type <= INDEX_OF_CHUNKS && header->entry_size >= least))) {
        return true;
    }
    if (note_fault(pass)) {
        finding(pass->avi->context, &avi_rules[AVI_BAD_INDEX], body.start - RIFF_HEADER_SIZE,
                "an index of stream %u has type %u, and counts %s entries of %s bytes in a chunk of %s",
                pass->stream, header->type, GROUPED(count), GROUPED(header->entry_size),
                GROUPED(reader_size(&body)));
    }
    return false;
}

/* Entries point at a chunk's content, not at its header. */
static void read_chunk_entries(struct avi_index_pass *pass, struct index_header *header)
{
    while (reader_remaining(&header->entries)) {
        struct reader entry = reader_child(&header->entries, header->entry_size);
        uint32_t offset = reader_u32(&entry);
        uint32_t size = reader_u32(&entry) & ~NOT_A_KEY_FRAME;
        if (offset == 0 && size == 0) {
            add_blank(pass, entry.start);
        }
        add_entry(pass, (struct avi_index_entry){entry.start, header->base + offset - RIFF_HEADER_SIZE,
                                                 pass->stream, size});
    }
}

/* `budget` is what the file can hold of indexes, so that entries which repeat one cannot prolong the work. */
static void follow_super_entry(struct avi_index_pass *pass, uint64_t place, uint64_t offset, uint64_t *budget)
{
    struct avi *avi = pass->avi;
    uint32_t id;
    uint32_t size;
    if (!read_header_at(avi, offset, &id, &size)) {
        if (note_fault(pass)) {
            finding(avi->context, &avi_rules[AVI_MISSING_SEGMENT], place,
                    "stream %u has an index at byte %s, but the last RIFF chunk ends at byte %s",
                    pass->stream, GROUPED(offset), GROUPED(reader_size(&avi->file)));
        }
        return;
    }
    struct reader body = reader_slice(&avi->file, offset + RIFF_HEADER_SIZE, size);
    struct reader type = reader_slice(&body, 3, 1);
    if (!riff_is_printable(id) || size > *budget || reader_u8(&type) != INDEX_OF_CHUNKS) {
        if (note_fault(pass)) {
            finding(
                avi->context, &avi_rules[AVI_BAD_INDEX], place,
                "stream %u lists an index at byte %s, but '%s' of %s bytes is not a further index of chunks",
                pass->stream, GROUPED(offset), FOURCC_TEXT(id), GROUPED(size));
        }
        return;
    }
    *budget -= size;
    struct index_header header;
    if (read_index_header(pass, body, &header)) {
        read_chunk_entries(pass, &header);
    }
}

static void read_stream_index(struct avi_index_pass *pass)
{
    struct index_header header;
    if (!read_index_header(pass, pass->index->body, &header)) {
        return;
    }
    if (header.type == INDEX_OF_CHUNKS) {
        read_chunk_entries(pass, &header);
        return;
    }
    uint64_t budget = reader_size(&pass->avi->file);
    while (reader_remaining(&header.entries)) {
        struct reader entry = reader_child(&header.entries, header.entry_size);
        uint64_t offset = reader_u64(&entry);
        if (offset) {
            follow_super_entry(pass, entry.start, offset, &budget);
        } else {
            add_blank(pass, entry.start);
        }
    }
}

static void report_gaps(const struct avi_index_pass *pass, uint64_t chunks, bool must_cover)
{
    struct context *context = pass->avi->context;
    if (pass->is_faulty || pass->tally.count >= chunks) {
        return;
    }
    if (pass->blank_entries) {
        finding(context, &avi_rules[AVI_BAD_INDEX], pass->first_blank,
                "%s index entries from byte %s on are blank or garbled, and %s chunks have none",
                GROUPED(pass->blank_entries), GROUPED(pass->first_blank),
                GROUPED(chunks - pass->tally.count));
    } else if (must_cover) {
        finding(context, &avi_rules[AVI_UNINDEXED_CHUNKS], pass->index->offset,
                "the index at byte %s lists %s of %s chunks", GROUPED(pass->index->offset),
                GROUPED(pass->tally.count), GROUPED(chunks));
    }
}

static void check_index(struct avi_index_pass *pass, void (*read)(struct avi_index_pass *pass),
                        struct avi_tally walked, bool must_cover)
{
    read(pass);
    report_gaps(pass, walked.count, must_cover);
    if (pass->tally.count == 0 || (pass->tally.count == walked.count && pass->tally.sum == walked.sum)) {
        return;
    }
    pass->batch_capacity = min_u64(pass->tally.count, BATCH_SIZE);
    pass->batch = arena_allocate(pass->avi->context, pass->batch_capacity, sizeof *pass->batch);
    if (pass->batch) {
        read(pass);
        compare_batch(pass);
        arena_free(pass->avi->context, pass->batch);
    }
}

void avi_check_old_index(struct avi *avi, const struct riff_chunk *chunk)
{
    if (chunk->size % OLD_ENTRY_SIZE) {
        finding(avi->context, &avi_rules[AVI_BAD_INDEX], chunk->offset,
                "the index has %s bytes, which is not a multiple of %d", GROUPED(chunk->size),
                OLD_ENTRY_SIZE);
    }
    struct avi_index_pass pass = {.avi = avi, .index = chunk};
    check_index(&pass, read_old_index, avi->first_segment, !avi->is_open_dml);
}

void avi_check_stream_index(struct avi *avi, uint32_t number)
{
    const struct avi_stream *stream = &avi->streams[number];
    struct avi_index_pass pass = {.avi = avi, .index = &stream->index, .stream = number};
    check_index(&pass, read_stream_index, stream->tally, !avi->has_old_index || avi->segments > 1);
}
