#include "parsers/formats/seven_zip/streams.h"

#include "io/digest/crc.h"

#define CODER_ID_SIZE 0x0F
#define CODER_IS_COMPLEX 0x10
#define CODER_HAS_PROPERTIES 0x20
#define STREAM_LIMIT 64 /* in a folder, as in 7-Zip */
#define LZMA2_LARGEST_CODE 40

struct coder_folder {
    uint32_t dictionary_size;
    uint8_t output_count;
    uint8_t main_output; /* the one that feeds no other coder */
    bool has_crc;
};

struct coder_folders {
    struct coder_folder *items; /* in the arena */
    size_t count;
};

static struct span take_bytes(struct header_reader *reader, size_t size)
{
    struct span bytes = reader->failed ? SPAN("") : flow_take(reader->flow, size);
    reader->failed |= bytes.size < size;
    reader->crc = crc32_update(reader->crc, bytes);
    return bytes;
}

static unsigned take_byte(struct header_reader *reader)
{
    struct span bytes = take_bytes(reader, 1);
    return bytes.size ? bytes.data[0] : 0;
}

/* The first byte's leading ones count the bytes that follow, and its other bits are the highest. */
uint64_t seven_zip_number(struct header_reader *reader)
{
    unsigned first = take_byte(reader);
    uint64_t value = 0;
    for (unsigned count = 0; count < sizeof value; count++) {
        unsigned mark = 0x80U >> count;
        if (!(first & mark)) {
            value |= (uint64_t)(first & (mark - 1)) << 8 * count;
            break;
        }
        value |= (uint64_t)take_byte(reader) << 8 * count;
    }
    return reader->failed ? 0 : value;
}

void seven_zip_skip(struct header_reader *reader, uint64_t size)
{
    while (size && !reader->failed) {
        size -= take_bytes(reader, min_u64(size, KIB)).size;
    }
}

/* Takes the next bit of a vector, whose byte at hand is `*bits`. */
static bool take_bit(struct header_reader *reader, uint64_t index, unsigned *bits)
{
    *bits = index % 8 ? *bits : take_byte(reader);
    return *bits & 0x80U >> index % 8;
}

uint64_t seven_zip_count_bits(struct header_reader *reader, uint64_t count)
{
    uint64_t set = 0;
    unsigned bits = 0;
    for (uint64_t index = 0; index < count && !reader->failed; index++) {
        set += take_bit(reader, index, &bits);
    }
    return set;
}

static void expect_id(struct header_reader *reader, uint64_t id, enum property_id expected)
{
    reader->failed |= id != expected;
}

static void add_size(struct header_reader *reader, uint64_t *sum, uint64_t size)
{
    reader->failed |= __builtin_add_overflow(*sum, size, sum) || *sum > INT64_MAX;
}

/* The last fields of a section, from `id` on: perhaps Digests, and the end. Digests says that all are
 * defined, or has a bit for each; and then come those that are. */
static void skip_digests_and_end(struct header_reader *reader, uint64_t id, uint64_t count)
{
    if (id == ID_CRC) {
        uint64_t defined = take_byte(reader) ? count : seven_zip_count_bits(reader, count);
        seven_zip_skip(reader, min_u64(defined, INT64_MAX / sizeof(uint32_t)) * sizeof(uint32_t));
        id = seven_zip_number(reader);
    }
    expect_id(reader, id, ID_END);
}

static void read_pack_info(struct header_reader *reader, struct streams_info *info)
{
    info->packed_offset = seven_zip_number(reader);
    uint64_t count = seven_zip_number(reader);
    uint64_t id = seven_zip_number(reader);
    if (id == ID_SIZE) {
        for (uint64_t index = 0; index < count && !reader->failed; index++) {
            add_size(reader, &info->packed_size, seven_zip_number(reader));
        }
        id = seven_zip_number(reader);
    }
    skip_digests_and_end(reader, id, count);
}

/* Methods.txt */
static void name_method(struct context *context, uint64_t id)
{
    static const struct {
        uint64_t id;
        const char *name;
    } methods[] = {{CODER_COPY, "stored"},  {CODER_LZMA2, "LZMA2"}, {CODER_LZMA, "LZMA"},
                   {CODER_PPMD, "PPMd"},    {CODER_AES, "AES"},     {0x03, "delta"},
                   {0x03030103, "BCJ"},     {0x0303011B, "BCJ2"},   {0x040108, "deflate"},
                   {0x040109, "Deflate64"}, {0x040202, "bzip2"},    {0x04F71101, "zstd"}};
    const char *name = "other";
    for (size_t index = 0; index < COUNT_OF(methods); index++) {
        name = methods[index].id == id ? methods[index].name : name;
    }
    property_add_distinct(context, "container.methods", span_of_string(name));
}

static uint32_t dictionary_of(const struct coder *coder)
{
    if (coder->id == CODER_LZMA2 && coder->properties_size) {
        unsigned code = coder->properties[0];
        return code >= LZMA2_LARGEST_CODE ? UINT32_MAX : (2 | (code & 1)) << (code / 2 + 11);
    }
    bool has_size = (coder->id == CODER_LZMA || coder->id == CODER_PPMD) &&
                    coder->properties_size == CODER_PROPERTIES_KEPT;
    return has_size ? load_le32(coder->properties + 1) : 0;
}

/* Adds to the folder's numbers of streams. */
static struct coder read_coder(struct header_reader *reader, uint64_t *inputs, uint64_t *outputs)
{
    struct coder coder = {0};
    unsigned flags = take_byte(reader);
    for (unsigned index = 0; index < (flags & CODER_ID_SIZE); index++) {
        coder.id = coder.id << 8 | take_byte(reader);
    }
    add_size(reader, inputs, flags & CODER_IS_COMPLEX ? seven_zip_number(reader) : 1);
    add_size(reader, outputs, flags & CODER_IS_COMPLEX ? seven_zip_number(reader) : 1);
    uint64_t size = flags & CODER_HAS_PROPERTIES ? seven_zip_number(reader) : 0;
    coder.properties_size = min_u64(size, CODER_PROPERTIES_KEPT);
    for (size_t index = 0; index < coder.properties_size; index++) {
        coder.properties[index] = (uint8_t)take_byte(reader);
    }
    seven_zip_skip(reader, size - coder.properties_size);
    return coder;
}

static struct coder_folder read_folder(struct header_reader *reader, struct streams_info *info,
                                       bool names_methods)
{
    struct coder_folder folder = {0};
    uint64_t inputs = 0;
    uint64_t outputs = 0;
    info->coder_count = seven_zip_number(reader);
    reader->failed |= info->coder_count > STREAM_LIMIT;
    for (uint64_t index = 0; index < info->coder_count && !reader->failed; index++) {
        info->last_coder = read_coder(reader, &inputs, &outputs);
        info->is_encrypted |= info->last_coder.id == CODER_AES;
        folder.dictionary_size = (uint32_t)min_u64(
            (uint64_t)folder.dictionary_size + dictionary_of(&info->last_coder), UINT32_MAX);
        if (names_methods && !reader->failed) {
            name_method(reader->context, info->last_coder.id);
        }
    }
    reader->failed |= outputs == 0 || outputs > inputs || inputs > STREAM_LIMIT;
    uint64_t bound = 0;
    for (uint64_t pair = 1; pair < outputs && !reader->failed; pair++) {
        seven_zip_number(reader);
        bound |= (uint64_t)1 << seven_zip_number(reader) % STREAM_LIMIT;
    }
    uint64_t packed_count = inputs - (outputs - 1);
    for (uint64_t index = 0; packed_count > 1 && index < packed_count && !reader->failed; index++) {
        seven_zip_number(reader);
    }
    folder.output_count = (uint8_t)outputs;
    folder.main_output = (uint8_t)__builtin_ctzll(~bound | (uint64_t)1 << (STREAM_LIMIT - 1));
    return folder;
}

static void read_folders(struct header_reader *reader, struct streams_info *info,
                         struct coder_folders *folders, bool names_methods)
{
    expect_id(reader, seven_zip_number(reader), ID_FOLDER);
    info->folder_count = seven_zip_number(reader);
    reader->failed |= take_byte(reader) != 0; /* "External", which no writer uses */
    for (size_t capacity = 0; folders->count < info->folder_count && !reader->failed;) {
        struct coder_folder *items =
            arena_reserve(reader->context, folders->items, &capacity, folders->count + 1, sizeof *items);
        if (!items) {
            reader->failed = true;
            return;
        }
        folders->items = items;
        items[folders->count++] = read_folder(reader, info, names_methods);
    }
}

static void read_folder_sizes(struct header_reader *reader, struct streams_info *info,
                              const struct coder_folders *folders)
{
    expect_id(reader, seven_zip_number(reader), ID_UNPACK_SIZE);
    for (size_t index = 0; index < folders->count && !reader->failed; index++) {
        const struct coder_folder *folder = &folders->items[index];
        for (unsigned output = 0; output < folder->output_count; output++) {
            uint64_t size = seven_zip_number(reader);
            add_size(reader, &info->unpacked_size, output == folder->main_output ? size : 0);
            info->dictionary_size = max_u64(info->dictionary_size, min_u64(folder->dictionary_size, size));
        }
    }
}

static void read_folder_digests(struct header_reader *reader, struct streams_info *info,
                                const struct coder_folders *folders)
{
    bool has_all = take_byte(reader);
    unsigned bits = 0;
    for (size_t index = 0; index < folders->count; index++) {
        folders->items[index].has_crc = has_all || take_bit(reader, index, &bits);
    }
    for (size_t index = 0; index < folders->count; index++) {
        struct span crc = take_bytes(reader, folders->items[index].has_crc ? sizeof info->crc : 0);
        info->has_crc = crc.size == sizeof info->crc;
        info->crc = info->has_crc ? load_le32(crc.data) : 0;
    }
}

static void read_unpack_info(struct header_reader *reader, struct streams_info *info,
                             struct coder_folders *folders, bool names_methods)
{
    read_folders(reader, info, folders, names_methods);
    read_folder_sizes(reader, info, folders);
    info->substream_count = folders->count;
    uint64_t id = seven_zip_number(reader);
    if (id == ID_CRC) {
        read_folder_digests(reader, info, folders);
        id = seven_zip_number(reader);
    }
    expect_id(reader, id, ID_END);
}

/* A folder's last size is not given, nor the CRC of its only substream if it has one itself. */
static void read_substreams(struct header_reader *reader, struct streams_info *info,
                            const struct coder_folders *folders)
{
    uint64_t id = seven_zip_number(reader);
    uint64_t sizes = 0;
    uint64_t digests = 0;
    info->substream_count = 0;
    for (size_t index = 0; index < folders->count; index++) {
        uint64_t count = id == ID_SUBSTREAM_COUNT ? seven_zip_number(reader) : 1;
        add_size(reader, &info->substream_count, count);
        info->is_solid |= count > 1;
        sizes += count ? count - 1 : 0;
        digests += count == 1 && folders->items[index].has_crc ? 0 : count;
    }
    id = id == ID_SUBSTREAM_COUNT ? seven_zip_number(reader) : id;
    if (id == ID_SIZE) {
        uint64_t sum = 0;
        for (; sizes && !reader->failed; sizes--) {
            add_size(reader, &sum, seven_zip_number(reader));
        }
        reader->failed |= sum > info->unpacked_size;
        id = seven_zip_number(reader);
    }
    skip_digests_and_end(reader, id, digests);
}

struct streams_info seven_zip_read_streams(struct header_reader *reader, bool names_methods)
{
    struct streams_info info = {0};
    struct coder_folders folders = {0};
    uint64_t id = seven_zip_number(reader);
    if (id == ID_PACK_INFO) {
        read_pack_info(reader, &info);
        id = seven_zip_number(reader);
    }
    if (id == ID_UNPACK_INFO) {
        read_unpack_info(reader, &info, &folders, names_methods);
        id = seven_zip_number(reader);
    }
    if (id == ID_SUBSTREAMS) {
        read_substreams(reader, &info, &folders);
        id = seven_zip_number(reader);
    }
    expect_id(reader, id, ID_END);
    arena_free(reader->context, folders.items);
    return info;
}
