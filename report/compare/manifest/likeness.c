#include "report/compare/manifest/likeness.h"

#include "io/base/unicode.h"
#include "report/compare/manifest/fields.h"
#include "report/compare/manifest/paths.h"
#include "report/store/normal_form.h"

#include <stdlib.h>
#include <xxhash.h>

#define FIRST_SPECIAL 0x80

/* Where Windows-1252 differs from Latin-1. */
static const uint16_t windows_specials[] = {
    0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178,
};

static void undo_percent_encoding(struct buffer *output, struct span path)
{
    field_percent_decode(output, path, NULL);
}

static void add_from_latin(struct buffer *output, struct span name)
{
    for (size_t index = 0; index < name.size; index++) {
        size_t special = (size_t)name.data[index] - FIRST_SPECIAL;
        uint8_t bytes[UTF8_LONGEST];
        uint32_t character =
            special < COUNT_OF(windows_specials) ? windows_specials[special] : name.data[index];
        buffer_append(output, span_of(bytes, utf8_encode(character, bytes)));
    }
}

/* Returns false if a character has no byte there. `name` is UTF-8. */
static bool add_as_latin(struct buffer *output, struct span name)
{
    while (name.size) {
        uint32_t character = 0;
        name = span_from(name, utf8_decode(name, &character));
        for (uint32_t special = 0; special < COUNT_OF(windows_specials) && character > UINT8_MAX; special++) {
            character = character == windows_specials[special] ? FIRST_SPECIAL + special : character;
        }
        if (character > UINT8_MAX) {
            return false;
        }
        buffer_add_byte(output, (uint8_t)character);
    }
    return true;
}

/* A name is Latin-1, or UTF-8 that was taken for Latin-1 and converted again, or sound. Each name of a path
 * may have its own history. */
static void undo_encoding(struct buffer *output, struct span path)
{
    while (path.size) {
        struct span name = span_first(path, span_find(path, SPAN("/")) + 1);
        path = span_from(path, name.size);
        size_t start = output->size;
        if (!utf8_is_valid(name)) {
            add_from_latin(output, name);
        } else if (!add_as_latin(output, name) || !utf8_is_valid(span_from(buffer_span(output), start))) {
            output->size = start;
            buffer_append(output, name);
        }
    }
}

static void undo_backslashes(struct buffer *output, struct span path)
{
    path = span_starts_with(path, SPAN(".\\")) ? span_from(path, 2) : path;
    for (size_t index = 0; index < path.size; index++) {
        uint8_t byte = path.data[index] == '\\' ? '/' : path.data[index];
        if (byte != '/' || (output->size && output->data[output->size - 1] != '/')) {
            buffer_add_byte(output, byte);
        }
    }
}

static void undo_spaces(struct buffer *output, struct span path)
{
    while (path.size) {
        buffer_append(output, field_trim(field_split(&path, '/')));
        buffer_add_string(output, path.size ? "/" : "");
    }
}

static void undo_normalisation(struct buffer *output, struct span path)
{
    normal_form_add(output, path, FORM_DECOMPOSED);
}

static void undo_letter_case(struct buffer *output, struct span path)
{
    normal_form_add(output, path, FORM_CASE_FOLDED);
}

/* In the order of their bits. */
static const struct {
    const char *name;
    const char *sentence;
    void (*undo)(struct buffer *output, struct span path);
} known_causes[] = {
    {"percent-encoding", "one name is percent-encoded", undo_percent_encoding},
    {"encoding", "the names are in different character sets", undo_encoding},
    {"backslashes", "the names differ in their backslashes", undo_backslashes},
    {"spaces", "the names differ in the spaces at their ends", undo_spaces},
    {"unicode-normalisation", "the names differ in Unicode normalisation", undo_normalisation},
    {"letter-case", "the names differ in letter case", undo_letter_case},
    {"truncated", "one name is truncated", NULL},
    {"renamed", "the file was renamed or moved, as it has the same digest", NULL},
};

/* Valid until the next call. */
static struct span fold(struct likeness *likeness, struct span path, unsigned causes)
{
    size_t stage = 0;
    for (size_t index = 0; known_causes[index].undo; index++) {
        if (causes >> index & 1) {
            struct buffer *output = &likeness->stages[stage++ % 2];
            output->size = 0;
            known_causes[index].undo(output, path);
            path = buffer_span(output);
        }
    }
    return path;
}

uint64_t likeness_hash(struct likeness *likeness, struct span path, unsigned causes)
{
    path = fold(likeness, path, causes);
    return XXH3_64bits(path.data, path.size);
}

static bool are_alike(struct likeness *likeness, struct span left, struct span right, unsigned causes)
{
    likeness->kept.size = 0;
    buffer_append(&likeness->kept, fold(likeness, left, causes));
    return span_equals(buffer_span(&likeness->kept), fold(likeness, right, causes));
}

/* At its end, or just before its extension. */
static bool is_cut_from(struct span shorter, struct span longer)
{
    struct span name = path_name(shorter);
    const uint8_t *dot = memrchr(name.data, '.', name.size);
    size_t stem = dot && dot > name.data ? (size_t)(dot - shorter.data) : shorter.size;
    if (shorter.size >= longer.size || !span_equals(path_directory(shorter), path_directory(longer))) {
        return false;
    }
    return span_starts_with(longer, shorter) ||
           (span_starts_with(longer, span_first(shorter, stem)) &&
            span_equals(span_from(shorter, stem), span_from(longer, longer.size - shorter.size + stem)));
}

unsigned likeness_causes(struct likeness *likeness, struct span listed, struct span found)
{
    unsigned causes = CAUSES_OF_SPELLING;
    if (are_alike(likeness, listed, found, causes)) {
        for (unsigned cause = 1; cause & CAUSES_OF_SPELLING; cause <<= 1) {
            causes &= are_alike(likeness, listed, found, causes & ~cause) ? ~cause : ~0U;
        }
        return causes;
    }
    if (span_starts_with(found, listed) || is_cut_from(listed, found) || is_cut_from(found, listed)) {
        return CAUSE_TRUNCATED;
    }
    /* Some other code page. */
    return utf8_is_valid(listed) != utf8_is_valid(found) && !is_ascii(listed) && !is_ascii(found)
               ? CAUSE_ENCODING
               : CAUSE_RENAMED;
}

void likeness_free(struct likeness *likeness)
{
    buffer_free(&likeness->stages[0]);
    buffer_free(&likeness->stages[1]);
    buffer_free(&likeness->kept);
}

void causes_describe(unsigned causes, struct buffer *names, struct buffer *sentence)
{
    for (size_t index = 0; index < COUNT_OF(known_causes); index++) {
        if (causes >> index & 1) {
            buffer_printf(sentence, "%s%s", names->size ? ", and " : "", known_causes[index].sentence);
            buffer_printf(names, "%s%s", names->size ? " " : "", known_causes[index].name);
        }
    }
}
