#include "report/export/jhove/encoding.h"

#include "io/base/unicode.h"
#include "io/os/stdio_file.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>

#define LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
#define JAVA_ISO_8859 "ISO8859_"
#define LONGEST_NAME 40
#define PIECE_SIZE 4096
#define FIRST_SUPPLEMENTARY 0x10000U
#define HIGH_SURROGATES 0xD800U
#define LOW_SURROGATES 0xDC00U

struct encoder {
    iconv_t converter;
    FILE *output;
    enum naming naming;
    struct buffer pending; /* ends inside a character, between writes */
};

static bool open_converter(const char *name, iconv_t *converter)
{
    *converter = iconv_open(name, "UTF-8");
    return (intptr_t)*converter != -1;
}

bool encoding_named(const char *name, struct output_encoding *encoding)
{
    size_t length = strlen(name);
    /* XML 1.0, production 81, which also keeps iconv's own suffixes out. */
    if (!strspn(name, LETTERS) || strspn(name, LETTERS "0123456789._-") != length || length > LONGEST_NAME) {
        return false;
    }
    bool is_utf8 = strcasecmp(name, "UTF-8") == 0 || strcasecmp(name, "UTF8") == 0;
    size_t java_prefix = strncmp(name, JAVA_ISO_8859, strlen(JAVA_ISO_8859)) == 0 ? strlen(JAVA_ISO_8859) : 0;
    snprintf(encoding->name, sizeof encoding->name, "%s%.*s", java_prefix ? "ISO-8859-" : "", LONGEST_NAME,
             is_utf8 ? "UTF-8" : name + java_prefix);
    iconv_t converter;
    return is_utf8 || (open_converter(encoding->name, &converter) && iconv_close(converter) == 0);
}

/* Returns what is left, which starts with a character that is cut short or cannot be had. */
static struct span convert(struct encoder *encoder, struct span text)
{
    char *next = (char *)text.data;
    for (bool is_full = true; is_full;) {
        char piece[PIECE_SIZE];
        char *end = piece;
        size_t room = sizeof piece;
        is_full = iconv(encoder->converter, &next, &text.size, &end, &room) == (size_t)-1 && errno == E2BIG;
        fwrite(piece, 1, sizeof piece - room, encoder->output);
    }
    return span_of(next, text.size);
}

static void write_escaped(struct encoder *encoder, uint32_t character)
{
    char text[sizeof "\\uFFFFFFFF\\uFFFF"] = "?";
    if (encoder->naming == NAMING_XML) {
        snprintf(text, sizeof text, "&#x%X;", character);
    } else if (encoder->naming == NAMING_JSON && character >= FIRST_SUPPLEMENTARY) {
        character -= FIRST_SUPPLEMENTARY;
        snprintf(text, sizeof text, "\\u%X\\u%X", HIGH_SURROGATES + (character >> 10),
                 LOW_SURROGATES + (character & 0x3FF));
    } else if (encoder->naming == NAMING_JSON) {
        snprintf(text, sizeof text, "\\u%04X", character);
    }
    convert(encoder, span_of_string(text));
}

static int write_encoded(void *self, struct span bytes)
{
    struct encoder *encoder = self;
    buffer_append(&encoder->pending, bytes);
    struct span rest = convert(encoder, buffer_span(&encoder->pending));
    for (;;) {
        uint32_t character = REPLACEMENT_CHARACTER;
        size_t length = rest.size ? utf8_decode(rest, &character) : 0;
        if (length == 0 && rest.size < UTF8_LONGEST) {
            break;
        }
        write_escaped(encoder, character);
        rest = convert(encoder, span_from(rest, max_u64(length, 1)));
    }
    if (rest.size) {
        memmove(encoder->pending.data, rest.data, rest.size);
    }
    encoder->pending.size = rest.size;
    return ferror(encoder->output) ? EIO : 0;
}

static int close_encoded(void *self)
{
    struct encoder *encoder = self;
    iconv_close(encoder->converter);
    buffer_free(&encoder->pending);
    free(encoder);
    return 0;
}

FILE *encoding_open(const struct output_encoding *encoding, FILE *output, enum naming naming)
{
    struct encoder *encoder = must_allocate(sizeof *encoder);
    *encoder = (struct encoder){.output = output, .naming = naming};
    if (!open_converter(encoding->name, &encoder->converter)) {
        free(encoder);
        return NULL;
    }
    return must_have(
        stdio_through((struct stdio_functions){.write = write_encoded, .close = close_encoded}, encoder));
}
