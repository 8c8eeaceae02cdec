#include "parsers/formats/mxf/klv.h"

#define LONG_FORM 0x80U
#define KEY_CATEGORY 4
#define KEY_CODING 5
#define CODING_SHORT_LENGTHS 0x53
#define CODING_BER_LENGTHS 0x13

enum key_category {
    DICTIONARY = 1,
    GROUP = 2,
};

/* The first match holds. */
static const struct {
    enum key_category category;
    const char *item;
    enum klv_kind kind;
} kinds[] = {
    {DICTIONARY, "\x0D\x01\x03\x01", KLV_ELEMENT},
    {DICTIONARY, "\x0E\x04\x03\x01", KLV_ELEMENT}, /* Avid's */
    {DICTIONARY, "\x03\x01\x02\x10\x01", KLV_FILL},
    {GROUP, "\x0D\x01\x03\x01\x02\x7E", KLV_ENCRYPTED},
    {GROUP, "\x0D\x01\x03\x01", KLV_SYSTEM_ITEM},
    {GROUP, "\x0D\x01\x02\x01\x01\x02", KLV_PARTITION},
    {GROUP, "\x0D\x01\x02\x01\x01\x03", KLV_PARTITION},
    {GROUP, "\x0D\x01\x02\x01\x01\x04", KLV_PARTITION},
    {GROUP, "\x0D\x01\x02\x01\x01\x05", KLV_PRIMER},
    {GROUP, "\x0D\x01\x02\x01\x01\x10", KLV_INDEX},
    {GROUP, "\x0D\x01\x02\x01\x01\x11", KLV_RANDOM_INDEX},
};

bool mxf_label_names(const struct mxf_label *label, struct span item)
{
    return span_starts_with(span_of(label->bytes + LABEL_ITEM, LABEL_SIZE - LABEL_ITEM), item);
}

struct mxf_label mxf_read_label(struct reader *reader)
{
    struct mxf_label label;
    reader_copy(reader, label.bytes, sizeof label.bytes);
    return label;
}

static enum klv_kind kind_of(const struct mxf_label *key)
{
    uint8_t category = key->bytes[KEY_CATEGORY];
    for (size_t index = 0; index < COUNT_OF(kinds); index++) {
        if (kinds[index].category == category && mxf_label_names(key, span_of_string(kinds[index].item))) {
            return kinds[index].kind;
        }
    }
    uint8_t coding = key->bytes[KEY_CODING];
    return category == GROUP && (coding == CODING_SHORT_LENGTHS || coding == CODING_BER_LENGTHS) ? KLV_SET
                                                                                                 : KLV_OTHER;
}

/* False for the forms that MXF forbids: an unknown length, or one of over 8 bytes. */
static bool read_length(struct reader *reader, uint64_t *length)
{
    uint8_t first = reader_u8(reader);
    size_t width = first & ~LONG_FORM;
    if (first & LONG_FORM && (width == 0 || width > sizeof *length)) {
        return false;
    }
    *length = first & LONG_FORM ? reader_unsigned(reader, width) : first;
    return true;
}

enum klv_result mxf_read_packet(struct reader *file, struct mxf_packet *packet)
{
    struct reader rest = *file;
    *packet = (struct mxf_packet){.offset = rest.offset, .position = reader_position(&rest)};
    if (!span_starts_with(SPAN(LABEL_PREFIX), reader_peek(&rest, sizeof LABEL_PREFIX - 1))) {
        return KLV_BAD;
    }
    packet->key = mxf_read_label(&rest);
    packet->kind = kind_of(&packet->key);
    if (!read_length(&rest, &packet->length)) {
        return KLV_BAD;
    }
    packet->value = reader_child(&rest, packet->length);
    if (rest.failed) {
        return KLV_CUT;
    }
    *file = rest;
    return KLV_SOUND;
}

bool mxf_next_item(struct reader *set, const struct mxf_label *key, uint16_t *tag, struct reader *value)
{
    if (!reader_remaining(set)) {
        return false;
    }
    *tag = reader_u16(set);
    uint64_t length = 0;
    if (key->bytes[KEY_CODING] != CODING_BER_LENGTHS) {
        length = reader_u16(set);
    } else if (!read_length(set, &length)) {
        set->failed = true;
    }
    set->failed |= *tag == 0; /* no item may have it, so these are lost bytes */
    *value = reader_child(set, length);
    return !set->failed;
}

uint32_t mxf_read_batch(struct reader *batch, uint32_t least_size, uint32_t *item_size)
{
    uint32_t count = reader_u32(batch);
    *item_size = reader_u32(batch);
    batch->failed |=
        count && (*item_size < least_size || (uint64_t)count * *item_size > reader_remaining(batch));
    return batch->failed ? 0 : count;
}

const char *mxf_packet_name(const struct mxf_packet *packet)
{
    static const char *const names[] = {
        [KLV_OTHER] = "packet",
        [KLV_PARTITION] = "partition pack",
        [KLV_PRIMER] = "primer pack",
        [KLV_RANDOM_INDEX] = "random index pack",
        [KLV_INDEX] = "index segment",
        [KLV_FILL] = "fill item",
        [KLV_SYSTEM_ITEM] = "system item",
        [KLV_ELEMENT] = "essence element",
        [KLV_ENCRYPTED] = "encrypted element",
        [KLV_SET] = "metadata set",
    };
    return names[packet->kind];
}
