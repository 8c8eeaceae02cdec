/* The `movi` lists: each chunk goes to its stream's checker, and into the tally for the indexes. */
#include "parsers/formats/avi/avi.h"
#include "parsers/formats/avi/rules.h"

#include <math.h>

#define TYPE_RECORD FOURCC('r', 'e', 'c', ' ')
#define KIND_PALETTE AVI_TWOCC('p', 'c')

static void read_stream_chunk(struct avi *avi, const struct riff_chunk *chunk)
{
    uint32_t number = avi_stream_number(chunk->id);
    uint16_t kind = (uint16_t)chunk->id;
    if (number == AVI_NO_STREAM || chunk->is_partial) {
        return;
    }
    if (avi->segments == 1) {
        avi_tally_add(&avi->first_segment, number, chunk->offset, chunk->size);
    }
    if (number >= avi->stream_count) {
        if (avi->has_header_list && !avi->is_damaged) {
            finding(avi->context, &avi_rules[AVI_UNKNOWN_STREAM], chunk->offset,
                    "the chunk '%s' at byte %s belongs to stream %u, but the header describes %u, from 0",
                    FOURCC_TEXT(chunk->id), GROUPED(chunk->offset), number, avi->stream_count);
        }
        return;
    }
    struct avi_stream *stream = &avi->streams[number];
    avi_tally_add(&stream->tally, number, chunk->offset, chunk->size);
    if (kind == KIND_PALETTE) {
        return;
    }
    stream->chunks++;
    stream->bytes += chunk->size;
    track_check_frame(stream->check, chunk->body, NAN);
    if (stream->is_dv) {
        dv_check_frame(&stream->dv, chunk->body);
    }
}

/* Only the commonest ids count, so that the bytes of a frame seldom pass for a header. */
static bool is_likely_header(const struct avi *avi, const uint8_t *header, uint64_t remaining)
{
    uint16_t kind = load_be16(header + 2);
    return avi_stream_number(load_be32(header)) < avi->stream_count &&
           (kind == AVI_TWOCC('d', 'c') || kind == AVI_TWOCC('d', 'b') || kind == AVI_TWOCC('w', 'b') ||
            kind == AVI_TWOCC('_', '_')) &&
           load_le32(header + 4) <= remaining - RIFF_HEADER_SIZE;
}

/* Passes over damage to the next chunk of a stream. */
static bool find_chunk(const struct avi *avi, struct reader *rest)
{
    for (struct span bytes; (bytes = reader_peek_some(rest, RIFF_HEADER_SIZE)).size >= RIFF_HEADER_SIZE;) {
        size_t index = 0;
        for (; index + RIFF_HEADER_SIZE <= bytes.size; index++) {
            if (is_likely_header(avi, bytes.data + index, reader_remaining(rest) - index)) {
                return reader_skip(rest, index);
            }
        }
        reader_skip(rest, index);
    }
    return false;
}

static void note_damage(struct avi *avi)
{
    avi->is_damaged = true;
    track_set_interrupt(&avi->tracks);
}

/* The next whole chunk, after any damage. */
static bool next_chunk(struct avi *avi, struct riff_walk *walk, struct riff_chunk *chunk)
{
    for (;;) {
        bool has_chunk = riff_next(walk, chunk);
        if (has_chunk && (!chunk->is_partial || walk->parent.is_partial)) {
            return true;
        }
        if (has_chunk) {
            walk->rest.offset = chunk->body.start; /* Its size is wrong, so its end is unknown. */
        } else if (reader_remaining(&walk->rest) == 0 || context_stopped(avi->context)) {
            return false;
        }
        note_damage(avi);
        if (!find_chunk(avi, &walk->rest)) {
            return false;
        }
        riff_resume(walk);
    }
}

static void read_record(struct avi *avi, const struct riff_chunk *list)
{
    struct riff_walk walk = riff_walk_list(avi->context, list);
    for (struct riff_chunk chunk; next_chunk(avi, &walk, &chunk);) {
        read_stream_chunk(avi, &chunk);
    }
}

void avi_read_movie(struct avi *avi, const struct riff_chunk *list)
{
    struct riff_walk walk = riff_walk_list(avi->context, list);
    for (struct riff_chunk chunk; next_chunk(avi, &walk, &chunk);) {
        if (chunk.type == TYPE_RECORD) {
            read_record(avi, &chunk);
        } else {
            read_stream_chunk(avi, &chunk);
        }
    }
}
