/* The chunks that start with a keyword: text (11.3.3), the colour profile and suggested palettes. */
#include "io/base/unicode.h"
#include "parsers/formats/png/stream.h"
#include "parsers/shared/icc/icc.h"
#include "parsers/shared/xmp/xmp.h"

#define PROFILE_SIZE_LIMIT (64 * MIB)
#define DEEP_TEXT_LIMIT GIB
#define XMP_SIZE_LIMIT (SOURCE_FETCH_LIMIT + 1) /* more than xmp_check() reads, so that it can tell */
#define TEXT_SIZE_LIMIT (PROPERTY_TEXT_LIMIT + UTF8_LONGEST)
#define OTHER_TEXT_KEPT 200
#define FIRST_LATIN1_LETTER 0xA1

struct png_keyword {
    char text[KEYWORD_LIMIT + 1];
};

/* The start of an inflated stream, in the arena. */
struct unpacked {
    uint8_t *data;
    size_t size;
    size_t capacity;
    enum inflate_status status;
};

/* Table 21. */
static const char *const shared_properties[][2] = {
    {"Title", "metadata.title"},
    {"Author", "metadata.author"},
    {"Description", "metadata.description"},
    {"Copyright", "metadata.copyright"},
    {"Software", "metadata.software"},
    {"Creation Time", "metadata.created"},
};

static bool is_tidy(struct span keyword)
{
    for (size_t index = 0; index < keyword.size; index++) {
        uint8_t byte = keyword.data[index];
        bool is_stray_space =
            byte == ' ' && (index == 0 || index + 1 == keyword.size || keyword.data[index + 1] == ' ');
        if (byte < ' ' || (byte > '~' && byte < FIRST_LATIN1_LETTER) || is_stray_space) {
            return false;
        }
    }
    return keyword.size > 0;
}

static bool read_keyword(struct png_stream *stream, struct png_chunk *chunk, enum png_rule rule,
                         struct png_keyword *keyword)
{
    struct span head = reader_peek(&chunk->body, KEYWORD_LIMIT + 1);
    size_t length = span_find(head, SPAN("\0"));
    if (length == head.size) {
        PNG_FINDING(stream, rule, chunk->offset,
                    "no NUL ends a keyword in the first 80 bytes of the %s chunk", FOURCC_TEXT(chunk->type));
        return false;
    }
    memcpy(keyword->text, head.data, length + 1);
    if (!is_tidy(span_first(head, length))) {
        PNG_FINDING(stream, rule, chunk->offset,
                    "the keyword '%s' of the %s chunk is empty, or has control characters or stray spaces",
                    keyword->text, FOURCC_TEXT(chunk->type));
    }
    return reader_skip(&chunk->body, length + 1);
}

static void keep(struct context *context, struct unpacked *unpacked, struct span output, size_t kept)
{
    output = span_first(output, kept - unpacked->size);
    uint8_t *data = output.size ? arena_reserve(context, unpacked->data, &unpacked->capacity,
                                                unpacked->size + output.size, 1)
                                : NULL;
    if (data) {
        memcpy(data + unpacked->size, output.data, output.size);
        unpacked->data = data;
        unpacked->size += output.size;
    }
}

/* Inflates at most `limit` bytes, and keeps the first `kept`. */
static struct unpacked unpack(struct png_stream *stream, struct reader *body, uint64_t limit, size_t kept)
{
    struct unpacked unpacked = {.status = INFLATE_RUNNING};
    struct inflater *inflater = inflate_create(stream->context, limit);
    if (!inflater) {
        return unpacked;
    }
    for (struct span input; (input = reader_next(body)).size;) {
        for (struct span output; (output = inflate_next(inflater, &input)).size;) {
            keep(stream->context, &unpacked, output, kept);
        }
    }
    for (struct span output; (output = inflate_flush(inflater)).size;) {
        keep(stream->context, &unpacked, output, kept);
    }
    unpacked.status = inflate_result(inflater).status;
    arena_free(stream->context, inflater);
    return unpacked;
}

static bool is_xmp(const struct png_keyword *keyword)
{
    return strcmp(keyword->text, "XML:com.adobe.xmp") == 0;
}

static void describe_text(struct png_stream *stream, const struct png_keyword *keyword, struct span text)
{
    for (size_t index = 0; index < COUNT_OF(shared_properties); index++) {
        if (strcmp(keyword->text, shared_properties[index][0]) == 0) {
            property_text(stream->context, shared_properties[index][1], text);
            return;
        }
    }
    if (strcmp(keyword->text, "Comment") == 0) {
        property_add_text(stream->context, "metadata.comments", text);
        return;
    }
    size_t kept = min_u64(text.size, OTHER_TEXT_KEPT);
    while (kept < text.size && kept > OTHER_TEXT_KEPT - UTF8_LONGEST && (text.data[kept] & 0xC0) == 0x80) {
        kept--;
    }
    uint8_t pair[KEYWORD_LIMIT + 1 + OTHER_TEXT_KEPT];
    size_t length = strlen(keyword->text);
    memcpy(pair, keyword->text, length);
    pair[length] = '=';
    memcpy(pair + length + 1, text.data, kept);
    property_add_text(stream->context, "png.text", span_of(pair, length + 1 + kept));
}

static void check_text(struct png_stream *stream, const struct png_chunk *chunk,
                       const struct png_keyword *keyword, struct reader text)
{
    if (is_xmp(keyword)) {
        if (!stream->has_xmp) {
            xmp_check(stream->context, text);
        }
        stream->has_xmp = true;
        return;
    }
    struct span start = reader_peek(&text, TEXT_SIZE_LIMIT);
    describe_text(stream, keyword, start);
    if (chunk->type == FOURCC('i', 'T', 'X', 't') && start.size < TEXT_SIZE_LIMIT && !utf8_is_valid(start)) {
        PNG_FINDING(stream, PNG_BAD_TEXT, chunk->offset, "the iTXt text of '%s' is not UTF-8", keyword->text);
    }
    if (reader_find(&text, SPAN("\0"))) {
        PNG_FINDING(stream, PNG_BAD_TEXT, chunk->offset, "the text of '%s' holds a NUL", keyword->text);
    }
}

static void check_compressed_text(struct png_stream *stream, struct png_chunk *chunk,
                                  const struct png_keyword *keyword, unsigned method)
{
    if (method != 0) {
        PNG_FINDING(stream, PNG_BAD_TEXT, chunk->offset,
                    "the text of '%s' has compression method %u, where only 0 is defined", keyword->text,
                    method);
        return;
    }
    bool is_deep = stream->context->options->deep;
    size_t kept = is_xmp(keyword) ? XMP_SIZE_LIMIT : TEXT_SIZE_LIMIT;
    struct unpacked text = unpack(stream, &chunk->body, is_deep ? DEEP_TEXT_LIMIT : kept, kept);
    if (text.status == INFLATE_TOO_LARGE && is_deep) {
        limit_exceeded(stream->context, chunk->offset, "a text inflates to more than %s bytes",
                       GROUPED(DEEP_TEXT_LIMIT));
    } else if (text.status != INFLATE_DONE && text.status != INFLATE_TOO_LARGE) {
        PNG_FINDING(stream, PNG_BAD_TEXT, chunk->offset, "the compressed text of '%s' %s", keyword->text,
                    inflate_status_text(text.status));
    } else if (text.size) {
        struct source storage;
        struct embedding copy = {.keep_properties = true, .detached = true, .offset = chunk->offset};
        embedding_begin(stream->context, &copy);
        check_text(stream, chunk, keyword, reader_in_memory(&storage, span_of(text.data, text.size)));
        embedding_end(stream->context);
    }
    arena_free(stream->context, text.data);
}

void png_read_text(struct png_stream *stream, struct png_chunk *chunk)
{
    struct png_keyword keyword;
    if (read_keyword(stream, chunk, PNG_BAD_TEXT, &keyword)) {
        check_text(stream, chunk, &keyword, chunk->body);
    }
}

void png_read_compressed_text(struct png_stream *stream, struct png_chunk *chunk)
{
    struct png_keyword keyword;
    if (read_keyword(stream, chunk, PNG_BAD_TEXT, &keyword)) {
        check_compressed_text(stream, chunk, &keyword, reader_u8(&chunk->body));
    }
}

static bool skip_string(struct reader *body)
{
    return reader_find(body, SPAN("\0")) && reader_skip(body, 1);
}

void png_read_international_text(struct png_stream *stream, struct png_chunk *chunk)
{
    struct reader *body = &chunk->body;
    struct png_keyword keyword;
    if (!read_keyword(stream, chunk, PNG_BAD_TEXT, &keyword)) {
        return;
    }
    unsigned is_compressed = reader_u8(body);
    unsigned method = reader_u8(body);
    bool has_language = skip_string(body);
    bool has_translated_keyword = skip_string(body);
    if (is_compressed > 1 || !has_language || !has_translated_keyword) {
        PNG_FINDING(stream, PNG_BAD_TEXT, chunk->offset,
                    "the iTXt chunk of '%s' lacks a flag of 0 or 1, or one of its separators", keyword.text);
    } else if (is_compressed) {
        check_compressed_text(stream, chunk, &keyword, method);
    } else {
        check_text(stream, chunk, &keyword, *body);
    }
}

static void check_profile(struct png_stream *stream, const struct png_chunk *chunk, struct span profile)
{
    unsigned channels = icc_check_copy(stream->context, profile, chunk->offset);
    bool has_color = stream->header.color_type & HAS_COLOR;
    if (channels && channels != (has_color ? 3 : 1)) {
        PNG_FINDING(stream, PNG_BAD_PROFILE, chunk->offset,
                    "the profile is for %u channels, but the picture is %s", channels,
                    has_color ? "RGB" : "greyscale");
    }
}

void png_read_profile(struct png_stream *stream, struct png_chunk *chunk)
{
    struct png_keyword name;
    if (!read_keyword(stream, chunk, PNG_BAD_PROFILE, &name)) {
        return;
    }
    unsigned method = reader_u8(&chunk->body);
    if (method != 0) {
        PNG_FINDING(stream, PNG_BAD_PROFILE, chunk->offset,
                    "the profile has compression method %u, where only 0 is defined", method);
        return;
    }
    struct unpacked profile = unpack(stream, &chunk->body, PROFILE_SIZE_LIMIT, PROFILE_SIZE_LIMIT);
    if (profile.status == INFLATE_TOO_LARGE) {
        limit_exceeded(stream->context, chunk->offset, "the colour profile inflates to more than %s bytes",
                       GROUPED(PROFILE_SIZE_LIMIT));
    } else if (profile.status != INFLATE_DONE) {
        PNG_FINDING(stream, PNG_BAD_PROFILE, chunk->offset, "the compressed profile %s",
                    inflate_status_text(profile.status));
    } else {
        check_profile(stream, chunk, profile.size ? span_of(profile.data, profile.size) : SPAN(""));
    }
    property_string(stream->context, "png.profile_name", name.text);
    arena_free(stream->context, profile.data);
}

void png_read_suggested_palette(struct png_stream *stream, struct png_chunk *chunk)
{
    struct png_keyword name;
    if (!read_keyword(stream, chunk, PNG_BAD_VALUE, &name)) {
        return;
    }
    unsigned depth = reader_u8(&chunk->body);
    unsigned entry_size = 4 * depth / 8 + 2; /* red, green, blue and alpha, then a frequency */
    if (depth != 8 && depth != 16) {
        PNG_FINDING(stream, PNG_BAD_VALUE, chunk->offset,
                    "suggested palette '%s' has depth %u, and not 8 or 16", name.text, depth);
    } else if (reader_remaining(&chunk->body) % entry_size) {
        PNG_FINDING(stream, PNG_BAD_CHUNK_LENGTH, chunk->offset,
                    "suggested palette '%s' does not hold whole entries of %u bytes", name.text, entry_size);
    }
    property_add_text(stream->context, "png.suggested_palettes", span_of_string(name.text));
}
