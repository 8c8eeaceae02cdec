#include "parsers/shared/icc/icc.h"

#include "io/base/unicode.h"
#include "parsers/shared/icc/rules.h"

#define HEADER_SIZE 128
#define SIGNATURE_POSITION 36
#define TAG_ENTRY_SIZE 12
#define TYPE_HEADER_SIZE 8
#define NAME_LIMIT 128
#define LAST_ICC1_VERSION 4

/* Containers pad a profile to a multiple of four bytes, and some writers count the padding and some do not.
 */
#define PADDING_LIMIT 3

struct named_code {
    uint32_t code;
    const char *name;
    unsigned channels;
};

/* ICC.1, table 18, and the classes that ICC.2 adds. */
static const struct named_code classes[] = {
    {FOURCC('m', 'n', 't', 'r'), "display", 0},
    {FOURCC('s', 'c', 'n', 'r'), "input", 0},
    {FOURCC('p', 'r', 't', 'r'), "output", 0},
    {FOURCC('l', 'i', 'n', 'k'), "device link", 0},
    {FOURCC('s', 'p', 'a', 'c'), "color space", 0},
    {FOURCC('a', 'b', 's', 't'), "abstract", 0},
    {FOURCC('n', 'm', 'c', 'l'), "named color", 0},
    {FOURCC('c', 'e', 'n', 'c'), "color encoding", 0},
    {FOURCC('m', 'i', 'd', ' '), "multiplex identification", 0},
    {FOURCC('m', 'l', 'n', 'k'), "multiplex link", 0},
    {FOURCC('m', 'v', 'i', 's'), "multiplex visualization", 0},
    {0, NULL, 0},
};

/* Table 19, but for 2CLR to FCLR. */
static const struct named_code color_spaces[] = {
    {FOURCC('R', 'G', 'B', ' '), "RGB", 3},    {FOURCC('G', 'R', 'A', 'Y'), "Gray", 1},
    {FOURCC('C', 'M', 'Y', 'K'), "CMYK", 4},   {FOURCC('X', 'Y', 'Z', ' '), "XYZ", 3},
    {FOURCC('L', 'a', 'b', ' '), "CIELab", 3}, {FOURCC('L', 'u', 'v', ' '), "CIELuv", 3},
    {FOURCC('Y', 'C', 'b', 'r'), "YCbCr", 3},  {FOURCC('Y', 'x', 'y', ' '), "CIEYxy", 3},
    {FOURCC('H', 'S', 'V', ' '), "HSV", 3},    {FOURCC('H', 'L', 'S', ' '), "HLS", 3},
    {FOURCC('C', 'M', 'Y', ' '), "CMY", 3},    {0, NULL, 0},
};

/* A profile converts colours with all six tags of the matrix model, or with any one of the rest. */
#define MATRIX_TAGS 0x3FU
static const uint32_t transform_tags[] = {
    FOURCC('r', 'X', 'Y', 'Z'), FOURCC('g', 'X', 'Y', 'Z'), FOURCC('b', 'X', 'Y', 'Z'),
    FOURCC('r', 'T', 'R', 'C'), FOURCC('g', 'T', 'R', 'C'), FOURCC('b', 'T', 'R', 'C'),
    FOURCC('k', 'T', 'R', 'C'), FOURCC('A', '2', 'B', '0'), FOURCC('A', '2', 'B', '1'),
    FOURCC('D', '2', 'B', '0'), FOURCC('n', 'c', 'l', '2'), FOURCC('n', 'c', 'o', 'l'),
};

static const struct named_code *look_up(const struct named_code *table, uint32_t code)
{
    while (table->name && table->code != code) {
        table++;
    }
    return table;
}

static unsigned describe_color_space(struct context *context, uint32_t code)
{
    const struct named_code *space = look_up(color_spaces, code);
    if (space->name) {
        property_string(context, "icc.color_space", space->name);
        return space->channels;
    }
    unsigned digit = code >> 24;
    unsigned channels = 0;
    if (digit >= '1' && digit <= '9') {
        channels = digit - '0';
    } else if (digit >= 'A' && digit <= 'F') {
        channels = digit - 'A' + 10;
    }
    if (channels == 0 || (code & 0xFFFFFF) != FOURCC(0, 'C', 'L', 'R')) {
        return 0;
    }
    property_printf(context, "icc.color_space", "%u colors", channels);
    return channels;
}

/* 10.15: the first record of a multiLocalizedUnicodeType, in UTF-16BE. */
static void read_localized_name(struct context *context, struct reader *tag)
{
    uint32_t record_count = reader_u32(tag);
    reader_skip(tag, 8); /* the size of a record, the language and the country */
    uint32_t size = reader_u32(tag);
    uint32_t position = reader_u32(tag);
    struct reader text = reader_slice(tag, position, record_count ? size : 0);
    struct span units = reader_peek(&text, 2 * NAME_LIMIT);
    uint8_t name[NAME_LIMIT * UTF8_LONGEST];
    size_t length = 0;
    for (size_t index = 0; index + 1 < units.size; index += 2) {
        length += utf8_encode(load_be16(units.data + index), name + length);
    }
    property_text(context, "icc.name", span_of(name, length));
}

static void read_name(struct context *context, struct reader tag)
{
    uint32_t type = reader_fourcc(&tag);
    reader_skip(&tag, 4);
    if (type == FOURCC('d', 'e', 's', 'c')) {
        uint32_t length = reader_u32(&tag);
        property_text(context, "icc.name", reader_peek(&tag, min_u64(length, NAME_LIMIT)));
    } else if (type == FOURCC('m', 'l', 'u', 'c')) {
        read_localized_name(context, &tag);
    }
}

static unsigned transform_bit(uint32_t signature)
{
    for (unsigned index = 0; index < COUNT_OF(transform_tags); index++) {
        if (transform_tags[index] == signature) {
            return 1U << index;
        }
    }
    return 0;
}

static void check_tag_table(struct context *context, struct reader *profile, unsigned major_version)
{
    uint64_t table_offset = profile->offset;
    uint32_t count = reader_u32(profile);
    if ((uint64_t)count * TAG_ENTRY_SIZE > reader_remaining(profile)) {
        finding(context, &icc_rules[ICC_BAD_TAG], table_offset,
                "a table of %s tags does not fit in a colour profile of %s bytes", GROUPED(count),
                GROUPED(reader_size(profile)));
        return;
    }
    unsigned transforms = 0;
    struct reader description = reader_slice(profile, 0, 0);
    for (uint32_t index = 0; index < count && !profile->failed; index++) {
        uint32_t signature = reader_fourcc(profile);
        uint32_t position = reader_u32(profile);
        uint32_t size = reader_u32(profile);
        transforms |= transform_bit(signature);
        if (signature == 0 && size == 0) {
            continue; /* A slot that an editor has emptied. */
        }
        if (!reader_holds(profile, position, size) || position < HEADER_SIZE || size < TYPE_HEADER_SIZE) {
            finding(context, &icc_rules[ICC_BAD_TAG], profile->offset - TAG_ENTRY_SIZE,
                    "tag %s has %s bytes at byte %s of a colour profile of %s bytes", FOURCC_TEXT(signature),
                    GROUPED(size), GROUPED(position), GROUPED(reader_size(profile)));
        } else if (signature == FOURCC('d', 'e', 's', 'c')) {
            description = reader_slice(profile, position, size);
        }
    }
    if (transforms < MATRIX_TAGS && major_version <= LAST_ICC1_VERSION) {
        finding(context, &icc_rules[ICC_MISSING_TAG], table_offset,
                "the colour profile has no look-up table, grey curve, or full set of colorants and curves");
    }
    read_name(context, description);
}

unsigned icc_check(struct context *context, struct reader profile)
{
    profile.little_endian = false;
    profile = reader_slice(&profile, reader_position(&profile), reader_remaining(&profile));
    uint32_t declared_size = reader_u32(&profile);
    reader_skip(&profile, 4); /* the preferred colour engine */
    unsigned major_version = reader_u8(&profile);
    unsigned minor_version = reader_u8(&profile);
    reader_skip(&profile, 2);
    uint32_t class_code = reader_fourcc(&profile);
    uint32_t space_code = reader_fourcc(&profile);
    reader_seek(&profile, SIGNATURE_POSITION);
    if (reader_fourcc(&profile) != FOURCC('a', 'c', 's', 'p') || reader_size(&profile) < HEADER_SIZE + 4) {
        finding(context, &icc_rules[ICC_BAD_HEADER], profile.start,
                "the %s bytes of the colour profile do not start with an ICC header and a tag count",
                GROUPED(reader_size(&profile)));
        return 0;
    }
    if (declared_size > reader_size(&profile) || reader_size(&profile) - declared_size > PADDING_LIMIT) {
        finding(context, &icc_rules[ICC_WRONG_SIZE], profile.start,
                "the colour profile declares %s bytes, but has %s", GROUPED(declared_size),
                GROUPED(reader_size(&profile)));
    }
    reader_seek(&profile, HEADER_SIZE);
    check_tag_table(context, &profile, major_version);

    const char *class_name = look_up(classes, class_code)->name;
    property_printf(context, "icc.version", "%u.%u.%u", major_version, minor_version >> 4,
                    minor_version & 15);
    property_string(context, "icc.class", class_name);
    unsigned channels = describe_color_space(context, space_code);
    if (!class_name || (channels == 0 && major_version <= LAST_ICC1_VERSION)) {
        finding(context, &icc_rules[ICC_BAD_HEADER], profile.start,
                "the colour profile has class '%s' and colour space '%s', of which one is undefined",
                FOURCC_TEXT(class_code), FOURCC_TEXT(space_code));
    }
    return channels;
}

unsigned icc_check_copy(struct context *context, struct span profile, uint64_t offset)
{
    struct source storage;
    struct embedding copy = {.keep_properties = true, .detached = true, .offset = offset};
    embedding_begin(context, &copy);
    unsigned channels = icc_check(context, reader_in_memory(&storage, profile));
    embedding_end(context);
    return channels;
}
