/* The optional chunks of AIFF that have fields. */
#include "parsers/formats/aiff/aiff.h"
#include "parsers/formats/aiff/rules.h"
#include "parsers/shared/riff/fields.h"

#define COUNT_SIZE 2
#define RECORDING_SIZE 24
#define SIGNATURE_SIZE 4

/* A count, and that many records: each has `fields`, then a size in `size_width` bytes, then that many bytes,
 * padded to an even length. Those bytes go to the list `texts`, unless it is NULL. */
static void read_sized_records(struct context *context, struct riff_chunk *chunk,
                               const struct riff_field *fields, size_t size_width, const char *texts)
{
    struct reader *body = &chunk->body;
    if (!riff_chunk_holds(context, chunk, COUNT_SIZE)) {
        return;
    }
    for (unsigned count = reader_u16(body); count; count--) {
        if (!riff_chunk_holds(context, chunk,
                              reader_position(body) + riff_fields_size(fields) + size_width)) {
            return;
        }
        riff_describe_records(context, chunk, fields, 1);
        uint64_t size = reader_unsigned(body, size_width);
        if (!riff_chunk_holds(context, chunk, reader_position(body) + size)) {
            return;
        }
        struct reader text = reader_child(body, size);
        if (texts) {
            riff_add_text(context, texts, text);
        }
        reader_skip(body, min_u64(reader_position(body) % 2, reader_remaining(body)));
    }
}

void aiff_read_markers(struct aiff *aiff, struct riff_chunk *chunk)
{
    static const struct riff_field marker[] = {
        {"aiff.marker.ids", RIFF_FIELD_SIGNED, 2},
        {"aiff.marker.positions", RIFF_FIELD_UNSIGNED, 4},
        {0},
    };
    read_sized_records(aiff->context, chunk, marker, 1, "aiff.marker.names");
}

void aiff_read_comments(struct aiff *aiff, struct riff_chunk *chunk)
{
    static const struct riff_field comment[] = {
        {"aiff.comment.timestamps", RIFF_FIELD_UNSIGNED, 4},
        {"aiff.comment.marker_ids", RIFF_FIELD_SIGNED, 2},
        {0},
    };
    read_sized_records(aiff->context, chunk, comment, 2, "metadata.comments");
}

void aiff_read_saxels(struct aiff *aiff, struct riff_chunk *chunk)
{
    static const struct riff_field saxel[] = {{"aiff.saxel.marker_ids", RIFF_FIELD_SIGNED, 2}, {0}};
    read_sized_records(aiff->context, chunk, saxel, 2, NULL);
}

void aiff_read_instrument(struct aiff *aiff, struct riff_chunk *chunk)
{
    static const struct riff_field fields[] = {
        {"aiff.instrument.base_note", RIFF_FIELD_SIGNED, 1},
        {"aiff.instrument.detune", RIFF_FIELD_SIGNED, 1},
        {"aiff.instrument.low_note", RIFF_FIELD_SIGNED, 1},
        {"aiff.instrument.high_note", RIFF_FIELD_SIGNED, 1},
        {"aiff.instrument.low_velocity", RIFF_FIELD_SIGNED, 1},
        {"aiff.instrument.high_velocity", RIFF_FIELD_SIGNED, 1},
        {"aiff.instrument.gain", RIFF_FIELD_SIGNED, 2},
        {"aiff.instrument.sustain_mode", RIFF_FIELD_SIGNED, 2},
        {"aiff.instrument.sustain_begin", RIFF_FIELD_SIGNED, 2},
        {"aiff.instrument.sustain_end", RIFF_FIELD_SIGNED, 2},
        {"aiff.instrument.release_mode", RIFF_FIELD_SIGNED, 2},
        {"aiff.instrument.release_begin", RIFF_FIELD_SIGNED, 2},
        {"aiff.instrument.release_end", RIFF_FIELD_SIGNED, 2},
        {0},
    };
    riff_describe_fields(aiff->context, chunk, fields);
}

void aiff_read_recording(struct aiff *aiff, struct riff_chunk *chunk)
{
    if (chunk->size != RECORDING_SIZE) {
        finding(aiff->context, &aiff_rules[AIFF_RECORDING_SIZE], chunk->offset,
                "the audio recording chunk has %s bytes; expected %d", GROUPED(chunk->size), RECORDING_SIZE);
        return;
    }
    riff_describe_hex(aiff->context, "aiff.channel_status", reader_take(&chunk->body, RECORDING_SIZE));
}

void aiff_read_application(struct aiff *aiff, struct riff_chunk *chunk)
{
    if (riff_chunk_holds(aiff->context, chunk, SIGNATURE_SIZE)) {
        uint32_t signature = reader_fourcc(&chunk->body);
        property_add_distinct(aiff->context, "aiff.applications", span_of_string(FOURCC_TEXT(signature)));
    }
}

void aiff_read_midi(struct aiff *aiff, struct riff_chunk *chunk)
{
    property_add_integer(aiff->context, "aiff.midi_sizes", (int64_t)chunk->size);
}
