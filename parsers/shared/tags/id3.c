/* ID3 tags of versions 1, 2.2, 2.3 and 2.4. */
#include "parsers/shared/strings/strings.h"
#include "parsers/shared/tags/fields.h"
#include "parsers/shared/tags/rules.h"

#define TAG_UNSYNCHRONISED 0x80
#define TAG_EXTENDED 0x40 /* in version 2.2: compressed */
#define TAG_HAS_FOOTER 0x10
#define SYNCSAFE_GAPS 0x80808080U
#define LANGUAGE_SIZE 3
#define V1_TEXT_SIZE 30
#define V1_YEAR_SIZE 4

/* Frame flags. Opaque frames are compressed, encrypted or grouped. */
#define V3_OPAQUE 0xE0
#define V4_OPAQUE 0x4C
#define V4_UNSYNCHRONISED 0x02
#define V4_HAS_LENGTH 0x01

enum id3_encoding {
    ENCODING_LATIN_1,
    ENCODING_UTF16,
    ENCODING_UTF16_BIG,
    ENCODING_UTF8
};

struct id3_tag {
    struct context *context;
    struct reader bytes;
    unsigned version;
    bool is_unsynchronised; /* as a whole, so that sizes do not count the zeros that were put in */
};

static uint32_t from_syncsafe(uint32_t value)
{
    return (value >> 24 & 0x7F) << 21 | (value >> 16 & 0x7F) << 14 | (value >> 8 & 0x7F) << 7 |
           (value & 0x7F);
}

uint64_t id3v2_size(struct span bytes, struct span signature)
{
    if (bytes.size < ID3V2_HEADER_SIZE || !span_starts_with(bytes, signature)) {
        return 0;
    }
    unsigned version = bytes.data[3];
    uint32_t size = load_be32(bytes.data + 6);
    if (version < 2 || version > 4 || size & SYNCSAFE_GAPS) {
        return 0;
    }
    bool has_footer = version == 4 && bytes.data[5] & TAG_HAS_FOOTER;
    return from_syncsafe(size) + ID3V2_HEADER_SIZE * (has_footer ? 2U : 1U);
}

/* Consumes `size` bytes, and copies the first `capacity` of them. Returns how many it copied. */
static size_t take(struct reader *bytes, bool is_unsynchronised, uint64_t size, uint8_t *copy,
                   size_t capacity)
{
    size_t copied = min_u64(size, capacity);
    if (!is_unsynchronised) {
        reader_copy(bytes, copy, copied);
        reader_skip(bytes, size - copied);
        return copied;
    }
    uint64_t count = 0;
    for (; count < size && reader_remaining(bytes); count++) {
        uint8_t byte = reader_u8(bytes);
        if (byte == 0xFF) {
            reader_accept(bytes, SPAN("\0"));
        }
        if (count < capacity) {
            copy[count] = byte;
        }
    }
    bytes->failed |= count < size;
    return min_u64(count, capacity);
}

static uint32_t take_unsigned(struct id3_tag *tag, size_t width)
{
    uint8_t bytes[4] = {0};
    take(&tag->bytes, tag->is_unsynchronised, width, bytes + sizeof bytes - width, width);
    return load_be32(bytes);
}

/* Takes one string, with its terminator, off the front of `*rest`. */
static struct span take_string(struct span *rest, unsigned encoding, struct string_storage *storage)
{
    if (encoding != ENCODING_UTF16 && encoding != ENCODING_UTF16_BIG) {
        return span_take_until(rest, SPAN("\0"));
    }
    size_t size = 0;
    while (size + 2 <= rest->size && load_be16(rest->data + size)) {
        size += 2;
    }
    struct span text = span_first(*rest, size);
    *rest = span_from(*rest, size + 2);
    bool little_endian = span_starts_with(text, SPAN("\xFF\xFE"));
    if (little_endian || span_starts_with(text, SPAN("\xFE\xFF"))) {
        text = span_from(text, 2);
    }
    return string_from_utf16(text, little_endian, storage);
}

static void describe_frame(struct context *context, struct span id, struct span body)
{
    if (list_has_word("APIC PIC", id)) {
        property_boolean(context, "tags.picture", true);
    }
    if (body.size == 0 || body.data[0] > ENCODING_UTF8 || !tags_is_known_field(id)) {
        return;
    }
    unsigned encoding = body.data[0];
    struct string_storage storage;
    body = span_from(body, 1);
    if (span_starts_with(id, SPAN("COM"))) {
        body = span_from(body, LANGUAGE_SIZE);
        if (span_starts_with(take_string(&body, encoding, &storage), SPAN("iTun"))) {
            return; /* iTunes keeps numbers for itself there. */
        }
    } else if (!span_starts_with(id, SPAN("T"))) {
        return;
    }
    tags_set_field(context, id, take_string(&body, encoding, &storage));
}

static bool is_frame_id(struct span id)
{
    for (size_t index = 0; index < id.size; index++) {
        uint8_t letter = id.data[index];
        bool is_padding = index == 3 && (letter == ' ' || letter == 0); /* of an id of version 2.2 */
        if (!(letter >= 'A' && letter <= 'Z') && !(letter >= '0' && letter <= '9') && !is_padding) {
            return false;
        }
    }
    return true;
}

static bool ends_a_frame(struct reader bytes, uint32_t size)
{
    if (!reader_skip(&bytes, size)) {
        return false;
    }
    struct span next = reader_peek(&bytes, 4);
    return is_frame_id(next) || span_starts_with(SPAN("\0\0\0\0"), next);
}

/* iTunes wrote plain sizes in version 2.4, which asks for seven bits in each byte. */
static uint32_t version_4_size(const struct id3_tag *tag, uint32_t written)
{
    uint32_t size = from_syncsafe(written);
    bool is_plain = written & SYNCSAFE_GAPS ||
                    (size != written && !ends_a_frame(tag->bytes, size) && ends_a_frame(tag->bytes, written));
    return is_plain ? written : size;
}

static bool read_frame(struct id3_tag *tag)
{
    uint64_t offset = tag->bytes.offset;
    size_t width = tag->version == 2 ? 3 : 4;
    uint8_t name[4] = {0};
    struct span id = span_of(name, take(&tag->bytes, tag->is_unsynchronised, width, name, width));
    uint32_t size = take_unsigned(tag, width);
    uint32_t flags = tag->version == 2 ? 0 : take_unsigned(tag, 2);
    size = tag->version == 4 ? version_4_size(tag, size) : size;
    uint8_t head[STRING_INPUT_LIMIT];
    struct span body = span_of(head, take(&tag->bytes, tag->is_unsynchronised, size, head, sizeof head));
    if (!is_frame_id(id) || tag->bytes.failed) {
        finding(tag->context, &tags_rules[TAGS_BROKEN], offset,
                "expected an ID3v2 frame that ends inside its tag, or padding, at byte %s", GROUPED(offset));
        return false;
    }
    OUTLINE(tag->context, offset, tag->bytes.offset - offset, "%.*s", (int)id.size, (const char *)id.data);
    if (tag->version == 4 && flags & V4_UNSYNCHRONISED) {
        struct source storage;
        struct reader stuffed = reader_in_memory(&storage, body);
        body.size = take(&stuffed, true, body.size, head, sizeof head);
    }
    if (!(flags & (tag->version == 4 ? V4_OPAQUE : V3_OPAQUE))) {
        describe_frame(tag->context, id, span_from(body, tag->version == 4 && flags & V4_HAS_LENGTH ? 4 : 0));
    }
    return true;
}

void id3v2_read(struct context *context, struct reader bytes)
{
    static const char *const kinds[] = {[2] = "ID3v2.2", [3] = "ID3v2.3", [4] = "ID3v2.4"};
    if (id3v2_size(reader_peek(&bytes, ID3V2_HEADER_SIZE), SPAN("ID3")) != reader_size(&bytes)) {
        finding(context, &tags_rules[TAGS_BROKEN], bytes.offset,
                "an ID3v2 tag has no header to match its footer");
        return;
    }
    bytes.little_endian = false;
    struct id3_tag tag = {.context = context, .version = reader_u32(&bytes) & 0xFF};
    unsigned flags = reader_u16(&bytes) & 0xFF;
    tag.bytes = reader_child(&bytes, from_syncsafe(reader_u32(&bytes)));
    tag.is_unsynchronised = flags & TAG_UNSYNCHRONISED && tag.version < 4;
    tags_note_kind(context, kinds[tag.version]);
    if (flags & TAG_EXTENDED) {
        if (tag.version == 2) {
            return;
        }
        uint32_t size = take_unsigned(&tag, 4);
        uint8_t none = 0;
        take(&tag.bytes, tag.is_unsynchronised, tag.version == 4 ? from_syncsafe(size) - 4 : size, &none, 0);
    }
    while (reader_remaining(&tag.bytes) && !reader_accept(&tag.bytes, SPAN("\0"))) {
        if (!read_frame(&tag)) {
            return;
        }
    }
    reader_skip_run(&tag.bytes, 0);
    if (reader_remaining(&tag.bytes)) {
        finding(context, &tags_rules[TAGS_BROKEN], tag.bytes.offset,
                "the padding of an ID3v2 tag is not zero at byte %s", GROUPED(tag.bytes.offset));
    }
}

void id3v1_read(struct context *context, struct reader tag)
{
    static const char *const names[] = {"title", "artist", "album", "year", "comment"};
    tags_note_kind(context, "ID3v1");
    reader_skip(&tag, strlen("TAG"));
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        size_t size = strcmp(names[index], "year") == 0 ? V1_YEAR_SIZE : V1_TEXT_SIZE;
        tags_set_field(context, span_of_string(names[index]), reader_take(&tag, size));
    }
}
