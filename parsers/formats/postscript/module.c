/* PostScript and EPS: what wraps the program, which conventions it claims, and whether it comes to its end.
 */
#include "parsers/core/module.h"

#include "parsers/formats/postscript/program.h"
#include "parsers/formats/postscript/rules.h"

#define BINARY_SIGNATURE SPAN("\xC5\xD0\xD3\xC6")
#define BINARY_HEADER_SIZE 30
#define PRINTER_JOB SPAN("\x1B%-12345X")
#define CONFORMING SPAN("%!PS-Adobe-")
#define EPS_EXTENSIONS "eps epsf epsi"

/* What a document with pages may end in, and what a shorter program may besides. */
#define CLOSING_WORDS "showpage restore end quit"
#define FINISHED_WORDS \
    CLOSING_WORDS " grestore stroke fill eofill show def pop exec if ifelse for repeat cleartomark"

static const struct {
    const char *version;
    bool is_encapsulated;
    const char *puid;
} puids[] = {
    {"1.0", false, "x-fmt/91"},  {"2.0", false, "x-fmt/406"}, {"2.1", false, "x-fmt/407"},
    {"3.0", false, "x-fmt/408"}, {"3.1", false, "fmt/501"},   {"1.2", true, "fmt/122"},
    {"2.0", true, "fmt/123"},    {"2.1", true, "fmt/1884"},   {"3.0", true, "fmt/124"},
};

/* Print drivers put a Control-D or their commands to the printer first. */
static size_t program_position(struct span head)
{
    if (span_starts_with(head, PRINTER_JOB)) {
        return span_find(head, SPAN("%!"));
    }
    size_t position = 0;
    while (position < head.size && (markup_is_space(head.data[position]) || head.data[position] == '\4')) {
        position++;
    }
    return position;
}

static enum bid probe(const struct sample *sample)
{
    if (span_starts_with(sample->head, BINARY_SIGNATURE)) {
        return BID_CERTAIN;
    }
    struct span start = span_from(sample->head, program_position(sample->head));
    /* A font is a program too, but its format is another. */
    if (!span_starts_with(start, SPAN("%")) || span_starts_with(start, SPAN("%!PS-AdobeFont")) ||
        span_starts_with(start, SPAN("%PDF"))) {
        return BID_NONE;
    }
    if (span_starts_with(start, SPAN("%!PS"))) {
        return BID_CERTAIN;
    }
    bool is_bare = span_starts_with(start, SPAN("%!\n")) || span_starts_with(start, SPAN("%!\r"));
    return is_bare || list_has_word("ps " EPS_EXTENSIONS, span_of_string(sample->extension)) ? BID_LIKELY
                                                                                             : BID_NONE;
}

/* EPS 3.0, 5.2. Returns the program's section, or what there is of it. */
static struct reader read_binary_header(struct context *context, struct reader *file)
{
    static const char *const names[] = {"PostScript", "WMF", "TIFF"};
    struct reader code = *file;
    file->little_endian = true;
    OUTLINE(context, 0, BINARY_HEADER_SIZE, "binary header");
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        uint64_t position = reader_u32(file);
        uint64_t size = reader_u32(file);
        if (file->failed) {
            finding(context, &postscript_rules[POSTSCRIPT_BAD_SECTION], 0, "the file ends inside its header");
            break;
        }
        if (size && !reader_holds(file, position, size)) {
            finding(context, &postscript_rules[POSTSCRIPT_BAD_SECTION], position,
                    "the %s section ends at byte %s, past the end of the file (%s)", names[index],
                    GROUPED(position + size), GROUPED(reader_size(file)));
        }
        if (index == 0) {
            position = min_u64(position, reader_size(file));
            code = reader_slice(file, position, min_u64(size, reader_size(file) - position));
        } else if (size) {
            property_string(context, "postscript.preview", names[index]);
        }
    }
    return code;
}

/* Returns whether the first line claims EPS. */
static bool identify(struct context *context, struct span line, bool is_binary)
{
    struct span version = span_starts_with(line, CONFORMING) ? span_from(line, CONFORMING.size) : SPAN("");
    size_t claim = span_find(line, SPAN(" EPSF"));
    bool is_encapsulated = is_binary || claim < line.size;
    if (is_encapsulated) {
        identity_format(context, "EPS", is_binary ? "image/x-eps" : "application/postscript");
        version = span_from(line, claim + strlen(" EPSF-"));
    }
    version = span_first(version, strlen("3.0"));
    for (size_t index = 0; index < COUNT_OF(puids); index++) {
        if (puids[index].is_encapsulated == is_encapsulated &&
            span_equals(version, span_of_string(puids[index].version))) {
            identity_version(context, "%s", puids[index].version);
            identity_puid(context, puids[index].puid);
        }
    }
    return is_encapsulated;
}

/* What shows that a program with no end marker is cut; or NULL. */
static const char *sign_of_cut(const struct postscript_program *program, bool is_conforming)
{
    struct span last_word = span_of_string(program->last_word);
    if (program->is_followed && (program->open_strings || program->open_procedures)) {
        return program->open_strings ? "inside a string" : "inside a procedure";
    }
    if (!is_conforming) {
        return NULL;
    }
    if (program->open_documents) {
        return "inside a document that it includes";
    }
    if (program->awaits_trailer) {
        return "before the trailer that its header promises";
    }
    if (program->pages && program->pages < program->declared_pages) {
        return "before its last page";
    }
    if (program->has_structure || program->open_sections) {
        return list_has_word(CLOSING_WORDS, last_word) && !program->open_sections ? NULL
                                                                                  : "before its trailer";
    }
    return program->ends_inside_line && !list_has_word(FINISHED_WORDS, last_word) ? "inside a line" : NULL;
}

static void check_end(struct context *context, const struct postscript_program *program, bool is_conforming,
                      uint64_t end)
{
    if (program->ends_with_marker || program->has_end || program->has_trailer) {
        if (program->pages && program->declared_pages && program->pages != program->declared_pages) {
            finding(context, &postscript_rules[POSTSCRIPT_PAGE_COUNT], NO_OFFSET,
                    "%s pages are marked, but %s are declared", GROUPED(program->pages),
                    GROUPED(program->declared_pages));
        }
        return;
    }
    const char *sign = sign_of_cut(program, is_conforming);
    if (sign) {
        finding(context, &postscript_rules[POSTSCRIPT_CUT_SHORT], end, "the program ends %s", sign);
    } else {
        finding(context, &postscript_rules[POSTSCRIPT_NO_END_MARKER], end,
                "no comment marks the program's end");
    }
}

static void validate(struct context *context, struct reader *file)
{
    bool is_binary = reader_accept(file, BINARY_SIGNATURE);
    struct reader code = is_binary ? read_binary_header(context, file) : *file;
    reader_skip(&code, program_position(reader_peek(&code, PROBE_HEAD_SIZE)));
    struct span line = reader_peek(&code, POSTSCRIPT_LONGEST_LINE);
    line = span_first(line, min_u64(span_find(line, SPAN("\n")), span_find(line, SPAN("\r"))));
    bool is_encapsulated = identify(context, line, is_binary);
    bool is_conforming = span_starts_with(line, CONFORMING);
    if (!span_starts_with(line, SPAN("%"))) {
        finding(context, &postscript_rules[POSTSCRIPT_NO_HEADER], code.offset,
                "the program does not start with %%!");
        return;
    }
    struct postscript_program program;
    postscript_read(context, code, &program);
    check_end(context, &program, is_conforming, code.end);
    if (!program.has_binary) {
        zeroed_sectors_report(&program.zeros, context, &postscript_rules[POSTSCRIPT_ZERO_RUN]);
    }
    if (is_encapsulated && !program.has_bounding_box) {
        finding(context, &postscript_rules[POSTSCRIPT_NO_BOUNDING_BOX], NO_OFFSET,
                "the header gives no bounding box");
    }
    if (program.pages) {
        property_unsigned(context, "document.pages", program.pages);
    }
}

const struct module postscript_module = {
    .name = "postscript",
    .version = "1",
    .format = "PostScript",
    .summary =
        "The structuring comments of PostScript and EPS, and the binary header of EPS; cuts and zeroed "
        "sectors. The program is not run.",
    .mime_types = "application/postscript image/x-eps",
    .extensions = "ps ai prn " EPS_EXTENSIONS,
    .implied_by = "eps epsf",
    .signatures = "%!PS, or C5 D0 D3 C6",
    .specifications = "PostScript Language Reference, third edition; Document Structuring Conventions 3.0; "
                      "Encapsulated PostScript 3.0",
    .rules = &postscript_rule_table,
    .probe = probe,
    .validate = validate,
};
