/* The first and the last lines of a file (ISO 32000-1, 7.5.2 and 7.5.5). */
#include "parsers/formats/pdf/load.h"

#define SEARCH_BLOCK (4 * KIB)

/* Readers look this far back for the end marker. */
#define END_MARKER_REACH 1024

/* Room for the keyword startxref, its offset, and padding. */
#define STARTXREF_REACH 256

#define END_MARKER SPAN("%%EOF")

unsigned pdf_version_of(struct span text)
{
    if (text.size < 3 || !ascii_is_digit(text.data[0]) || text.data[1] != '.' ||
        !ascii_is_digit(text.data[2]) || (text.size > 3 && ascii_is_digit(text.data[3]))) {
        return 0;
    }
    return (text.data[0] - '0') * 10U + (text.data[2] - '0');
}

bool pdf_version_exists(unsigned version)
{
    return (version >= 10 && version <= 17) || version == 20;
}

void pdf_read_header(struct pdf_document *document)
{
    struct context *context = document->context;
    struct reader file = document->file;
    struct span head = reader_peek(&file, PDF_HEADER_REACH + sizeof "%PDF-1.7");
    size_t offset = span_find(head, SPAN("%PDF-"));
    if (offset == head.size || offset > PDF_HEADER_REACH) {
        finding(context, &pdf_rules[PDF_MISSING_HEADER], file.start,
                "there is no %%PDF- in the first 1,024 bytes");
        return;
    }
    document->header_offset = offset;
    if (offset) {
        finding(context, &pdf_rules[PDF_DISPLACED_HEADER], file.start + offset,
                "the header is at byte %s, not at the start of the file", GROUPED(offset));
    }
    struct span text = span_first(span_from(head, offset + SPAN("%PDF-").size), 4);
    document->version = pdf_version_of(text);
    if (!document->version) {
        finding(context, &pdf_rules[PDF_MISSING_HEADER], file.start + offset,
                "%%PDF- is not followed by a version such as 1.7");
    } else if (!pdf_version_exists(document->version)) {
        finding(context, &pdf_rules[PDF_UNKNOWN_VERSION], file.start + offset,
                "the header gives version %.3s; expected 1.0 to 1.7, or 2.0", (const char *)text.data);
    }
}

/* The index of the last `needle`, or text.size. */
static size_t find_last(struct span text, struct span needle)
{
    for (size_t size = text.size; size;) {
        const uint8_t *first = memrchr(text.data, needle.data[0], size);
        if (!first) {
            break;
        }
        size = (size_t)(first - text.data);
        if (span_starts_with(span_from(text, size), needle)) {
            return size;
        }
    }
    return text.size;
}

/* The `size` bytes before `end`, or as many as there are. */
static struct span bytes_before(const struct pdf_document *document, uint64_t end, size_t size)
{
    size = min_u64(size, end);
    struct reader part = reader_slice(&document->file, end - size, size);
    return reader_take(&part, size);
}

/* Where the file ends, but for white space, of which NUL is one kind. */
static uint64_t end_of_text(const struct pdf_document *document)
{
    uint64_t end = reader_size(&document->file);
    for (struct span block; (block = bytes_before(document, end, SEARCH_BLOCK)).size;) {
        for (; block.size; block.size--, end--) {
            if (!pdf_is_space(block.data[block.size - 1])) {
                return end;
            }
        }
    }
    return end;
}

/* Whether what follows an end marker is the start of an update: an object's header or a table, perhaps cut.
 */
static bool starts_an_update(struct span rest)
{
    struct pdf_lexer lexer = {.text = rest};
    uint64_t number = 0;
    if (pdf_lex_unsigned(&lexer, &number)) {
        pdf_lex_unsigned(&lexer, &number);
        return pdf_lex_keyword(&lexer, SPAN("obj")) ||
               span_starts_with(SPAN("obj"), span_from(rest, lexer.position));
    }
    return pdf_lex_keyword(&lexer, SPAN("xref")) || span_find(rest, SPAN(" obj")) < rest.size;
}

static bool read_startxref(struct pdf_document *document, uint64_t end)
{
    struct span text = bytes_before(document, end, STARTXREF_REACH);
    struct pdf_lexer lexer = {.text = text, .position = find_last(text, SPAN("startxref"))};
    if (pdf_lex_keyword(&lexer, SPAN("startxref")) && pdf_lex_unsigned(&lexer, &document->startxref)) {
        return true;
    }
    finding(document->context, &pdf_rules[PDF_MISSING_STARTXREF], document->file.start + end,
            "the end marker at byte %s does not follow the keyword startxref and an offset", GROUPED(end));
    return false;
}

bool pdf_read_end(struct pdf_document *document)
{
    struct context *context = document->context;
    uint64_t size = reader_size(&document->file);
    uint64_t end = end_of_text(document);
    struct span tail = bytes_before(document, end, END_MARKER_REACH + END_MARKER.size);
    size_t index = find_last(tail, END_MARKER);
    if (index == tail.size) {
        finding(context, &pdf_rules[PDF_MISSING_END_MARKER], document->file.end,
                "there is no %%%%EOF in the last 1,024 bytes; the file ends at byte %s", GROUPED(size));
        return false;
    }
    struct span rest = span_from(tail, index + END_MARKER.size);
    uint64_t marker_end = end - rest.size;
    if (starts_an_update(rest)) {
        finding(context, &pdf_rules[PDF_MISSING_END_MARKER], document->file.end,
                "objects follow the last %%%%EOF, and the file ends among them at byte %s", GROUPED(size));
        return false;
    }
    if (rest.size || size - end > STARTXREF_REACH) {
        finding(context, &pdf_rules[PDF_TRAILING_DATA], document->file.start + marker_end,
                "%s bytes follow the last %%%%EOF", GROUPED(size - marker_end));
    }
    return read_startxref(document, marker_end - END_MARKER.size);
}
