#include "parsers/formats/text/encoding.h"

#include "parsers/shared/markup/prolog.h"

#define LAST_CHARACTER 0x10FFFF

/* How many characters it takes to tell an encoding with no mark, under a text's name and under another. */
#define SHORTEST_NAMED_SAMPLE 3
#define SHORTEST_SAMPLE 32

/* UTF-32LE's mark starts with UTF-16LE's, so it comes first. */
static const struct text_encoding marked_encodings[] = {
    {"UTF-8", "\xEF\xBB\xBF", 3, 1, false, false},    {"UTF-32LE", "\xFF\xFE\0\0", 4, 4, true, false},
    {"UTF-32BE", "\0\0\xFE\xFF", 4, 4, false, false}, {"UTF-16LE", "\xFF\xFE", 2, 2, true, false},
    {"UTF-16BE", "\xFE\xFF", 2, 2, false, false},
};

static const struct text_encoding unmarked_wide[] = {
    {"UTF-32LE", "", 0, 4, true, false},
    {"UTF-32BE", "", 0, 4, false, false},
    {"UTF-16LE", "", 0, 2, true, false},
    {"UTF-16BE", "", 0, 2, false, false},
};

static const struct text_encoding ebcdic = {"EBCDIC", "", 0, 1, false, true};
static const struct text_encoding unmarked_bytes = {NULL, "", 0, 1, false, false};

/* Text in any script has spaces, digits or line ends from ASCII, and no other controls. Read in the wrong
 * byte order, those are units that end in a zero byte. */
static bool reads_as_wide(struct span head, const struct text_encoding *encoding, bool is_named_as_text)
{
    struct source storage;
    struct reader text = reader_in_memory(&storage, head);
    text.little_endian = encoding->little_endian;
    size_t count = head.size / encoding->unit;
    size_t ascii = 0;
    size_t spaces = 0;
    size_t swapped = 0;
    for (size_t index = 0; index < count; index++) {
        uint32_t value = encoding->unit == 2 ? reader_u16(&text) : reader_u32(&text);
        if (value > LAST_CHARACTER || (value < ' ' && value != '\f' && !markup_is_space((int)value))) {
            return false;
        }
        ascii += value <= '~';
        spaces += value <= ' ';
        swapped += (value & UINT8_MAX) == 0;
    }
    if (is_named_as_text) {
        return count >= SHORTEST_NAMED_SAMPLE && ascii > swapped && ascii >= 2 && ascii * 32 >= count;
    }
    return count >= SHORTEST_SAMPLE && ascii > swapped && ascii * 2 >= count && spaces * 32 >= count;
}

uint8_t ebcdic_control(uint8_t byte)
{
    static const uint8_t controls[EBCDIC_SPACE] = {
        [0x05] = '\t', [0x0C] = '\f', [0x0D] = '\r', [0x15] = '\n', [0x25] = '\n'};
    return byte < EBCDIC_SPACE ? controls[byte] : 0;
}

/* The letters and digits, which every Latin code page of EBCDIC has in the same places. */
static bool is_ebcdic_letter_or_digit(uint8_t byte)
{
    unsigned column = byte & 0x0FU;
    return column <= 9 && (byte >= 0xF0 || (byte >= 0x80 && column > 0 && byte >> 4 != 0xB));
}

/* Nearly all of it is letters, digits and spaces, and it has none of ASCII's spaces, digits or line feeds. */
static bool reads_as_ebcdic(struct span head)
{
    size_t letters = 0;
    size_t spaces = 0;
    size_t digits = 0;
    for (size_t index = 0; index < head.size; index++) {
        uint8_t byte = head.data[index];
        if (byte < EBCDIC_SPACE && !ebcdic_control(byte)) {
            return false;
        }
        letters += is_ebcdic_letter_or_digit(byte);
        digits += byte >= 0xF0 && byte <= 0xF9;
        spaces += byte == EBCDIC_SPACE;
    }
    return head.size >= SHORTEST_SAMPLE && letters * 16 >= head.size &&
           (spaces * 16 >= head.size || digits * 2 >= head.size) && (letters + spaces) * 4 >= head.size * 3;
}

const struct text_encoding *text_encoding_of(struct span head, bool is_named_as_text)
{
    for (size_t index = 0; index < COUNT_OF(marked_encodings); index++) {
        if (span_starts_with(head,
                             span_of(marked_encodings[index].mark, marked_encodings[index].mark_size))) {
            return &marked_encodings[index];
        }
    }
    bool has_zero = span_find(head, SPAN("\0")) < head.size;
    for (size_t index = 0; index < COUNT_OF(unmarked_wide) && has_zero; index++) {
        if (reads_as_wide(head, &unmarked_wide[index], is_named_as_text)) {
            return &unmarked_wide[index];
        }
    }
    return reads_as_ebcdic(head) ? &ebcdic : &unmarked_bytes;
}
