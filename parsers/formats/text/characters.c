#include "parsers/formats/text/characters.h"

#include "io/base/unicode.h"

#define DELETE 0x7F
#define BIT(number) (UINT64_C(1) << (number))

/* BEL, BS, VT, FF, SO, SI, SUB, ESC and the four separators: printers, terminals and catalogue records use
 * them. */
#define USUAL_CONTROLS \
    (BIT(7) | BIT(8) | BIT(11) | BIT(12) | BIT(14) | BIT(15) | BIT(26) | BIT(27) | UINT64_C(0xF) << 28)

/* Random bytes hold an odd control in every 15. A burst is a series with no gap of BURST_GAP bytes. */
#define BURST_GAP 256
#define BURST_LENGTH 256
#define ODD_ALLOWANCE 8
#define BYTES_FOR_AN_ODD_CONTROL 32

/* So many more bad bytes than good sequences settle that the text is not UTF-8. */
#define EIGHT_BIT_LEAD 1024

static void note(struct occurrences *occurrences, uint64_t offset)
{
    if (occurrences->count++ == 0) {
        occurrences->first = offset;
    }
}

static void note_odd(struct text_characters *characters, uint64_t offset)
{
    if (characters->odd.count == 0 || offset - characters->last_odd > BURST_GAP) {
        characters->binary_start = offset;
        characters->burst_length = 0;
        characters->burst_has_nul = false;
    }
    characters->last_odd = offset;
    characters->burst_length++;
    note(&characters->odd, offset);
    bool is_dense = characters->burst_length * BYTES_FOR_AN_ODD_CONTROL > offset - characters->binary_start;
    characters->is_binary =
        characters->odd.count > ODD_ALLOWANCE + offset / BYTES_FOR_AN_ODD_CONTROL ||
        (characters->burst_has_nul && is_dense && characters->burst_length >= BURST_LENGTH);
}

static void note_character(struct text_characters *characters, uint32_t character, uint64_t offset)
{
    struct plain_tally *plain = &characters->plain;
    if (character == '\n') {
        plain->line_feeds++;
        plain->pairs += plain->after_carriage_return;
    } else if (character == '\r') {
        plain->carriage_returns++;
    } else if (character == '\t') {
        plain->has_tab = true;
    } else if (character < ' ' || character == DELETE) {
        uint64_t bit = BIT(character == DELETE ? DELETE_BIT : character);
        characters->controls |= bit;
        if (!(bit & USUAL_CONTROLS)) {
            note_odd(characters, offset);
        }
    }
    plain->after_carriage_return = character == '\r';
}

static void consume_nuls(struct reader *text, unsigned unit, struct text_characters *characters)
{
    uint64_t offset = text->offset;
    struct reader ahead = *text;
    uint64_t size = reader_skip_run(&ahead, 0) / unit * unit;
    text->failed = ahead.failed;
    reader_skip(text, size);
    if (size < SHORTEST_SECTOR) {
        note(&characters->stray_nuls, offset);
        note_character(characters, 0, offset);
        characters->burst_has_nul = true;
        return;
    }
    if (characters->zero_runs.count == 0) {
        characters->first_zero_run_size = size;
    }
    note(&characters->zero_runs, offset);
    characters->plain.after_carriage_return = false;
}

/* Whether more bytes could make a character of these. The second byte's range depends on the first. */
static bool is_unfinished(struct span bytes)
{
    static const uint8_t fillers[] = {0x80, 0xA0};
    for (size_t index = 0; index < COUNT_OF(fillers) && bytes.size < UTF8_LONGEST; index++) {
        uint8_t completed[UTF8_LONGEST];
        memset(completed, fillers[index], sizeof completed);
        memcpy(completed, bytes.data, bytes.size);
        uint32_t character = 0;
        if (utf8_decode(span_of(completed, sizeof completed), &character)) {
            return true;
        }
    }
    return false;
}

/* Takes one character that is not NUL, and returns its length. `bytes` holds the longest, unless the text
 * ends. */
static size_t take_character(struct text_characters *characters, struct span bytes, uint64_t offset)
{
    uint32_t character = bytes.data[0];
    size_t length = character < 0x80 || characters->plain.eight_bit ? 1 : utf8_decode(bytes, &character);
    if (length == 0 && is_unfinished(bytes)) {
        characters->is_cut = true;
        return bytes.size;
    }
    if (length == 0) {
        note(&characters->bad, offset);
        characters->plain.eight_bit = characters->bad.count > characters->plain.multibyte + EIGHT_BIT_LEAD;
        character = REPLACEMENT_CHARACTER;
        length = 1;
    }
    characters->plain.multibyte += length > 1;
    note_character(characters, character, offset);
    return length;
}

static void characters_bytes(struct reader *text, struct text_characters *characters)
{
    for (struct span bytes; !characters->is_binary && (bytes = reader_peek_some(text, UTF8_LONGEST)).size;) {
        if (bytes.data[0] == 0) {
            consume_nuls(text, 1, characters);
            continue;
        }
        size_t done = plain_scan(bytes, &characters->plain);
        /* A character that starts in the window's last bytes waits for the next window. */
        size_t usable = bytes.size == reader_remaining(text) ? bytes.size : bytes.size - (UTF8_LONGEST - 1);
        size_t stop = min_u64(done + PLAIN_BLOCK, usable);
        while (done < stop && bytes.data[done] != 0 && !characters->is_binary) {
            done += take_character(characters, span_from(bytes, done), text->offset + done);
        }
        reader_skip(text, done);
    }
}

static bool is_high_surrogate(uint64_t value)
{
    return value >= 0xD800 && value <= 0xDBFF;
}

static bool is_low_surrogate(uint64_t value)
{
    return value >= 0xDC00 && value <= 0xDFFF;
}

static void characters_units(struct reader *text, unsigned unit, struct text_characters *characters)
{
    uint64_t waiting = 0; /* the offset after a high surrogate that has no partner yet */
    while (reader_remaining(text) >= unit && !characters->is_binary) {
        struct reader before = *text;
        uint32_t value = unit == 2 ? reader_u16(text) : reader_u32(text);
        if (waiting && is_low_surrogate(value)) {
            waiting = 0;
            continue;
        }
        if (waiting) {
            note(&characters->bad, waiting - unit);
        }
        waiting = unit == 2 && is_high_surrogate(value) ? text->offset : 0;
        if (value == 0 && !text->failed) {
            *text = before;
            consume_nuls(text, unit, characters);
            continue;
        }
        if (!waiting && (is_high_surrogate(value) || is_low_surrogate(value) || value > 0x10FFFF)) {
            note(&characters->bad, before.offset);
        }
        note_character(characters, value, before.offset);
    }
    characters->is_cut = !characters->is_binary && (waiting || reader_remaining(text));
}

static void characters_ebcdic(struct reader *text, struct text_characters *characters)
{
    for (struct span bytes; !characters->is_binary && (bytes = reader_peek_some(text, 1)).size;) {
        size_t done = 0;
        while (done < bytes.size && bytes.data[done] >= EBCDIC_SPACE) {
            done++;
        }
        if (done) {
            characters->plain.after_carriage_return = false;
            reader_skip(text, done);
        } else if (bytes.data[0] == 0) {
            consume_nuls(text, 1, characters);
        } else if (ebcdic_control(bytes.data[0])) {
            note_character(characters, ebcdic_control(bytes.data[0]), text->offset);
            reader_skip(text, 1);
        } else {
            note_odd(characters, text->offset);
            reader_skip(text, 1);
        }
    }
}

void characters_text(struct reader *text, const struct text_encoding *encoding,
                     struct text_characters *characters)
{
    *characters = (struct text_characters){0};
    if (encoding->is_ebcdic) {
        characters_ebcdic(text, characters);
    } else if (encoding->unit == 1) {
        characters_bytes(text, characters);
    } else {
        characters_units(text, encoding->unit, characters);
    }
}
