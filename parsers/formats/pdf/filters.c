/* The general-purpose filters (ISO 32000-1, 7.4.2 to 7.4.5). */
#include "parsers/formats/pdf/lexer.h"
#include "parsers/formats/pdf/stage.h"
#include "parsers/shared/inflate/inflate.h"

#define NO_END_MARKER "has no end-of-data marker"

#define BASE_85 85
#define GROUP_DIGITS 5
#define GROUP_BYTES 4

#define RUN_END 128
#define LONGEST_RUN 128

#define LZW_CLEAR 256
#define LZW_END 257
#define LZW_FIRST_FREE 258
#define LZW_CODES 4096
#define LZW_NARROWEST 9
#define LZW_WIDEST 12

struct pdf_lzw {
    uint32_t bits;
    unsigned bit_count;
    unsigned width;
    unsigned early;
    unsigned next_code;
    unsigned previous; /* LZW_CLEAR if there is none */
    struct {
        uint16_t prefix;
        uint16_t length;
        uint8_t first;
        uint8_t last;
    } strings[LZW_CODES];
};

static bool is_running(const struct pdf_stage *stage)
{
    return !stage->has_ended && !stage->fault;
}

static void end_without_marker(struct pdf_stage *stage)
{
    stage->has_ended = true;
    stage->slip = NO_END_MARKER;
}

/* The next character that is not white space, or -1. NUL is white space, but a sector of them is lost data.
 */
static int next_character(struct pdf_stage *stage)
{
    int byte = pdf_stage_byte(stage);
    size_t zeros = 0;
    for (; byte >= 0 && pdf_is_space((uint8_t)byte); byte = pdf_stage_byte(stage)) {
        zeros += byte == 0;
    }
    if (zeros >= PDF_SECTOR_SIZE && byte >= 0) {
        stage->fault = "is broken by a run of zero bytes";
    }
    return byte;
}

static struct span next_ascii_hex(struct pdf_stage *stage)
{
    size_t size = 0;
    while (size < STAGE_OUTPUT_SIZE && is_running(stage)) {
        int byte = next_character(stage);
        int digit = byte < 0 ? -1 : pdf_hex_digit((uint8_t)byte);
        if (digit >= 0) {
            stage->group.bits = stage->group.bits << 4 | (unsigned)digit;
            if (++stage->group.count % 2 == 0) {
                stage->output[size++] = (uint8_t)stage->group.bits;
            }
        } else if (byte < 0 || byte == '>') {
            stage->has_ended = true;
            stage->slip = byte < 0 ? NO_END_MARKER : NULL;
            if (stage->group.count % 2) {
                stage->output[size++] = (uint8_t)(stage->group.bits << 4);
            }
        } else {
            stage->fault = "holds a character that is no hexadecimal digit";
        }
    }
    return span_of(stage->output, size);
}

void pdf_begin_ascii_hex(struct pdf_stage *stage)
{
    stage->next = next_ascii_hex;
}

/* Writes the group's bytes at `size`, padding a short group, and returns the new size. */
static size_t end_group(struct pdf_stage *stage, size_t size)
{
    unsigned count = stage->group.count;
    uint64_t bits = stage->group.bits;
    for (unsigned digit = count; digit < GROUP_DIGITS; digit++) {
        bits = bits * BASE_85 + (BASE_85 - 1);
    }
    if (count == 1 || (count == GROUP_DIGITS && bits > UINT32_MAX)) {
        stage->fault = "holds a group of digits that stands for no bytes";
    }
    for (unsigned index = 0; index + 1 < count; index++) {
        stage->output[size++] = (uint8_t)(bits >> (8 * (GROUP_BYTES - 1 - index)));
    }
    stage->group.bits = 0;
    stage->group.count = 0;
    return size;
}

static struct span next_ascii_85(struct pdf_stage *stage)
{
    size_t size = 0;
    while (size + GROUP_BYTES <= STAGE_OUTPUT_SIZE && is_running(stage)) {
        int byte = next_character(stage);
        if (byte >= '!' && byte <= 'u') {
            stage->group.bits = stage->group.bits * BASE_85 + (unsigned)(byte - '!');
            size = ++stage->group.count == GROUP_DIGITS ? end_group(stage, size) : size;
        } else if (byte == 'z' && stage->group.count == 0) {
            stage->group.count = GROUP_DIGITS;
            size = end_group(stage, size);
        } else if (byte < 0 || byte == '~') {
            size = end_group(stage, size);
            stage->has_ended = true;
            stage->slip = next_character(stage) == '>' ? NULL : NO_END_MARKER;
        } else {
            stage->fault = "holds a character that is no base-85 digit";
        }
    }
    return span_of(stage->output, size);
}

void pdf_begin_ascii_85(struct pdf_stage *stage)
{
    stage->next = next_ascii_85;
}

/* Writes at `size`, and returns the new size. */
static size_t write_run(struct pdf_stage *stage, int code, size_t size)
{
    size_t copies = code < RUN_END ? 1 : (size_t)(2 * RUN_END + 1 - code);
    for (int left = code < RUN_END ? code + 1 : 1; left > 0; left--) {
        int byte = pdf_stage_byte(stage);
        if (byte < 0) {
            stage->fault = "ends inside a run";
            break;
        }
        memset(stage->output + size, byte, copies);
        size += copies;
    }
    return size;
}

static struct span next_run_length(struct pdf_stage *stage)
{
    size_t size = 0;
    while (size + LONGEST_RUN <= STAGE_OUTPUT_SIZE && is_running(stage)) {
        int code = pdf_stage_byte(stage);
        if (code < 0 || code == RUN_END) {
            stage->has_ended = true;
            stage->slip = code < 0 ? NO_END_MARKER : NULL;
            break;
        }
        size = write_run(stage, code, size);
    }
    return span_of(stage->output, size);
}

void pdf_begin_run_length(struct pdf_stage *stage)
{
    stage->next = next_run_length;
}

static struct span next_flate(struct pdf_stage *stage)
{
    for (;;) {
        struct span output = inflate_next(stage->inflater, &stage->input);
        if (output.size) {
            return output;
        }
        if (!pdf_stage_fill(stage)) {
            break;
        }
    }
    struct span output = inflate_flush(stage->inflater);
    enum inflate_status status = inflate_result(stage->inflater).status;
    if (output.size == 0 && status != INFLATE_DONE) {
        *(status == INFLATE_NO_CHECKSUM ? &stage->slip : &stage->fault) = inflate_status_text(status);
    }
    return output;
}

void pdf_begin_flate(struct pdf_stage *stage)
{
    stage->next = next_flate;
    if (stage->inflater) {
        inflate_reset(stage->inflater, UINT64_MAX);
    } else {
        stage->inflater = inflate_create(stage->document->context, UINT64_MAX);
    }
    stage->has_ended = !stage->inflater;
}

static void lzw_clear(struct pdf_lzw *lzw)
{
    lzw->width = LZW_NARROWEST;
    lzw->next_code = LZW_FIRST_FREE;
    lzw->previous = LZW_CLEAR;
}

/* Or -1 at the end of the input. */
static int lzw_code(struct pdf_stage *stage, struct pdf_lzw *lzw)
{
    for (; lzw->bit_count < lzw->width; lzw->bit_count += 8) {
        int byte = pdf_stage_byte(stage);
        if (byte < 0) {
            return -1;
        }
        lzw->bits = lzw->bits << 8 | (unsigned)byte;
    }
    lzw->bit_count -= lzw->width;
    return (int)(lzw->bits >> lzw->bit_count & ((1U << lzw->width) - 1));
}

/* Adds the previous string, and the first byte of that of `code`, which may be the very one added. */
static void lzw_learn(struct pdf_lzw *lzw, unsigned code)
{
    unsigned added = lzw->next_code++;
    lzw->strings[added].prefix = (uint16_t)lzw->previous;
    lzw->strings[added].length = (uint16_t)(lzw->strings[lzw->previous].length + 1);
    lzw->strings[added].first = lzw->strings[lzw->previous].first;
    lzw->strings[added].last = lzw->strings[code].first;
    if (lzw->next_code + lzw->early >= 1U << lzw->width && lzw->width < LZW_WIDEST) {
        lzw->width++;
    }
}

static size_t lzw_write(const struct pdf_lzw *lzw, unsigned code, uint8_t *output)
{
    size_t length = lzw->strings[code].length;
    for (size_t index = length; index--; code = lzw->strings[code].prefix) {
        output[index] = lzw->strings[code].last;
    }
    return length;
}

static struct span next_lzw(struct pdf_stage *stage)
{
    struct pdf_lzw *lzw = stage->memory;
    size_t size = 0;
    while (size + LZW_CODES <= STAGE_OUTPUT_SIZE && is_running(stage)) {
        int read = lzw_code(stage, lzw);
        unsigned code = (unsigned)read;
        bool learns = lzw->previous != LZW_CLEAR && lzw->next_code < LZW_CODES;
        if (read < 0) {
            end_without_marker(stage);
        } else if (code == LZW_END) {
            stage->has_ended = true;
        } else if (code == LZW_CLEAR) {
            lzw_clear(lzw);
        } else if (code >= lzw->next_code + learns) {
            stage->fault = "holds a code that is not in its table";
        } else {
            if (learns) {
                lzw_learn(lzw, code);
            }
            size += lzw_write(lzw, code, stage->output + size);
            lzw->previous = code;
        }
    }
    return span_of(stage->output, size);
}

void pdf_begin_lzw(struct pdf_stage *stage, bool changes_early)
{
    stage->next = next_lzw;
    struct pdf_lzw *lzw = pdf_stage_memory(stage, sizeof *lzw);
    if (!lzw) {
        return;
    }
    lzw->bits = 0;
    lzw->bit_count = 0;
    lzw->early = changes_early;
    lzw_clear(lzw);
    for (unsigned code = 0; code < LZW_CLEAR; code++) {
        lzw->strings[code].prefix = 0;
        lzw->strings[code].length = 1;
        lzw->strings[code].first = (uint8_t)code;
        lzw->strings[code].last = (uint8_t)code;
    }
}
