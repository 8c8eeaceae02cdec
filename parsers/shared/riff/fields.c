#include "parsers/shared/riff/fields.h"

#define LONGEST_HEX_FIELD 64

/* A little more than a property keeps, so that the core sees that a text is cut. */
#define TEXT_READ_LIMIT (PROPERTY_TEXT_LIMIT + 8)

/* RIFF 1.0, chapter 2, INFO List Chunk, and the three that later writers added. */
static const struct {
    char id[5];
    const char *property;
} info_texts[] = {
    {"IARL", "riff.info.archival_location"},
    {"IART", "metadata.author"},
    {"ICMS", "riff.info.commissioned"},
    {"ICOP", "metadata.copyright"},
    {"ICRD", "metadata.created"},
    {"ICRP", "riff.info.cropped"},
    {"IDIM", "riff.info.dimensions"},
    {"IDPI", "riff.info.dots_per_inch"},
    {"IENG", "riff.info.engineer"},
    {"IGNR", "riff.info.genre"},
    {"IKEY", "riff.info.keywords"},
    {"ILGT", "riff.info.lightness"},
    {"IMED", "riff.info.medium"},
    {"INAM", "metadata.title"},
    {"IPLT", "riff.info.palette_setting"},
    {"IPRD", "riff.info.product"},
    {"ISBJ", "riff.info.subject"},
    {"ISFT", "metadata.software"},
    {"ISHP", "riff.info.sharpness"},
    {"ISRC", "riff.info.source"},
    {"ISRF", "riff.info.source_form"},
    {"ITCH", "riff.info.technician"},
    {"ILNG", "riff.info.language"},
    {"ISMP", "riff.info.timecode"},
    {"ITRK", "riff.info.track"},
};

uint64_t riff_fields_size(const struct riff_field *fields)
{
    uint64_t size = 0;
    for (; fields->size; fields++) {
        size += fields->size;
    }
    return size;
}

static int64_t read_signed(struct reader *reader, unsigned size)
{
    uint64_t sign = (uint64_t)1 << (size * 8 - 1);
    return (int64_t)((reader_unsigned(reader, size) ^ sign) - sign);
}

void riff_describe_hex(struct context *context, const char *name, struct span bytes)
{
    static const char digits[] = "0123456789abcdef";
    char text[2 * LONGEST_HEX_FIELD];
    bool is_set = false;
    bytes = span_first(bytes, LONGEST_HEX_FIELD);
    for (size_t index = 0; index < bytes.size; index++) {
        text[2 * index] = digits[bytes.data[index] >> 4];
        text[2 * index + 1] = digits[bytes.data[index] & 0xF];
        is_set |= bytes.data[index] != 0;
    }
    if (is_set) {
        property_text(context, name, span_of(text, 2 * bytes.size));
    }
}

static void describe_field(struct context *context, struct reader *body, const struct riff_field *field)
{
    switch (field->kind) {
    case RIFF_FIELD_UNSIGNED:
        property_unsigned(context, field->name, reader_unsigned(body, field->size));
        break;
    case RIFF_FIELD_SIGNED:
        property_integer(context, field->name, read_signed(body, field->size));
        break;
    case RIFF_FIELD_TEXT:
        property_text(context, field->name, reader_take(body, field->size));
        break;
    case RIFF_FIELD_RESERVED:
        reader_skip(body, field->size);
        break;
    }
}

static void add_field(struct context *context, struct reader *body, const struct riff_field *field)
{
    if (field->kind == RIFF_FIELD_UNSIGNED) {
        property_add_integer(context, field->name, (int64_t)reader_unsigned(body, field->size));
    } else if (field->kind == RIFF_FIELD_SIGNED) {
        property_add_integer(context, field->name, read_signed(body, field->size));
    } else if (field->kind == RIFF_FIELD_TEXT) {
        property_add_text(context, field->name, reader_take(body, field->size));
    } else {
        reader_skip(body, field->size);
    }
}

bool riff_describe_fields(struct context *context, struct riff_chunk *chunk, const struct riff_field *fields)
{
    if (!riff_chunk_holds(context, chunk, reader_position(&chunk->body) + riff_fields_size(fields))) {
        return false;
    }
    for (; fields->size; fields++) {
        describe_field(context, &chunk->body, fields);
    }
    return true;
}

bool riff_describe_records(struct context *context, struct riff_chunk *chunk, const struct riff_field *fields,
                           uint64_t count)
{
    uint64_t size = count * riff_fields_size(fields);
    if (!riff_chunk_holds(context, chunk, reader_position(&chunk->body) + size)) {
        return false;
    }
    struct reader records = reader_child(&chunk->body, size);
    for (uint64_t index = 0; index < min_u64(count, PROPERTY_LIST_LIMIT + 1); index++) {
        for (const struct riff_field *field = fields; field->size; field++) {
            add_field(context, &records, field);
        }
    }
    return true;
}

void riff_describe_text(struct context *context, const char *name, struct reader text)
{
    property_text(context, name, reader_peek(&text, TEXT_READ_LIMIT));
}

void riff_add_text(struct context *context, const char *name, struct reader text)
{
    property_add_text(context, name, reader_peek(&text, TEXT_READ_LIMIT));
}

void riff_list_chunk(struct context *context, const char *name, const struct riff_chunk *chunk)
{
    property_add_distinct(context, name, span_of_string(FOURCC_TEXT(chunk->type ? chunk->type : chunk->id)));
}

static const char *info_property(uint32_t id)
{
    for (size_t index = 0; index < COUNT_OF(info_texts); index++) {
        if (load_be32((const uint8_t *)info_texts[index].id) == id) {
            return info_texts[index].property;
        }
    }
    return NULL;
}

void riff_describe_info(struct context *context, const struct riff_chunk *list)
{
    struct riff_walk walk = riff_walk_list(context, list);
    for (struct riff_chunk chunk; riff_next(&walk, &chunk);) {
        const char *property = info_property(chunk.id);
        if (property) {
            riff_describe_text(context, property, chunk.body);
        } else if (chunk.id == FOURCC('I', 'C', 'M', 'T')) {
            riff_add_text(context, "metadata.comments", chunk.body);
        } else if (chunk.id != RIFF_ID_JUNK) {
            riff_report_unknown(context, &chunk);
        }
    }
}
