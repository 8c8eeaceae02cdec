/* APE tags of versions 1 and 2. */
#include "io/base/unicode.h"
#include "parsers/shared/strings/strings.h"
#include "parsers/shared/tags/fields.h"
#include "parsers/shared/tags/rules.h"

#define SIGNATURE SPAN("APETAGEX")
#define SIZE_POSITION 12
#define FLAGS_POSITION 20
#define HAS_HEADER 0x80000000U
#define IS_HEADER 0x20000000U
#define ITEM_NOT_TEXT 0x06U
#define LONGEST_KEY 255
#define VERSION_1 1000

uint64_t ape_size(struct span bytes, bool is_header)
{
    if (bytes.size < APE_HEADER_SIZE || !span_starts_with(bytes, SIGNATURE)) {
        return 0;
    }
    uint64_t size = load_le32(bytes.data + SIZE_POSITION);
    uint32_t flags = load_le32(bytes.data + FLAGS_POSITION);
    if (is_header != ((flags & IS_HEADER) != 0) || (!is_header && size < APE_HEADER_SIZE)) {
        return 0;
    }
    return size + (is_header || flags & HAS_HEADER ? APE_HEADER_SIZE : 0);
}

static bool read_item(struct context *context, struct reader *items)
{
    uint32_t size = reader_u32(items);
    uint32_t flags = reader_u32(items);
    struct span item = reader_peek(items, LONGEST_KEY + STRING_INPUT_LIMIT);
    struct span key = span_take_until(&item, SPAN("\0"));
    if (key.size == 0 || key.size > LONGEST_KEY || !reader_skip(items, key.size + 1 + size)) {
        return false;
    }
    if (span_starts_with_any_case(key, SPAN("Cover Art"))) {
        property_boolean(context, "tags.picture", true);
    } else if (!(flags & ITEM_NOT_TEXT)) {
        tags_set_field(context, key, span_first(item, size));
    }
    return true;
}

void ape_read(struct context *context, struct reader tag)
{
    tag.little_endian = true;
    bool has_header = ape_size(reader_peek(&tag, APE_HEADER_SIZE), true) != 0;
    struct reader header =
        reader_slice(&tag, has_header ? 0 : reader_size(&tag) - APE_HEADER_SIZE, APE_HEADER_SIZE);
    reader_skip(&header, SIGNATURE.size);
    tags_note_kind(context, reader_u32(&header) == VERSION_1 ? "APEv1" : "APEv2");
    reader_u32(&header);
    reader_skip(&tag, has_header ? APE_HEADER_SIZE : 0);
    for (uint32_t count = reader_u32(&header); count; count--) {
        uint64_t offset = tag.offset;
        if (!read_item(context, &tag)) {
            finding(context, &tags_rules[TAGS_BROKEN], offset,
                    "expected an APE item that ends inside its tag at byte %s", GROUPED(offset));
            return;
        }
    }
}
