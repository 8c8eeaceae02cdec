#include "parsers/formats/warc/warc.h"

#include "io/base/calendar.h"
#include "io/base/escape.h"
#include "io/base/unicode.h"

#define RECORD_END "\r\n\r\n"
#define LENGTH_DIGITS 18
#define ALL_INPUT UINT64_MAX

static const char *const field_names[WARC_FIELD_COUNT] = {
    [WARC_TYPE] = "WARC-Type",
    [WARC_LENGTH] = "Content-Length",
    [WARC_ADDRESS] = "WARC-Target-URI",
    [WARC_DATE] = "WARC-Date",
    [WARC_BLOCK_DIGEST] = "WARC-Block-Digest",
    [WARC_PAYLOAD_DIGEST] = "WARC-Payload-Digest",
    [WARC_TRUNCATED] = "WARC-Truncated",
    [WARC_SEGMENT] = "WARC-Segment-Number",
};

static struct span field(const struct warc *warc, enum warc_field name)
{
    return buffer_span(&warc->fields[name]);
}

static struct span produce_digested(struct flow *flow)
{
    struct digest_flow *part = (struct digest_flow *)flow;
    struct span bytes = flow_next(part->input, part->remaining);
    part->remaining -= part->remaining == ALL_INPUT ? 0 : bytes.size;
    if (part->digest) {
        EVP_DigestUpdate(part->digest, bytes.data, bytes.size);
    }
    return bytes;
}

static const EVP_MD *algorithm_of(struct span declared)
{
    struct span name = span_first(declared, span_find(declared, SPAN(":")));
    static const struct {
        const char *names;
        const EVP_MD *(*get)(void);
    } algorithms[] = {{"sha1 sha-1", EVP_sha1},
                      {"sha256 sha-256", EVP_sha256},
                      {"sha512 sha-512", EVP_sha512},
                      {"md5", EVP_md5}};
    for (size_t index = 0; index < COUNT_OF(algorithms); index++) {
        if (list_has_word(algorithms[index].names, name)) {
            return algorithms[index].get();
        }
    }
    return NULL;
}

static void digest_flow_free(struct digest_flow *part)
{
    flow_free(&part->flow);
    if (part->digest) {
        EVP_MD_CTX_free(part->digest);
    }
    *part = (struct digest_flow){0};
}

/* `declared` may be NULL. */
static struct flow *digest_flow_begin(struct digest_flow *part, struct flow *input, uint64_t size,
                                      const struct buffer *declared)
{
    *part = (struct digest_flow){{.produce = produce_digested}, input, size, declared, NULL};
    const EVP_MD *algorithm = declared ? algorithm_of(buffer_span(declared)) : NULL;
    if (algorithm) {
        part->digest = must_have(EVP_MD_CTX_new());
        if (!EVP_DigestInit_ex(part->digest, algorithm, NULL)) {
            EVP_MD_CTX_free(part->digest);
            part->digest = NULL;
        }
    }
    return &part->flow;
}

/* RFC 4648, 6, without the padding. */
static void add_base32(struct buffer *text, struct span bytes)
{
    static const char digits[] = "abcdefghijklmnopqrstuvwxyz234567";
    for (size_t bit = 0; bit < 8 * bytes.size; bit += 5) {
        unsigned pair =
            (unsigned)bytes.data[bit / 8] << 8 | (bit / 8 + 1 < bytes.size ? bytes.data[bit / 8 + 1] : 0);
        buffer_add_byte(text, (uint8_t)digits[pair >> (11 - bit % 8) & 0x1F]);
    }
}

static struct span without_padding(struct span text)
{
    return span_first(text, span_find(text, SPAN("=")));
}

/* The standard leaves the encoding open. */
static bool digest_agrees(struct digest_flow *part)
{
    static void (*const encoders[])(struct buffer *, struct span) = {add_base32, escape_as_hex,
                                                                     escape_as_base64};
    uint8_t value[EVP_MAX_MD_SIZE];
    unsigned size = 0;
    EVP_DigestFinal_ex(part->digest, value, &size);
    struct span declared = buffer_span(part->declared);
    declared = without_padding(span_from(declared, span_find(declared, SPAN(":")) + 1));
    struct buffer text = {0};
    bool agrees = false;
    for (size_t index = 0; index < COUNT_OF(encoders) && !agrees; index++) {
        text.size = 0;
        encoders[index](&text, span_of(value, size));
        agrees = span_equals_any_case(without_padding(buffer_span(&text)), declared);
    }
    buffer_free(&text);
    return agrees;
}

static bool is_version_line(struct span line)
{
    return list_has_word("WARC/1.1 WARC/1.0 WARC/0.18 WARC/0.17", header_trim(line));
}

/* After damage, goes on at the next line that can start a record. */
static bool find_record(struct warc *warc)
{
    for (;;) {
        uint64_t offset = warc->input->offset;
        struct span line = flow_line(warc->input, LONGEST_HEADER_LINE);
        if (line.size == 0 || is_version_line(line)) {
            warc->offset = offset;
            return line.size > 0;
        }
        if (!warc->is_lost && header_trim(line).size) {
            warc->offset = offset;
            flaw_set(&warc->flaw, CONTAINER_BAD_HEADER, "no WARC record starts here");
            return true;
        }
    }
}

static void read_fields(struct warc *warc)
{
    for (struct span line, name, value;;) {
        line = flow_line(warc->input, LONGEST_HEADER_LINE);
        if (line.size == 0 || line.data[line.size - 1] != '\n') {
            flaw_set(&warc->flaw, line.size < LONGEST_HEADER_LINE ? CONTAINER_CUT : CONTAINER_BAD_HEADER,
                     "the record's header does not end");
            return;
        }
        if (header_trim(line).size == 0) {
            return;
        }
        if (line.data[0] == ' ' || line.data[0] == '\t') {
            continue; /* It carries on the line above, which no field of use here does. */
        }
        if (!header_split(line, &name, &value)) {
            flaw_set(&warc->flaw, CONTAINER_BAD_HEADER, "a line of the record's header is no field");
            return;
        }
        for (size_t index = 0; index < WARC_FIELD_COUNT; index++) {
            if (warc->fields[index].size == 0 &&
                span_equals_any_case(name, span_of_string(field_names[index]))) {
                buffer_append(&warc->fields[index], value);
            }
        }
    }
}

static bool parse_length(struct span text, uint64_t *length)
{
    *length = 0;
    for (size_t index = 0; index < text.size; index++) {
        if (text.data[index] < '0' || text.data[index] > '9') {
            return false;
        }
        *length = *length * 10 + (uint64_t)(text.data[index] - '0');
    }
    return text.size && text.size <= LENGTH_DIGITS;
}

/* The digits of "2020-01-02T03:04:05Z", or of "20200102030405". */
static bool parse_date(struct span text, struct timespec *time)
{
    struct tm parts = {0};
    int *const values[] = {&parts.tm_year, &parts.tm_mon, &parts.tm_mday,
                           &parts.tm_hour, &parts.tm_min, &parts.tm_sec};
    for (size_t index = 0; index < COUNT_OF(values); index++) {
        size_t width = index == 0 ? 4 : 2;
        uint64_t value = 0;
        if (text.size < width || !parse_length(span_first(text, width), &value)) {
            return false;
        }
        *values[index] = (int)value;
        text = span_from(text, width);
        text = span_from(text, text.size && strchr("-T:", text.data[0]) ? 1 : 0);
    }
    parts.tm_year -= 1900;
    parts.tm_mon -= 1;
    *time = (struct timespec){calendar_join(&parts), 0};
    return true;
}

static void name_payload(struct warc *warc, unsigned status)
{
    struct span address = field(warc, WARC_ADDRESS);
    /* The grammar of version 1.0 has angle brackets, which wget writes. */
    if (span_starts_with(address, SPAN("<")) && address.data[address.size - 1] == '>') {
        address = span_from(span_first(address, address.size - 1), 1);
    }
    size_t scheme = span_find(address, SPAN(":"));
    bool has_host = span_starts_with(span_from(address, scheme), SPAN("://"));
    warc->name.size = 0;
    buffer_append(&warc->name, span_from(address, has_host ? scheme + strlen("://") : 0));
    if (warc->name.size && warc->name.data[warc->name.size - 1] == '/') {
        buffer_add_string(&warc->name, "index");
    }
    /* This also keeps a redirect or an error page from being judged by the address's extension. */
    if (status && status != HTTP_OK) {
        buffer_printf(&warc->name, " (%u)", status);
    }
    warc->has_time = parse_date(field(warc, WARC_DATE), &warc->time);
}

static void begin_payload(struct warc *warc)
{
    struct flow *block = &warc->block.flow;
    bool is_response = span_equals_any_case(field(warc, WARC_TYPE), SPAN("response"));
    struct http_head head = is_response ? http_read_head(block) : (struct http_head){0};
    /* The payload's digest may be of more than a truncated record or a segment holds. */
    bool needs_digest =
        !warc->block.digest && !field(warc, WARC_TRUNCATED).size && !field(warc, WARC_SEGMENT).size;
    const struct buffer *declared = needs_digest ? &warc->fields[WARC_PAYLOAD_DIGEST] : NULL;
    warc->payload = digest_flow_begin(&warc->sent, block, ALL_INPUT, declared);
    if (head.is_chunked) {
        warc->chunks = flow_of_chunks(warc->payload);
        warc->payload = digest_flow_begin(&warc->decoded, &warc->chunks.flow, ALL_INPUT, declared);
    }
    name_payload(warc, head.status);
}

static void forget_record(struct warc *warc)
{
    digest_flow_free(&warc->block);
    digest_flow_free(&warc->sent);
    digest_flow_free(&warc->decoded);
    flow_free(&warc->chunks.flow);
    warc->chunks = (struct chunked_flow){0};
    warc->payload = NULL;
    warc->flaw.rule = NULL;
    for (size_t index = 0; index < WARC_FIELD_COUNT; index++) {
        warc->fields[index].size = 0;
    }
}

bool warc_begin_record(struct warc *warc)
{
    forget_record(warc);
    if (!find_record(warc)) {
        return false;
    }
    uint64_t length = 0;
    if (!warc->flaw.rule) {
        read_fields(warc);
    }
    if (!parse_length(field(warc, WARC_LENGTH), &length) || field(warc, WARC_TYPE).size == 0) {
        flaw_set(&warc->flaw, CONTAINER_BAD_HEADER, "the record lacks its type or its length");
    }
    warc->is_lost = warc->flaw.rule != NULL;
    if (!warc->is_lost) {
        /* wget gives a revisit the digest of nothing. */
        bool is_revisit = span_equals_any_case(field(warc, WARC_TYPE), SPAN("revisit"));
        digest_flow_begin(&warc->block, warc->input, length,
                          is_revisit ? NULL : &warc->fields[WARC_BLOCK_DIGEST]);
        if (list_has_word("response resource conversion", field(warc, WARC_TYPE))) {
            begin_payload(warc);
        }
    }
    return true;
}

static void check_digests(struct warc *warc)
{
    if (warc->block.digest && !digest_agrees(&warc->block)) {
        flaw_set(&warc->flaw, CONTAINER_CHECKSUM, "the record does not have its WARC-Block-Digest");
    }
    /* The standard asks for the digest of the joined chunks, and most crawlers give that of what was sent. */
    if (warc->sent.digest && !digest_agrees(&warc->sent) &&
        !(warc->decoded.digest && digest_agrees(&warc->decoded))) {
        flaw_set(&warc->flaw, CONTAINER_CHECKSUM, "the payload does not have its WARC-Payload-Digest");
    }
}

void warc_end_record(struct warc *warc)
{
    if (warc->is_lost) {
        return;
    }
    if (warc->payload) {
        flow_drain(warc->payload);
        flow_drain(&warc->sent.flow);
    }
    flow_drain(&warc->block.flow);
    struct span end = span_first(flow_peek(warc->input, strlen(RECORD_END)), strlen(RECORD_END));
    warc->is_lost = !span_equals(end, SPAN(RECORD_END));
    if (warc->block.remaining || end.size < strlen(RECORD_END)) {
        flaw_take(&warc->flaw, &warc->input->flaw);
        flaw_set(&warc->flaw, CONTAINER_CUT, "the file ends inside the record");
    } else if (warc->is_lost) {
        flaw_set(&warc->flaw, CONTAINER_BAD_HEADER, "the record does not end where its Content-Length says");
    } else {
        flow_consume(warc->input, end.size);
        check_digests(warc);
    }
}

void warc_free(struct warc *warc)
{
    forget_record(warc);
    buffer_free(&warc->name);
    for (size_t index = 0; index < WARC_FIELD_COUNT; index++) {
        buffer_free(&warc->fields[index]);
    }
}
