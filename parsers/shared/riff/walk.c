#include "parsers/shared/riff/walk.h"

#include "parsers/shared/riff/rules.h"

#define TYPE_SIZE 4

/* Past any file, and low enough that adding an offset cannot overflow. */
#define LARGEST_SIZE (UINT64_MAX / 4)

bool riff_is_printable(uint32_t id)
{
    for (unsigned shift = 0; shift < 32; shift += 8) {
        uint8_t character = (uint8_t)(id >> shift);
        if (character < ' ' || character > '~') {
            return false;
        }
    }
    return true;
}

static bool is_form(const struct riff_walk *walk)
{
    return walk->file_end != 0;
}

static uint64_t end_of(const struct riff_chunk *chunk)
{
    return chunk->offset + RIFF_HEADER_SIZE + min_u64(chunk->size, LARGEST_SIZE);
}

static void outline(struct context *context, const struct riff_chunk *chunk)
{
    OUTLINE(context, chunk->offset, chunk->body.end - chunk->offset, "%s%s%s", FOURCC_TEXT(chunk->id),
            chunk->type ? " " : "", chunk->type ? FOURCC_TEXT(chunk->type) : "");
}

bool riff_starts_with(struct span head, uint32_t id, uint32_t type)
{
    return head.size >= RIFF_FORM_HEADER_SIZE && load_be32(head.data) == id &&
           load_be32(head.data + RIFF_HEADER_SIZE) == type;
}

enum bid riff_bid_for_type(const struct sample *sample, uint32_t type, const char *extensions)
{
    bool has_type =
        sample->head.size >= RIFF_FORM_HEADER_SIZE && load_be32(sample->head.data + RIFF_HEADER_SIZE) == type;
    return has_type && list_has_word(extensions, span_of_string(sample->extension)) ? BID_LIKELY : BID_NONE;
}

bool riff_read_form(struct context *context, struct reader *file, struct riff_chunk *form)
{
    *form = (struct riff_chunk){.offset = file->offset};
    form->id = reader_fourcc(file);
    form->size = reader_u32(file);
    form->type = reader_fourcc(file);
    if (file->failed) {
        finding(context, &riff_rules[RIFF_TRUNCATED], file->end,
                "the file ends at byte %s, inside the %d-byte header at byte %s", GROUPED(file->end),
                RIFF_FORM_HEADER_SIZE, GROUPED(form->offset));
    }
    return !file->failed;
}

/* Reports a form's size that says nothing of where it ends. */
static bool is_size_void(struct context *context, const struct riff_chunk *form, uint64_t present)
{
    bool is_placeholder = form->size == RIFF_SIZE_PLACEHOLDER && present != form->size;
    if (present > UINT32_MAX && (is_placeholder || form->size == (uint32_t)present)) {
        finding(context, &riff_rules[RIFF_SIZE_OVERFLOW], form->offset,
                "the %s chunk declares %s bytes, but has %s, which 32 bits cannot hold",
                FOURCC_TEXT(form->id), GROUPED(form->size), GROUPED(present));
        return true;
    }
    if (is_placeholder || form->size < TYPE_SIZE) {
        finding(context, &riff_rules[RIFF_UNFINISHED], form->offset,
                "the size of the %s chunk was left at %s; %s bytes follow it", FOURCC_TEXT(form->id),
                GROUPED(form->size), GROUPED(present));
        return true;
    }
    return false;
}

struct riff_walk riff_walk_list(struct context *context, const struct riff_chunk *list)
{
    return (struct riff_walk){.context = context,
                              .rest = list->body,
                              .parent = *list,
                              .declared_end = end_of(list),
                              .is_broken = list->is_partial};
}

struct riff_walk riff_walk_form(struct context *context, const struct reader *file, struct riff_chunk form,
                                uint32_t payload_id)
{
    uint64_t start = form.offset + RIFF_HEADER_SIZE;
    uint64_t present = file->end - start;
    bool sizes_are_void = is_size_void(context, &form, present);
    if (sizes_are_void) {
        form.size = present;
    }
    form.is_partial = form.size > present;
    form.body = reader_slice(file, start - file->start, min_u64(form.size, present));
    reader_skip(&form.body, TYPE_SIZE);
    outline(context, &form);

    struct riff_walk walk = riff_walk_list(context, &form);
    walk.file_end = file->end;
    walk.payload_id = payload_id;
    walk.sizes_are_void = sizes_are_void;
    return walk;
}

/* Where a chunk would end, with its pad byte, if one started at `offset`; 0 if none can. */
static uint64_t end_if_chunk(const struct riff_walk *walk, uint64_t offset)
{
    struct reader header = reader_slice(&walk->rest, offset - walk->rest.start, RIFF_HEADER_SIZE);
    uint32_t id = reader_fourcc(&header);
    uint64_t size = reader_u32(&header);
    if (walk->true_size && id == walk->payload_id && size == RIFF_SIZE_PLACEHOLDER) {
        return walk->declared_end;
    }
    uint64_t end = header.offset + size;
    return !header.failed && riff_is_printable(id) && end <= walk->declared_end ? end + size % 2 : 0;
}

/* Whether the next chunk starts where the pad byte belongs. If one could start a byte later too, what follows
 * each decides. */
static bool is_pad_missing(const struct riff_walk *walk)
{
    uint64_t end = end_if_chunk(walk, walk->rest.offset);
    uint64_t end_with_pad = end ? end_if_chunk(walk, walk->rest.offset + 1) : 0;
    return end && !(end_with_pad && (end_with_pad >= walk->declared_end || end_if_chunk(walk, end_with_pad)));
}

static void report_missing_pad(const struct riff_walk *walk, enum riff_rule rule, uint64_t offset)
{
    finding(walk->context, &riff_rules[rule], offset,
            "the pad byte is missing at byte %s, after the '%s' chunk of odd size %s", GROUPED(offset),
            FOURCC_TEXT(walk->last.id), GROUPED(walk->last.size));
}

/* The pad byte of a last chunk may lie outside its parent, where it serves as the parent's own. */
static void pass_pad(struct riff_walk *walk)
{
    if (walk->last.size % 2 == 0 || walk->rest.offset != end_of(&walk->last)) {
        return;
    }
    struct span next = reader_peek(&walk->rest, 1);
    if (next.size == 0) {
        return;
    }
    uint8_t pad = next.data[0];
    if (pad && is_pad_missing(walk)) {
        report_missing_pad(walk, RIFF_MISSING_PAD_BYTE, walk->rest.offset);
        return;
    }
    if (pad) {
        finding(walk->context, &riff_rules[RIFF_NONZERO_PAD_BYTE], walk->rest.offset,
                "the pad byte after a '%s' chunk is 0x%02X; expected 0", FOURCC_TEXT(walk->last.id), pad);
    }
    reader_skip(&walk->rest, 1);
}

static bool read_header(struct riff_walk *walk, struct riff_chunk *chunk)
{
    struct reader header = walk->rest;
    *chunk = (struct riff_chunk){.offset = header.offset};
    chunk->id = reader_fourcc(&header);
    uint32_t size = reader_u32(&header);
    if (header.failed) {
        if (!walk->parent.is_partial) {
            finding(walk->context, &riff_rules[RIFF_STRAY_BYTES], chunk->offset,
                    "the last %s bytes of the '%s' chunk, at byte %s, are too few for a chunk's header",
                    GROUPED(reader_remaining(&walk->rest)), FOURCC_TEXT(walk->parent.id),
                    GROUPED(chunk->offset));
        }
        return false;
    }
    if (!riff_is_printable(chunk->id)) {
        finding(walk->context, &riff_rules[RIFF_BAD_CHUNK_ID], chunk->offset,
                "expected a chunk id at byte %s, but found '%s'", GROUPED(chunk->offset),
                FOURCC_TEXT(chunk->id));
        return false;
    }
    if (chunk->id >> 24 == ' ') {
        finding(walk->context, &riff_rules[RIFF_LEADING_SPACE], chunk->offset,
                "the chunk id '%s' at byte %s starts with a space", FOURCC_TEXT(chunk->id),
                GROUPED(chunk->offset));
    }
    chunk->size = walk->true_size ? walk->true_size(walk->self, chunk->id, size) : size;
    walk->rest = header;
    return true;
}

/* Gives the payload the size that its writer could not: the rest of the file, or what 32 bits dropped. */
static void recover_size(const struct riff_walk *walk, struct riff_chunk *chunk)
{
    uint64_t rest = reader_remaining(&walk->rest);
    if (chunk->size == 0 || chunk->size == RIFF_SIZE_PLACEHOLDER || chunk->size > rest) {
        chunk->size = rest;
    } else if (chunk->id != RIFF_ID_LIST) {
        chunk->size += (rest - chunk->size) & ~(uint64_t)UINT32_MAX;
    }
}

static void report_overrun(struct riff_walk *walk, const struct riff_chunk *chunk)
{
    if (is_form(walk) && end_of(chunk) <= walk->file_end) {
        finding(walk->context, &riff_rules[RIFF_FORM_TOO_SHORT], walk->parent.offset,
                "the %s chunk ends at byte %s, but the '%s' chunk inside it goes on to byte %s",
                FOURCC_TEXT(walk->parent.id), GROUPED(walk->declared_end), FOURCC_TEXT(chunk->id),
                GROUPED(end_of(chunk)));
        walk->declared_end = end_of(chunk);
        walk->rest.end = walk->declared_end;
        return;
    }
    finding(walk->context, &riff_rules[RIFF_CHUNK_OVERRUN], chunk->offset,
            "the '%s' chunk at byte %s declares %s bytes, but the '%s' chunk around it has %s left",
            FOURCC_TEXT(chunk->id), GROUPED(chunk->offset), GROUPED(chunk->size),
            FOURCC_TEXT(walk->parent.id), GROUPED(walk->declared_end - walk->rest.offset));
}

bool riff_next(struct riff_walk *walk, struct riff_chunk *chunk)
{
    pass_pad(walk);
    if (reader_remaining(&walk->rest) == 0 || context_stopped(walk->context)) {
        return false;
    }
    if (!read_header(walk, chunk)) {
        walk->is_broken = true;
        return false;
    }
    if (walk->sizes_are_void && chunk->id == walk->payload_id) {
        recover_size(walk, chunk);
    }
    if (end_of(chunk) > walk->declared_end) {
        report_overrun(walk, chunk);
    }
    chunk->is_partial = chunk->size > reader_remaining(&walk->rest);
    chunk->body = reader_child(&walk->rest, min_u64(chunk->size, reader_remaining(&walk->rest)));
    walk->is_broken |= chunk->is_partial;
    if (chunk->id == RIFF_ID_LIST && riff_chunk_holds(walk->context, chunk, TYPE_SIZE)) {
        chunk->type = reader_fourcc(&chunk->body);
    }
    outline(walk->context, chunk);
    walk->last = *chunk;
    return true;
}

void riff_resume(struct riff_walk *walk)
{
    walk->last = (struct riff_chunk){0};
}

static void report_cut(const struct riff_walk *walk)
{
    const struct riff_chunk *last = &walk->last;
    uint64_t missing = walk->declared_end - walk->file_end;
    if (missing == 1 && last->size % 2 && end_of(last) == walk->file_end) {
        report_missing_pad(walk, RIFF_MISSING_PAD_BYTE, walk->file_end);
        return;
    }
    bool may_count_header =
        missing == RIFF_HEADER_SIZE && last->id && !last->is_partial && reader_remaining(&walk->rest) == 0;
    finding(walk->context, &riff_rules[RIFF_TRUNCATED], walk->file_end,
            "the file ends at byte %s, inside the '%s' chunk; %s of the declared bytes are missing%s",
            GROUPED(walk->file_end), FOURCC_TEXT(last->is_partial ? last->id : walk->parent.id),
            GROUPED(missing), may_count_header ? ", unless the writer counted the header in the size" : "");
}

void riff_finish_form(struct riff_walk *walk, struct reader *file)
{
    reader_seek(file, walk->rest.end - file->start);
    if (walk->parent.is_partial) {
        report_cut(walk);
        return;
    }
    bool awaits_pad = walk->last.size % 2 && end_of(&walk->last) == file->offset;
    if (awaits_pad && reader_remaining(file) == 0 && !walk->sizes_are_void) {
        report_missing_pad(walk, RIFF_MISSING_FINAL_PAD_BYTE, file->offset);
    } else if (awaits_pad || (file->offset - walk->parent.offset) % 2) {
        reader_accept(file, SPAN("\0"));
    }
}

bool riff_starts_id3_tag(struct reader reader)
{
    return reader_accept(&reader, SPAN("ID3")) || reader_accept(&reader, SPAN("TAG"));
}

void riff_check_trailing_data(struct context *context, struct reader file)
{
    uint64_t size = reader_remaining(&file);
    if (size == 0) {
        return;
    }
    uint64_t offset = file.offset;

    const char *kind = "";
    if (riff_starts_id3_tag(file)) {
        kind = ", and start as an ID3 tag";
    } else if (reader_skip_run(&file, 0) == size) {
        kind = ", all zero";
    }
    finding(context, &riff_rules[RIFF_TRAILING_DATA], offset, "%s bytes follow the declared end at byte %s%s",
            GROUPED(size), GROUPED(offset), kind);
}

bool riff_chunk_holds(struct context *context, const struct riff_chunk *chunk, uint64_t size)
{
    if (chunk->size < size) {
        finding(context, &riff_rules[RIFF_SHORT_CHUNK], chunk->offset,
                "the '%s' chunk at byte %s has %s bytes; its fields need %s", FOURCC_TEXT(chunk->id),
                GROUPED(chunk->offset), GROUPED(chunk->size), GROUPED(size));
    }
    return reader_size(&chunk->body) >= size;
}

void riff_report_wrong_form(struct context *context, const struct riff_chunk *form, const char *expected)
{
    finding(context, &riff_rules[RIFF_WRONG_FORM], form->offset,
            "the file starts with '%s' of type '%s'; expected %s", FOURCC_TEXT(form->id),
            FOURCC_TEXT(form->type), expected);
}

void riff_report_unknown(struct context *context, const struct riff_chunk *chunk)
{
    finding(context, &riff_rules[RIFF_UNKNOWN_CHUNK], chunk->offset, "the %s '%s' is not examined",
            chunk->type ? "list" : "chunk", FOURCC_TEXT(chunk->type ? chunk->type : chunk->id));
}

void riff_report_repeated(struct context *context, const struct riff_chunk *chunk)
{
    finding(context, &riff_rules[RIFF_REPEATED_CHUNK], chunk->offset,
            "another '%s' chunk stands at byte %s; only one is allowed",
            FOURCC_TEXT(chunk->type ? chunk->type : chunk->id), GROUPED(chunk->offset));
}
