/* Cross-reference tables, their trailers, and the chain of updates (ISO 32000-1, 7.5.4 to 7.5.6, 7.5.8.4). */
#include "parsers/formats/pdf/load.h"

#define ENTRY_SIZE 20
#define ENTRY_TEXT_SIZE 18
#define OFFSET_DIGITS 10
#define GENERATION_DIGITS 5
#define LINE_REACH 256

/* Within a section, a table's objects hide those of its stream, and those hide the table's free entries. */
enum {
    RANK_FREE,
    RANK_HYBRID,
    RANK_IN_USE,
    RANKS_OF_A_SECTION
};

struct xref_section {
    struct pdf_document *document;
    struct reader reader;
    uint32_t rank;
    struct pdf_value trailer;
    bool has_loose_entries;
};

static struct pdf_lexer next_line(struct reader *reader)
{
    return (struct pdf_lexer){.text = reader_peek(reader, LINE_REACH)};
}

static bool accept_keyword(struct reader *reader, struct span keyword)
{
    struct pdf_lexer lexer = next_line(reader);
    return pdf_lex_keyword(&lexer, keyword) && reader_skip(reader, lexer.position);
}

static void skip_space(struct reader *reader)
{
    for (struct span next; (next = reader_peek(reader, 1)).size && pdf_is_space(next.data[0]);) {
        reader_skip(reader, 1);
    }
}

static bool read_digits(struct span text, size_t start, size_t count, uint64_t *value)
{
    uint64_t digits = 0;
    bool is_sound = text.data[start + count] == ' ';
    for (size_t index = start; index < start + count; index++) {
        is_sound &= ascii_is_digit(text.data[index]);
        digits = digits * 10 + (text.data[index] & 0x0FU);
    }
    *value = digits;
    return is_sound;
}

static const char *read_entry(struct xref_section *section, uint32_t number)
{
    struct pdf_document *document = section->document;
    struct span text = reader_peek(&section->reader, ENTRY_SIZE + 1);
    uint64_t offset = 0;
    uint64_t generation = 0;
    if (text.size <= ENTRY_SIZE || !read_digits(text, 0, OFFSET_DIGITS, &offset) ||
        !read_digits(text, OFFSET_DIGITS + 1, GENERATION_DIGITS, &generation) ||
        (text.data[ENTRY_TEXT_SIZE - 1] != 'n' && text.data[ENTRY_TEXT_SIZE - 1] != 'f')) {
        return "an entry is not ten digits, five digits, and n or f";
    }
    bool is_free = text.data[ENTRY_TEXT_SIZE - 1] == 'f';
    if (!is_free && offset == 0) {
        finding(document->context, &pdf_rules[PDF_LOOSE_XREF], section->reader.offset,
                "object %u is listed as in use at offset 0, and is taken for free", number);
        is_free = true;
    }
    bool is_whole = pdf_is_space(text.data[ENTRY_TEXT_SIZE]) && pdf_is_space(text.data[ENTRY_TEXT_SIZE + 1]);
    if (is_whole && !pdf_is_space(text.data[ENTRY_SIZE])) {
        reader_skip(&section->reader, ENTRY_SIZE);
    } else {
        reader_skip(&section->reader, ENTRY_TEXT_SIZE);
        section->has_loose_entries |= !is_whole;
        skip_space(&section->reader);
    }
    struct pdf_entry entry = {.offset = document->base + offset,
                              .number = number,
                              .generation = (uint32_t)generation,
                              .rank = section->rank + (is_free ? RANK_FREE : RANK_IN_USE),
                              .marks = is_free ? MARK_FREE : 0};
    return pdf_entries_add(document, &document->table, entry) ? NULL : "a limit is passed";
}

static const char *read_subsection(struct xref_section *section)
{
    struct pdf_lexer lexer = next_line(&section->reader);
    uint64_t first = 0;
    uint64_t count = 0;
    if (!pdf_lex_unsigned(&lexer, &first) || !pdf_lex_unsigned(&lexer, &count)) {
        return "there is neither a subsection nor the keyword trailer";
    }
    if (pdf_lex_keyword(&lexer, SPAN("n")) || pdf_lex_keyword(&lexer, SPAN("f"))) {
        return "an entry stands outside the range of any subsection";
    }
    if (first + count > INT32_MAX) {
        return "a subsection's object numbers are out of range";
    }
    reader_skip(&section->reader, lexer.position);
    const char *fault = NULL;
    for (uint64_t index = 0; index < count && !fault; index++) {
        fault = read_entry(section, (uint32_t)(first + index));
    }
    return fault;
}

static const char *read_table(struct xref_section *section)
{
    struct pdf_document *document = section->document;
    uint64_t start = section->reader.offset;
    document->has_xref_table = true;
    while (!accept_keyword(&section->reader, SPAN("trailer"))) {
        const char *fault = read_subsection(section);
        if (fault) {
            return fault;
        }
    }
    pdf_spend(document, section->reader.offset - start);
    if (section->has_loose_entries) {
        finding(document->context, &pdf_rules[PDF_LOOSE_XREF], start,
                "entries of the table at byte %s are shorter than 20 bytes", GROUPED(start));
    }
    struct pdf_parsed parsed = pdf_parse_at(document, reader_position(&section->reader),
                                            reader_size(&document->file), SHAPE_TRAILER);
    if (parsed.value.type != PDF_DICTIONARY) {
        return "the keyword trailer is not followed by a sound dictionary";
    }
    section->trailer = parsed.value;
    const struct pdf_value *hybrid = pdf_written(&parsed.value, NAME_XRefStm);
    if (hybrid->type == PDF_INTEGER && hybrid->integer > 0) {
        struct pdf_value unused;
        uint64_t offset = document->base + (uint64_t)hybrid->integer;
        reader_seek(&section->reader, offset);
        return pdf_read_xref_stream(document, offset, section->rank + RANK_HYBRID, &unused);
    }
    return NULL;
}

static bool read_section(struct xref_section *section, uint64_t offset)
{
    struct pdf_document *document = section->document;
    if (!reader_seek(&section->reader, offset)) {
        finding(document->context, &pdf_rules[PDF_BROKEN_XREF], document->file.end,
                "a cross-reference section should start at byte %s, past the end of the file (%s)",
                GROUPED(offset), GROUPED(reader_size(&document->file)));
        return false;
    }
    const char *fault = accept_keyword(&section->reader, SPAN("xref"))
                            ? read_table(section)
                            : pdf_read_xref_stream(document, offset, section->rank, &section->trailer);
    if (fault) {
        finding(document->context, &pdf_rules[PDF_BROKEN_XREF], section->reader.offset,
                "the cross-reference is broken at byte %s: %s", GROUPED(section->reader.offset), fault);
    }
    return !fault && !context_stopped(document->context);
}

static bool starts_a_section(struct pdf_document *document, uint64_t offset)
{
    struct reader reader = document->file;
    return reader_seek(&reader, offset) &&
           (accept_keyword(&reader, SPAN("xref")) ||
            pdf_parse_at(document, offset, reader_size(&reader), SHAPE_HEADER).has_header);
}

/* Offsets count from the header (ISO 32000-2, 7.5.2), but some writers count what they put before it. */
static uint64_t base_of_offsets(struct pdf_document *document)
{
    uint64_t header = document->header_offset;
    return header && starts_a_section(document, header + document->startxref) ? header : 0;
}

/* Notes a section's offset, and returns whether the chain may go on to it. */
static bool is_new_section(struct pdf_document *document, uint64_t *seen, uint64_t offset)
{
    for (unsigned index = 0; index < document->section_count; index++) {
        if (seen[index] == offset) {
            finding(document->context, &pdf_rules[PDF_BROKEN_XREF], document->file.start + offset,
                    "the chain of cross-reference sections comes back to byte %s", GROUPED(offset));
            return false;
        }
    }
    if (document->section_count == PDF_SECTION_LIMIT) {
        limit_exceeded(document->context, NO_OFFSET, "there are more than %s cross-reference sections",
                       GROUPED(PDF_SECTION_LIMIT));
        return false;
    }
    seen[document->section_count++] = offset;
    return true;
}

static bool read_chain(struct pdf_document *document, uint64_t *seen)
{
    for (uint64_t offset = document->base + document->startxref;;) {
        struct xref_section section = {.document = document,
                                       .reader = document->file,
                                       .rank = (PDF_SECTION_LIMIT - document->section_count) *
                                               RANKS_OF_A_SECTION};
        if (!is_new_section(document, seen, offset) || !read_section(&section, offset)) {
            return false;
        }
        if (document->section_count == 1) {
            document->trailer = section.trailer;
        }
        const struct pdf_value *previous = pdf_written(&section.trailer, NAME_Prev);
        if (previous->type == PDF_NULL) {
            return true;
        }
        if (previous->type != PDF_INTEGER || previous->integer < 0) {
            finding(document->context, &pdf_rules[PDF_BROKEN_XREF], document->file.start + offset,
                    "/Prev of the section at byte %s is not an offset", GROUPED(offset));
            return false;
        }
        if (previous->integer == 0) {
            finding(document->context, &pdf_rules[PDF_LOOSE_XREF], document->file.start + offset,
                    "/Prev of the section at byte %s is 0, and is taken for absent", GROUPED(offset));
            return true;
        }
        offset = document->base + (uint64_t)previous->integer;
    }
}

bool pdf_read_xref(struct pdf_document *document)
{
    document->base = base_of_offsets(document);
    size_t most_sections = min_u64(reader_size(&document->file) + 2, PDF_SECTION_LIMIT);
    uint64_t *seen = arena_resize(document->context, NULL, most_sections, sizeof *seen);
    bool is_sound = seen && read_chain(document, seen);
    arena_free(document->context, seen);
    if (is_sound) {
        pdf_table_settle(document);
        pdf_free_unwritten_objects(document);
    }
    return is_sound;
}
