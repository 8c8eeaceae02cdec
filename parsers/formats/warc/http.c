#include "parsers/formats/warc/http.h"

#include "io/base/unicode.h"

#define STATUS_DIGITS 3
#define FIRST_FINAL_STATUS 200
#define SIZE_DIGITS 15
#define LONGEST_SIZE_LINE 256

static bool is_blank(uint8_t byte)
{
    return byte == ' ' || byte == '\t' || byte == '\r' || byte == '\n';
}

struct span header_trim(struct span text)
{
    while (text.size && is_blank(text.data[0])) {
        text = span_from(text, 1);
    }
    while (text.size && is_blank(text.data[text.size - 1])) {
        text.size--;
    }
    return text;
}

bool header_split(struct span line, struct span *name, struct span *value)
{
    size_t colon = span_find(line, SPAN(":"));
    *name = header_trim(span_first(line, colon));
    *value = header_trim(span_from(line, colon + 1));
    return colon < line.size;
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

/* Some crawlers store the body joined, and keep the header that says otherwise. */
static bool starts_with_chunk(struct flow *body)
{
    struct span start = span_first(flow_peek(body, LONGEST_SIZE_LINE), LONGEST_SIZE_LINE);
    uint64_t size = 0;
    return parse_chunk_size(span_first(start, span_find(start, SPAN("\n")) + 1), &size);
}

static unsigned parse_status(struct span line)
{
    struct span digits = span_first(header_trim(span_from(line, span_find(line, SPAN(" ")))), STATUS_DIGITS);
    unsigned status = 0;
    for (size_t index = 0; index < digits.size; index++) {
        status = status * 10 + (unsigned)(digits.data[index] - '0') % 10;
    }
    return status;
}

struct http_head http_read_head(struct flow *response)
{
    struct http_head head = {0};
    while (head.status < FIRST_FINAL_STATUS &&
           span_starts_with(flow_peek(response, strlen("HTTP/")), SPAN("HTTP/"))) {
        head.status = parse_status(flow_line(response, LONGEST_HEADER_LINE));
        for (struct span line, name, value;
             header_trim(line = flow_line(response, LONGEST_HEADER_LINE)).size;) {
            head.is_chunked |=
                header_split(line, &name, &value) && span_equals_any_case(name, SPAN("Transfer-Encoding")) &&
                span_equals_any_case(span_from(value, value.size - strlen("chunked")), SPAN("chunked"));
        }
    }
    head.is_chunked = head.is_chunked && starts_with_chunk(response);
    return head;
}

static struct span produce_chunks(struct flow *flow)
{
    struct chunked_flow *chunks = (struct chunked_flow *)flow;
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

struct chunked_flow flow_of_chunks(struct flow *input)
{
    return (struct chunked_flow){{.produce = produce_chunks}, input, 0};
}
