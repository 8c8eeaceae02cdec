#include "parsers/shared/http/response.h"

#include "io/base/unicode.h"
#include "parsers/shared/decoders/decoder.h"
#include "parsers/shared/inflate/inflate.h"

#define STATUS_DIGITS 3
#define FIRST_FINAL_STATUS 200
#define SIZE_DIGITS 15
#define LONGEST_SIZE_LINE 256
#define LONGEST_CHECKED_CHUNK MIB
#define TRIAL_SIZE (4 * KIB)
#define ZLIB_HEADER_SIZE 2

static unsigned parse_status(struct span line)
{
    struct span digits = span_first(header_trim(span_from(line, span_find(line, SPAN(" ")))), STATUS_DIGITS);
    unsigned status = 0;
    for (size_t index = 0; index < digits.size; index++) {
        status = status * 10 + (unsigned)(digits.data[index] - '0') % 10;
    }
    return status;
}

/* RFC 9110, 8.4.1. Any other coding, or several, are left on the body. */
static enum content_coding parse_coding(struct span value)
{
    static const char *const names[] = {[CODING_GZIP] = "gzip x-gzip",
                                        [CODING_DEFLATE] = "deflate",
                                        [CODING_BROTLI] = "br",
                                        [CODING_ZSTD] = "zstd"};
    for (enum content_coding coding = CODING_GZIP; coding < COUNT_OF(names); coding++) {
        if (list_has_word(names[coding], value)) {
            return coding;
        }
    }
    return CODING_NONE;
}

static void take_field(struct http_head *head, struct span name, struct span value)
{
    if (span_equals_any_case(name, SPAN("Transfer-Encoding"))) {
        head->is_chunked |=
            span_equals_any_case(span_from(value, value.size - strlen("chunked")), SPAN("chunked"));
    } else if (span_equals_any_case(name, SPAN("Content-Encoding"))) {
        head->coding = parse_coding(value);
    } else if (span_equals_any_case(name, SPAN("Content-Length")) && !header_number(value, &head->length)) {
        head->length = 0;
    }
}

struct http_head http_read_head(struct flow *response)
{
    struct http_head head = {0};
    while (head.status < FIRST_FINAL_STATUS &&
           span_starts_with(flow_peek(response, strlen("HTTP/")), SPAN("HTTP/"))) {
        head = (struct http_head){.status = parse_status(flow_line(response, LONGEST_HEADER_LINE))};
        for (struct span line, name, value;
             header_trim(line = flow_line(response, LONGEST_HEADER_LINE)).size;) {
            if (header_split(line, &name, &value)) {
                take_field(&head, name, value);
            }
        }
    }
    return head;
}

/* 7.1: hexadecimal digits, and perhaps extensions after a semicolon. */
static bool parse_chunk_size(struct span line, uint64_t *size)
{
    static const char digits[] = "0123456789abcdef";
    struct span text = header_trim(span_first(line, span_find(line, SPAN(";"))));
    *size = 0;
    for (size_t index = 0; index < text.size; index++) {
        const char *digit = text.data[index] ? strchr(digits, ascii_lower(text.data[index])) : NULL;
        if (!digit) {
            return false;
        }
        *size = *size * 16 + (uint64_t)(digit - digits);
    }
    return text.size && text.size <= SIZE_DIGITS && line.data[line.size - 1] == '\n';
}

static struct span first_line(struct span text)
{
    text = span_first(text, LONGEST_SIZE_LINE);
    return span_first(text, span_find(text, SPAN("\n")) + 1);
}

/* Whether a line that could be a size is rather a number or a word at the top of a text. */
static bool is_top_of_text(struct span line, struct span rest)
{
    uint64_t number = 0;
    struct span word = header_trim(line);
    bool has_digit = false;
    for (size_t index = 0; index < word.size; index++) {
        has_digit |= word.data[index] <= '9';
    }
    if (has_digit && !header_number(word, &number)) {
        return false;
    }
    rest = span_first(rest, LONGEST_SIZE_LINE);
    for (size_t index = 0; index < rest.size; index++) {
        if (rest.data[index] < '\t' || (index == 0 && strchr("<{[%/", rest.data[0]))) {
            return false;
        }
    }
    return true;
}

/* After a chunk come a line end and the next size, unless the body ends. */
static bool is_chunk_end(struct span after)
{
    uint64_t size = 0;
    struct span end = first_line(after);
    struct span next = first_line(span_from(after, end.size));
    return header_trim(end).size == 0 &&
           (parse_chunk_size(next, &size) || span_find(next, SPAN("\n")) == next.size);
}

static bool starts_with_chunk(struct flow *body)
{
    uint64_t size = 0;
    struct span line = first_line(flow_peek(body, LONGEST_SIZE_LINE));
    if (!parse_chunk_size(line, &size)) {
        return false;
    }
    size_t wanted = line.size + (size <= LONGEST_CHECKED_CHUNK ? size : 0) + LONGEST_SIZE_LINE;
    struct span start = span_first(flow_peek(body, wanted), wanted);
    struct span rest = span_from(start, line.size);
    if (size == 0) {
        /* Only trailer fields may follow the last chunk. */
        struct span next = header_trim(first_line(rest));
        return header_trim(rest).size == 0 || span_find(next, SPAN(": ")) < next.size;
    }
    if (size < rest.size) {
        return is_chunk_end(span_from(rest, size));
    }
    return !is_top_of_text(span_first(start, line.size), rest);
}

static struct span produce_chunks(struct flow *flow)
{
    struct http_body *chunks = (struct http_body *)flow;
    if (chunks->remaining == 0) {
        struct span line = flow_line(chunks->input, LONGEST_SIZE_LINE);
        line = header_trim(line).size ? line : flow_line(chunks->input, LONGEST_SIZE_LINE);
        if (!parse_chunk_size(line, &chunks->remaining)) {
            flaw_set(&flow->flaw, line.size ? CONTAINER_CORRUPT : CONTAINER_CUT,
                     "the stored response lacks the size of its next chunk");
            return SPAN("");
        }
    }
    struct span bytes = flow_next(chunks->input, chunks->remaining);
    chunks->remaining -= bytes.size;
    if (bytes.size == 0 && chunks->remaining) {
        flaw_set(&flow->flaw, CONTAINER_CUT, "the stored response ends inside a chunk");
    }
    return bytes;
}

struct flow *http_body_begin(struct http_body *body, struct http_head head, struct flow *input)
{
    *body = (struct http_body){{.produce = produce_chunks}, input, head, 0};
    /* 6.3: chunks override a length. */
    body->head.length = head.is_chunked ? 0 : head.length;
    return head.is_chunked && starts_with_chunk(input) ? &body->flow : input;
}

/* For a method without a signature: whether the first bytes decode, and nothing follows their end. */
static bool passes_trial(struct context *context, enum method method, struct span start)
{
    struct source storage;
    struct range_flow input = flow_of_range(reader_in_memory(&storage, start));
    struct flow *decoder = decoder_open(context, &input.flow, (struct decoding){.method = method});
    while (decoder->offset < MIB && flow_next(decoder, UINT64_MAX).size) {
    }
    bool passes = decoder->offset > 0 && !flaw_is(&decoder->flaw, CONTAINER_CORRUPT);
    if (decoder->has_ended && !decoder->flaw.rule) {
        passes = start.size - input.flow.offset <= sizeof(uint32_t) + strlen("\r\n");
    }
    decoder_close(decoder);
    flow_free(&input.flow);
    return passes;
}

/* A server may give a .gz file the coding gzip, and then the file is what was asked for. */
static bool is_gzip_name(struct span name)
{
    struct span last = span_first(name, span_find(name, SPAN("?")));
    for (struct span rest = last; rest.size;) {
        last = span_take_until(&rest, SPAN("."));
    }
    return list_has_word("gz tgz svgz", last);
}

/* Returns NULL if the body has no coding. "deflate" is meant to have zlib's framing, but often lacks it. */
static struct flow *open_coding(struct context *context, enum content_coding coding, struct flow *body,
                                struct span name)
{
    static const enum method methods[] = {[CODING_GZIP] = METHOD_GZIP,
                                          [CODING_DEFLATE] = METHOD_DEFLATE,
                                          [CODING_BROTLI] = METHOD_BROTLI,
                                          [CODING_ZSTD] = METHOD_ZSTD};
    if (coding == CODING_NONE || (coding == CODING_GZIP && is_gzip_name(name))) {
        return NULL;
    }
    struct span start = span_first(flow_peek(body, TRIAL_SIZE), TRIAL_SIZE);
    size_t skipped = coding == CODING_DEFLATE && inflate_starts(start) ? ZLIB_HEADER_SIZE : 0;
    bool is_coded = coding == CODING_GZIP || coding == CODING_ZSTD
                        ? method_starts(methods[coding], start)
                        : passes_trial(context, methods[coding], span_from(start, skipped));
    if (!is_coded) {
        return NULL;
    }
    flow_consume(body, skipped);
    return decoder_open(context, body, (struct decoding){.method = methods[coding]});
}

void http_body_hold(struct http_body *body, struct flow *joined, struct unpacking *unpacking,
                    struct member *member)
{
    uint64_t start = joined->offset;
    struct flow *decoder = open_coding(unpacking->context, body->head.coding, joined, member->name);
    member_hold(unpacking, member, decoder ? decoder : joined);
    decoder_close(decoder);
    flow_drain(joined);
    /* Browsers pass over what follows the coded data. */
    if (flaw_is(&member->flaw, CONTAINER_DATA_AFTER_END) || flaw_is(&member->flaw, CONTAINER_DOUBTFUL_END)) {
        member->flaw.rule = NULL;
        member->is_whole = true;
    }
    /* No body at all may be the answer to HEAD, and a decoded body has no use for the length of the coded
     * one. */
    struct flaw *flaw = &body->flow.flaw;
    uint64_t size = joined->offset - start;
    if (size && size < body->head.length && (decoder || body->head.coding == CODING_NONE)) {
        flaw_set(flaw, CONTAINER_CUT, "the stored response has %s bytes, but its Content-Length gives %s",
                 GROUPED(size), GROUPED(body->head.length));
    }
    if (flaw->rule) {
        member->flaw = *flaw;
        member->is_whole = false;
    }
    member->is_own_flaw = true;
}
