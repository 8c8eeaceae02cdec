/* An entry's data, decoded by its method and compared with its size and CRC. */
#include "io/digest/crc.h"
#include "parsers/shared/zip/zip.h"

#define ZIP_PPMD 98
#define LZMA_PROPERTIES_SIZE 5

/* 4.4.5 */
static const struct zip_method {
    uint16_t number;
    enum method method;
} methods[] = {{ZIP_DEFLATED, METHOD_DEFLATE},
               {9, METHOD_DEFLATE64},
               {12, METHOD_BZIP2},
               {14, METHOD_LZMA},
               {93, METHOD_ZSTD},
               {95, METHOD_XZ}};

static const struct zip_method *find_method(uint16_t number)
{
    for (size_t index = 0; index < COUNT_OF(methods); index++) {
        if (methods[index].number == number) {
            return &methods[index];
        }
    }
    return NULL;
}

const char *zip_method_name(uint16_t method)
{
    if (method == ZIP_STORED || method == ZIP_PPMD) {
        return method == ZIP_STORED ? "stored" : "PPMd";
    }
    return find_method(method) ? method_name(find_method(method)->method) : NULL;
}

static void add_little_endian(struct buffer *bytes, uint64_t value, size_t width)
{
    for (size_t index = 0; index < width; index++) {
        buffer_add_byte(bytes, (uint8_t)(value >> 8 * index));
    }
}

/* A local header that tells the library the method and the sizes, which the real one may leave for later. */
static struct span header_for_library(struct buffer *header, const struct zip_entry *entry)
{
    const uint64_t fields[][2] = {
        {0, 2},
        {entry->flags & ~(unsigned)ZIP_FLAG_DESCRIPTOR, 2},
        {entry->method, 2},
        {0, 8},
        {UINT64_MAX, 8},
        {1, 2},
        {20, 2},
        {'-', 1},
        {ZIP64_EXTRA, 2},
        {16, 2},
        {entry->size, 8},
        {entry->packed_size, 8},
    };
    header->size = 0;
    buffer_add_string(header, ZIP_LOCAL_SIGNATURE);
    for (size_t index = 0; index < COUNT_OF(fields); index++) {
        add_little_endian(header, fields[index][0], fields[index][1]);
    }
    return buffer_span(header);
}

static struct flow *begin_ppmd(struct zip_content *content)
{
    struct library_reader *reader = &content->library;
    *reader = (struct library_reader){.content.has_ended = true,
                                      .input = &content->packed.flow,
                                      .prefix = header_for_library(&content->header, content->entry)};
    struct member same;
    if (content->entry->size && library_open(reader, LIBRARY_ZIP, &content->flow.flaw)) {
        library_next(reader, &same, &content->flow.flaw);
    }
    return &reader->content;
}

static struct flow *begin_decoder(struct zip_content *content, enum method method)
{
    struct flow *packed = &content->packed.flow;
    struct decoding decoding = {.method = method, .size = content->entry->size};
    if (method == METHOD_LZMA) {
        /* 5.8.8: a version, the size of the properties, and those. */
        struct span header = flow_take(packed, sizeof(uint32_t) + LZMA_PROPERTIES_SIZE);
        decoding.properties = span_from(header, sizeof(uint32_t));
        if (decoding.properties.size < LZMA_PROPERTIES_SIZE ||
            load_le16(header.data + sizeof(uint16_t)) != LZMA_PROPERTIES_SIZE) {
            flaw_set(&content->flow.flaw, CONTAINER_CORRUPT, "the LZMA data lacks its header");
            return NULL;
        }
    }
    content->decoder = decoder_open(content->context, packed, decoding);
    return content->decoder;
}

static void check_values(struct zip_content *content)
{
    const struct zip_entry *entry = content->entry;
    struct flaw *flaw = &content->flow.flaw;
    if (content->produced != entry->size) {
        flaw_set(flaw, CONTAINER_CORRUPT, "the member has %s%s bytes, but its header gives %s",
                 content->produced > entry->size ? "more than " : "",
                 GROUPED(min_u64(content->produced, entry->size)), GROUPED(entry->size));
    } else if (entry->method == ZIP_DEFLATED && content->packed.flow.offset != entry->packed_size) {
        flaw_set(flaw, CONTAINER_CORRUPT, "the deflate data ends before its packed size");
    } else {
        zip_check_crc(content->crc, entry, flaw);
    }
}

static struct span produce_content(struct flow *flow)
{
    struct zip_content *content = (struct zip_content *)flow;
    if (flow->flaw.rule) {
        return SPAN("");
    }
    bool is_too_long = content->has_values && content->produced > content->entry->size;
    struct span bytes = is_too_long ? SPAN("") : flow_next(content->decoded, UINT64_MAX);
    if (bytes.size) {
        content->produced += bytes.size;
        content->crc = crc32_update(content->crc, bytes);
        return bytes;
    }
    flaw_take(&flow->flaw, &content->decoded->flaw);
    if (content->has_values) {
        check_values(content);
    }
    return bytes;
}

struct flow *zip_content_begin(struct zip_content *content, struct context *context, struct zip_entry *entry,
                               struct reader data, bool has_values)
{
    *content = (struct zip_content){.flow.produce = produce_content,
                                    .context = context,
                                    .entry = entry,
                                    .has_values = has_values,
                                    .packed = flow_of_range(data)};
    if (entry->flags & ZIP_FLAG_ENCRYPTED) {
        flaw_set(&content->flow.flaw, CONTAINER_ENCRYPTED, "the member is encrypted");
    } else if (entry->method == ZIP_STORED || (has_values && entry->packed_size == 0)) {
        content->decoded = &content->packed.flow;
    } else if (entry->method == ZIP_PPMD) {
        content->decoded = begin_ppmd(content);
    } else if (find_method(entry->method)) {
        content->decoded = begin_decoder(content, find_method(entry->method)->method);
    } else {
        flaw_set(&content->flow.flaw, CONTAINER_UNSUPPORTED, "compression method %u is obsolete or unknown",
                 entry->method);
    }
    return &content->flow;
}

void zip_content_end(struct zip_content *content)
{
    if (content->library.archive) {
        library_close(&content->library);
    }
    decoder_close(content->decoder);
    buffer_free(&content->header);
    flow_free(&content->packed.flow);
    flow_free(&content->flow);
}

struct flow *zip_content_open(struct zip_content *content, struct zip_archive *zip, struct zip_entry *entry)
{
    struct reader place = zip->file;
    struct zip_entry local = {0};
    bool has_header = reader_seek(&place, entry->offset) && zip_read_local(zip->context, &place, &local);
    zip_entry_free(zip->context, &local);
    struct reader data = reader_child(&place, entry->packed_size);
    if (has_header && !data.failed) {
        return zip_content_begin(content, zip->context, entry, data, true);
    }
    *content = (struct zip_content){.flow.has_ended = true, .context = zip->context, .entry = entry};
    flaw_set(&content->flow.flaw, CONTAINER_BAD_HEADER, "the member is not where the directory says");
    return &content->flow;
}

void zip_content_close(struct zip_content *content)
{
    content->entry->is_read |= content->flow.has_ended || content->flow.flaw.rule;
    flaw_report(content->context, &content->flow.flaw, content->entry->offset, content->entry->name);
    zip_content_end(content);
}

struct span zip_load(struct zip_archive *zip, struct zip_entry *entry, uint64_t limit)
{
    struct context *context = zip->context;
    if (entry->size > limit) {
        limit_exceeded(context, entry->offset, "%.*s has %s bytes, and at most %s of such a part are read",
                       (int)entry->name.size, (const char *)entry->name.data, GROUPED(entry->size),
                       GROUPED(limit));
        return (struct span){0};
    }
    uint8_t *bytes = arena_resize(context, NULL, entry->size + 1, 1);
    if (!bytes) {
        return (struct span){0};
    }
    struct zip_content content;
    struct flow *flow = zip_content_open(&content, zip, entry);
    for (struct span piece; (piece = flow_next(flow, entry->size - flow->offset)).size;) {
        memcpy(bytes + (flow->offset - piece.size), piece.data, piece.size);
    }
    flow_drain(flow);
    bool is_sound = !flow->flaw.rule;
    zip_content_close(&content);
    if (!is_sound) {
        arena_free(context, bytes);
        return (struct span){0};
    }
    return span_of(bytes, entry->size);
}
