#include "parsers/formats/postscript/program.h"

#include <stdlib.h>

/* A longer line is read in pieces. */
#define PIECE_SIZE (4 * KIB)
#define END_OF_JOB 0x04
#define END_OF_TEXT_FILE 0x1A
#define ESCAPE 0x1B

#define SECTIONS "Prolog Setup PageSetup Resource Font ProcSet File Data Binary Preview"

struct postscript_reading {
    struct context *context;
    struct postscript_program *program;
    uint64_t offset; /* of the piece at hand */
    bool is_in_header;
    bool is_in_comment;
    bool is_in_binary;
    bool is_escaped;
    uint64_t unwrapped_documents; /* included with no %%BeginDocument, and so ended by their %%EOF */
    uint64_t part_start;
    char part_name[48];
};

static void begin_part(struct postscript_reading *reading, struct span name)
{
    OUTLINE(reading->context, reading->part_start, reading->offset - reading->part_start, "%s",
            reading->part_name);
    reading->part_start = reading->offset;
    markup_copy(reading->part_name, sizeof reading->part_name, name);
}

static uint64_t number_in(struct span value)
{
    char digits[16];
    markup_copy(digits, sizeof digits, value);
    return ascii_is_digit(digits[0]) ? strtoull(digits, NULL, 10) : 0;
}

/* A comment of the header or the trailer. */
static void read_value(struct postscript_reading *reading, struct span name, struct span value)
{
    static const char *const texts[][2] = {
        {"Title", "metadata.title"},         {"Creator", "metadata.software"},
        {"For", "metadata.author"},          {"CreationDate", "metadata.created"},
        {"Copyright", "metadata.copyright"}, {"BoundingBox", "postscript.bounding_box"},
    };
    struct postscript_program *program = reading->program;
    program->has_bounding_box |= span_equals(name, SPAN("BoundingBox"));
    if (span_equals(value, SPAN("(atend)"))) {
        program->awaits_trailer = true;
    } else if (span_equals(name, SPAN("Pages"))) {
        program->declared_pages = number_in(value);
    } else if (span_equals(name, SPAN("LanguageLevel"))) {
        property_unsigned(reading->context, "postscript.language_level", number_in(value));
    } else {
        if (value.size > 1 && value.data[0] == '(' && value.data[value.size - 1] == ')') {
            value = span_of(value.data + 1, value.size - 2);
        }
        for (size_t index = 0; index < COUNT_OF(texts); index++) {
            if (span_equals(name, span_of_string(texts[index][0]))) {
                property_text(reading->context, texts[index][1], value);
            }
        }
    }
}

static bool is_section(struct span name, struct span prefix)
{
    return span_starts_with(name, prefix) && list_has_word(SECTIONS, span_from(name, prefix.size));
}

static void read_own_comment(struct postscript_reading *reading, struct span line, struct span name,
                             struct span value)
{
    struct postscript_program *program = reading->program;
    if (span_equals(name, SPAN("Page"))) {
        program->pages++;
        program->has_structure = true;
        program->has_trailer = false;
        program->has_end = false;
        begin_part(reading, line);
    } else if (span_equals(name, SPAN("Trailer"))) {
        program->has_trailer = true;
        begin_part(reading, line);
    } else if (span_equals(name, SPAN("EndComments"))) {
        reading->is_in_header = false;
    } else if (span_equals(name, SPAN("BeginPreview"))) {
        property_string(reading->context, "postscript.preview", "EPSI");
    } else if (span_equals(name, SPAN("EndProlog")) || span_equals(name, SPAN("EndSetup"))) {
        program->has_structure = true;
    } else if (reading->is_in_header || program->has_trailer) {
        read_value(reading, name, value);
    }
}

static void read_end_marker(struct postscript_reading *reading)
{
    struct postscript_program *program = reading->program;
    program->ends_with_marker = true;
    if (reading->unwrapped_documents) {
        reading->unwrapped_documents--;
    } else if (!program->open_documents && !program->open_sections) {
        program->has_end = true;
    }
}

/* `line` follows the two percent signs. */
static void read_comment(struct postscript_reading *reading, struct span line)
{
    struct postscript_program *program = reading->program;
    struct span value = line;
    struct span words = span_take_until(&value, SPAN(":"));
    struct span name = markup_next_word(&words);
    if (span_starts_with(name, SPAN("EOF"))) {
        read_end_marker(reading);
    } else if (span_equals(name, SPAN("BeginDocument"))) {
        program->open_documents++;
    } else if (span_equals(name, SPAN("EndDocument"))) {
        program->open_documents -= program->open_documents > 0;
        program->ends_with_marker = false;
    } else if (is_section(name, SPAN("Begin"))) {
        program->open_sections++;
        reading->is_in_binary =
            span_equals(name, SPAN("BeginBinary")) ||
            (span_equals(name, SPAN("BeginData")) && span_find(value, SPAN("Binary")) < value.size);
    } else if (is_section(name, SPAN("End"))) {
        program->open_sections -= program->open_sections > 0;
        reading->is_in_binary = false;
    }
    if (!program->open_documents && !reading->unwrapped_documents) {
        read_own_comment(reading, line, name, markup_trimmed(value));
    }
}

/* PostScript Language Reference, 3.2.2. */
static void follow_syntax(struct postscript_reading *reading, struct span piece)
{
    struct postscript_program *program = reading->program;
    for (size_t index = 0; index < piece.size && !reading->is_in_comment; index++) {
        uint8_t byte = piece.data[index];
        if (reading->is_escaped) {
            reading->is_escaped = false;
        } else if (byte == '(') {
            program->open_strings++;
        } else if (program->open_strings) {
            program->open_strings -= byte == ')';
            reading->is_escaped = byte == '\\';
        } else if (byte == '{') {
            program->open_procedures++;
        } else if (byte == '}') {
            program->open_procedures -= program->open_procedures > 0;
        } else {
            reading->is_in_comment = byte == '%';
        }
    }
    /* Base-85 strings, binary tokens and a program's own data may hold any bracket. */
    program->is_followed = !program->has_binary && span_find(piece, SPAN("currentfile")) == piece.size &&
                           span_find(piece, SPAN("<~")) == piece.size;
}

/* What may follow the program without being code: padding, and commands to the printer. */
static bool is_outside_program(struct span piece)
{
    uint8_t first = piece.data[0];
    return first == 0 || first == END_OF_JOB || first == END_OF_TEXT_FILE || first == ESCAPE ||
           span_starts_with(piece, SPAN("@PJL"));
}

static void note_last_word(struct postscript_program *program, struct span code)
{
    size_t start = code.size;
    while (start && markup_is_letter(code.data[start - 1])) {
        start--;
    }
    markup_copy(program->last_word, sizeof program->last_word, span_from(code, start));
}

static void read_piece(struct postscript_reading *reading, struct span piece, bool starts_line)
{
    struct postscript_program *program = reading->program;
    if (starts_line) {
        reading->is_in_comment = false;
        reading->is_escaped = false;
    }
    if (starts_line && span_starts_with(piece, SPAN("%%"))) {
        read_comment(reading, span_first(span_from(piece, 2), POSTSCRIPT_LONGEST_LINE));
    } else if (starts_line && span_starts_with(piece, SPAN("%!PS-Adobe-")) && !reading->is_in_header) {
        reading->unwrapped_documents += !program->open_documents && !program->open_sections;
        program->ends_with_marker = false;
    }
    if (program->is_followed) {
        follow_syntax(reading, piece);
    }
    struct span code = markup_trimmed(piece);
    if (code.size && !is_outside_program(code) && !(starts_line && code.data[0] == '%')) {
        reading->is_in_header = false;
        program->ends_with_marker = false;
        note_last_word(program, code);
    }
}

/* The length of the line that starts `bytes`, or of a piece of it. */
static size_t measure_piece(struct postscript_reading *reading, struct span bytes)
{
    struct postscript_program *program = reading->program;
    bool has_zero = false;
    size_t length = 0;
    for (; length < bytes.size; length++) {
        uint8_t byte = bytes.data[length];
        if (byte >= ' ') {
            continue;
        }
        if (byte == '\n' || byte == '\r') {
            break;
        }
        has_zero |= byte == 0;
        program->has_binary |= byte && byte != '\t' && byte != '\f' && byte != END_OF_JOB && byte != ESCAPE;
    }
    if (has_zero && !reading->is_in_binary && !program->has_end) {
        zeroed_sectors_add(&program->zeros, span_first(bytes, length), reading->offset);
    }
    return length;
}

void postscript_read(struct context *context, struct reader code, struct postscript_program *program)
{
    *program = (struct postscript_program){.is_followed = true};
    struct postscript_reading reading = {.context = context,
                                         .program = program,
                                         .is_in_header = true,
                                         .part_start = code.offset,
                                         .part_name = "header and prolog"};
    for (struct span bytes; (bytes = reader_peek(&code, PIECE_SIZE)).size;) {
        reading.offset = code.offset;
        size_t length = measure_piece(&reading, bytes);
        read_piece(&reading, span_first(bytes, length), !program->ends_inside_line);
        program->ends_inside_line = length == bytes.size;
        reader_skip(&code, length + !program->ends_inside_line);
    }
    reading.offset = code.end;
    begin_part(&reading, SPAN(""));
}
