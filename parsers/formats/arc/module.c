/* The Internet Archive's ARC (Burner and Kahle, Arc File Format, 1996): a version block, and then documents,
 * each after a line that gives its address, its date and its length. */
#include "parsers/formats/arc/rules.h"
#include "parsers/shared/container/compressed.h"
#include "parsers/shared/http/capture.h"
#include "parsers/shared/http/response.h"

#define SIGNATURE "filedesc://"
#define DATE_DIGITS 14
#define SHORTEST_DATE 12
#define LONGEST_DATE 16

/* The URL record. Its spans are the line's. */
struct url_record {
    struct span address;
    struct span date; /* empty if no field is one */
    uint64_t length;
};

struct arc {
    struct unpacking *unpacking;
    struct flow *input;
    struct captures captures;
    struct buffer line;
    uint64_t offset; /* of the line */
    bool has_version;
    bool is_lost; /* the last document's end was not where it should be */
};

/* Some crawlers wrote dates of other lengths. */
static bool is_date(struct span word)
{
    uint64_t number = 0;
    int64_t seconds = 0;
    return word.size >= SHORTEST_DATE && word.size <= LONGEST_DATE && header_number(word, &number) &&
           capture_time(span_first(word, word.size < DATE_DIGITS ? SHORTEST_DATE : DATE_DIGITS), &seconds);
}

/* The fields are the URL, the IP address, the date, and at last the length. Crawlers have left blanks in URLs
 * and in media types, so the date shows where the URL ends. */
static bool parse_url_record(struct span line, struct url_record *record)
{
    struct span text = header_trim(line);
    *record = (struct url_record){.address = span_first(text, span_find(text, SPAN(" ")))};
    struct span previous = SPAN("");
    size_t count = 0;
    for (struct span rest = text; rest.size; count++) {
        struct span word = span_take_until(&rest, SPAN(" "));
        if (count >= 2 && record->date.size == 0 && is_date(word)) {
            record->date = word;
            record->address = header_trim(span_first(text, (size_t)(previous.data - text.data)));
        }
        previous = word;
    }
    return count >= 4 && line.data[line.size - 1] == '\n' && span_find(line, SPAN("\0")) == line.size &&
           header_number(previous, &record->length);
}

static bool is_plausible(const struct url_record *record)
{
    return record->date.size && span_find(record->address, SPAN(":")) < record->address.size;
}

/* Returns false at the end. After damage, goes on at the next line that is surely a URL record. */
static bool find_record(struct arc *arc, struct url_record *record)
{
    while (unpacking_goes_on(arc->unpacking)) {
        arc->offset = arc->input->offset;
        arc->line.size = 0;
        buffer_append(&arc->line, flow_line(arc->input, LONGEST_HEADER_LINE));
        struct span line = buffer_span(&arc->line);
        if (line.size == 0) {
            return false;
        }
        if (parse_url_record(line, record) && (!arc->is_lost || is_plausible(record))) {
            arc->is_lost = false;
            return true;
        }
        if (!arc->is_lost && header_trim(line).size) {
            struct flaw flaw = {0};
            if (line.data[line.size - 1] != '\n' && line.size < LONGEST_HEADER_LINE) {
                flaw_take(&flaw, &arc->input->flaw);
                flaw_set(&flaw, CONTAINER_CUT, "the file ends inside a URL record");
            }
            flaw_set(&flaw, CONTAINER_BAD_HEADER, "no URL record starts here");
            unpacking_report(arc->unpacking, &flaw, arc->offset);
            arc->is_lost = true;
        }
    }
    return false;
}

/* "1 0 InternetArchive": the version, a reserved number that has come to be its minor part, and the origin.
 */
static void read_version_block(struct arc *arc, struct flow *block)
{
    struct span line = flow_line(block, LONGEST_HEADER_LINE);
    uint64_t major = 0;
    uint64_t minor = 0;
    if (!header_number(span_take_until(&line, SPAN(" ")), &major) ||
        !header_number(span_take_until(&line, SPAN(" ")), &minor)) {
        return;
    }
    if (!arc->has_version && major <= 9 && minor <= 9) {
        const char version[] = {(char)('0' + major), '.', (char)('0' + minor), '\0'};
        const char *puid = minor == 0 ? "x-fmt/219" : "fmt/410";
        unpacking_identify(arc->unpacking, version, major == 1 && minor <= 1 ? puid : "");
        arc->has_version = true;
    }
}

/* Writers differ on whether the version block's length takes in the blank line after it. */
static struct flaw end_record(struct arc *arc, struct part_flow *content, const struct url_record *record,
                              bool needs_line_end)
{
    struct flaw flaw = {0};
    if (!part_flow_finish(content)) {
        flaw_take(&flaw, &arc->input->flaw);
        flaw_set(&flaw, CONTAINER_CUT, "the file ends inside the record");
    }
    struct span next = flow_peek(arc->input, 1);
    if (next.size && next.data[0] == '\n') {
        flow_consume(arc->input, 1);
    } else if (next.size && needs_line_end) {
        flaw_set(&flaw, CONTAINER_BAD_HEADER, "the record does not end where its length says");
        arc->is_lost = true;
    }
    capture_take_trailer_flaw(arc->input, &flaw);
    UNPACKING_OUTLINE(arc->unpacking, arc->offset, arc->input->offset - arc->offset, "%.*s",
                      (int)record->address.size, (const char *)record->address.data);
    return flaw;
}

static void read_document(struct arc *arc, struct part_flow *content, const struct url_record *record)
{
    struct unpacking *unpacking = arc->unpacking;
    struct http_head head = http_read_head(&content->flow);
    struct member member =
        captures_next(&arc->captures, record->address, span_first(record->date, DATE_DIGITS), head.status);
    member.offset = arc->offset;
    member.size = record->length - content->flow.offset;
    if (unpacking->client) {
        struct http_body body;
        http_body_hold(&body, http_body_begin(&body, head, &content->flow), unpacking, &member);
        flow_free(&body.flow);
    }
    struct flaw flaw = end_record(arc, content, record, true);
    member.end = arc->input->offset;
    if (flaw.rule) {
        member.flaw = flaw;
        member.is_own_flaw = false;
        member.is_whole = member.is_whole && content->remaining == 0;
    }
    member_finish(unpacking, &member);
}

static void unpack_arc(struct unpacking *unpacking, struct flow *input)
{
    struct arc arc = {.unpacking = unpacking, .input = input};
    for (struct url_record record; find_record(&arc, &record);) {
        if (!is_plausible(&record)) {
            finding(unpacking->context, &arc_rules[ARC_BAD_FIELD], unpacking_offset(unpacking, arc.offset),
                    "the URL record \"%.*s\" has no %s",
                    (int)min_u64(header_trim(buffer_span(&arc.line)).size, MESSAGE_LIMIT / 2),
                    (const char *)record.address.data, record.date.size ? "URL" : "date");
        }
        struct part_flow content = flow_of_part(input, record.length);
        if (span_starts_with(record.address, SPAN(SIGNATURE))) {
            read_version_block(&arc, &content.flow);
            struct flaw flaw = end_record(&arc, &content, &record, false);
            unpacking_report(unpacking, &flaw, arc.offset);
        } else {
            read_document(&arc, &content, &record);
        }
    }
    if (!arc.has_version) {
        finding(unpacking->context, &container_rules[CONTAINER_BAD_HEADER], unpacking_offset(unpacking, 0),
                "the file has no sound version block");
    }
    captures_end(&arc.captures, unpacking->context);
    buffer_free(&arc.line);
}

static enum bid probe(const struct sample *sample)
{
    return span_starts_with(sample->head, SPAN(SIGNATURE)) ? BID_CERTAIN : BID_NONE;
}

/* Several other formats have the extension .arc, so it implies nothing. */
const struct module arc_module = {
    .name = "arc",
    .version = "1",
    .format = "ARC",
    .summary = "The version block, and each record's header line, length and end.",
    .mime_types = "application/x-internet-archive",
    .extensions = "arc",
    .signatures = "filedesc:// at byte 0",
    .specifications = "Burner and Kahle, Arc File Format 1.0 (Internet Archive, 1996)",
    .rules = &arc_rule_table,
    .has_members = true,
    .probe = probe,
    .validate = unpack_file,
    .unpack_flow = unpack_arc,
};
