/* The sequence of chunks: their layout (5.3), their CRCs and their order (5.6). */
#include "io/base/unicode.h"
#include "io/digest/crc.h"
#include "parsers/formats/png/stream.h"

#define TYPE_SIZE 4
#define CRC_SIZE 4
#define FRAMING_SIZE 12
#define ANY_SIZE (-1)

/* Bit 5 of the first and the third letter (5.4). */
#define ANCILLARY_BIT 0x20000000U
#define RESERVED_BIT 0x00002000U

enum constraint {
    ONCE = 1,
    BEFORE_PALETTE = 2,
    AFTER_PALETTE = 4,
    BEFORE_DATA = 8,
    NEEDS_HEADER = 16, /* its content depends on the colour type */
};

static void read_image_data(struct png_stream *stream, struct png_chunk *chunk);

/* Table 7. eXIf may follow the data, as the extension that brought it in allowed and ImageMagick still does.
 */
static const struct chunk_rule {
    char type[TYPE_SIZE + 1];
    int size;
    unsigned constraints;
    void (*read)(struct png_stream *stream, struct png_chunk *chunk);
} chunk_rules[] = {
    [CHUNK_IDAT] = {"IDAT", ANY_SIZE, 0, read_image_data},
    [CHUNK_IHDR] = {"IHDR", 13, ONCE, png_read_header},
    [CHUNK_IEND] = {"IEND", 0, 0, NULL},
    [CHUNK_PLTE] = {"PLTE", ANY_SIZE, ONCE | BEFORE_DATA | NEEDS_HEADER, png_read_palette},
    [CHUNK_TRNS] = {"tRNS", ANY_SIZE, ONCE | AFTER_PALETTE | BEFORE_DATA | NEEDS_HEADER,
                    png_read_transparency},
    [CHUNK_CHRM] = {"cHRM", 32, ONCE | BEFORE_PALETTE | BEFORE_DATA, png_read_chromaticities},
    [CHUNK_GAMA] = {"gAMA", 4, ONCE | BEFORE_PALETTE | BEFORE_DATA, png_read_gamma},
    [CHUNK_ICCP] = {"iCCP", ANY_SIZE, ONCE | BEFORE_PALETTE | BEFORE_DATA | NEEDS_HEADER, png_read_profile},
    [CHUNK_SBIT] = {"sBIT", ANY_SIZE, ONCE | BEFORE_PALETTE | BEFORE_DATA | NEEDS_HEADER,
                    png_read_significant_bits},
    [CHUNK_SRGB] = {"sRGB", 1, ONCE | BEFORE_PALETTE | BEFORE_DATA, png_read_rendering_intent},
    [CHUNK_CICP] = {"cICP", 4, ONCE | BEFORE_PALETTE | BEFORE_DATA, png_read_code_points},
    [CHUNK_MDCV] = {"mDCV", 24, ONCE | BEFORE_PALETTE | BEFORE_DATA, NULL},
    [CHUNK_CLLI] = {"cLLI", 8, ONCE | BEFORE_PALETTE | BEFORE_DATA, NULL},
    [CHUNK_TEXT] = {"tEXt", ANY_SIZE, 0, png_read_text},
    [CHUNK_ZTXT] = {"zTXt", ANY_SIZE, 0, png_read_compressed_text},
    [CHUNK_ITXT] = {"iTXt", ANY_SIZE, 0, png_read_international_text},
    [CHUNK_BKGD] = {"bKGD", ANY_SIZE, ONCE | AFTER_PALETTE | BEFORE_DATA | NEEDS_HEADER, png_read_background},
    [CHUNK_HIST] = {"hIST", ANY_SIZE, ONCE | AFTER_PALETTE | BEFORE_DATA | NEEDS_HEADER, png_read_histogram},
    [CHUNK_PHYS] = {"pHYs", 9, ONCE | BEFORE_DATA, png_read_pixel_size},
    [CHUNK_SPLT] = {"sPLT", ANY_SIZE, BEFORE_DATA, png_read_suggested_palette},
    [CHUNK_EXIF] = {"eXIf", ANY_SIZE, ONCE, png_read_exif},
    [CHUNK_TIME] = {"tIME", 7, ONCE, png_read_time},
    [CHUNK_ACTL] = {"acTL", 8, ONCE | BEFORE_DATA, png_read_animation_control},
    [CHUNK_FCTL] = {"fcTL", 26, NEEDS_HEADER, png_read_frame_control},
    [CHUNK_FDAT] = {"fdAT", ANY_SIZE, NEEDS_HEADER, png_read_frame_data},
    [CHUNK_UNKNOWN] = {"", ANY_SIZE, 0, NULL},
};

static enum png_chunk_kind kind_of(uint32_t type)
{
    enum png_chunk_kind kind = 0;
    while (kind < CHUNK_UNKNOWN && load_be32((const uint8_t *)chunk_rules[kind].type) != type) {
        kind++;
    }
    return kind;
}

bool png_expect_size(struct png_stream *stream, const struct png_chunk *chunk, uint64_t size)
{
    if (reader_size(&chunk->body) != size) {
        PNG_FINDING(stream, PNG_BAD_CHUNK_LENGTH, chunk->offset,
                    "the %s chunk has %s bytes, where %s were expected", FOURCC_TEXT(chunk->type),
                    GROUPED(reader_size(&chunk->body)), GROUPED(size));
    }
    return reader_size(&chunk->body) == size;
}

static void read_image_data(struct png_stream *stream, struct png_chunk *chunk)
{
    if (png_has_seen(stream, CHUNK_IDAT)) {
        return;
    }
    if (stream->header.color_type == COLOR_INDEXED && !png_has_seen(stream, CHUNK_PLTE)) {
        PNG_FINDING(stream, PNG_MISSING_CHUNK, chunk->offset,
                    "no PLTE chunk comes before the data of an indexed picture");
    }
    stream->animation.awaits_data = false;
    png_open_pixels(stream, chunk->offset, stream->header.width, stream->header.height, 0);
}

/* The chunk that has come already, but had to follow one of this kind; or NULL. */
static const char *premature_chunk(const struct png_stream *stream, enum png_chunk_kind kind)
{
    unsigned constraints = chunk_rules[kind].constraints;
    if ((constraints & BEFORE_DATA) && png_has_seen(stream, CHUNK_IDAT)) {
        return "IDAT";
    }
    if ((constraints & BEFORE_PALETTE) && png_has_seen(stream, CHUNK_PLTE)) {
        return "PLTE";
    }
    for (enum png_chunk_kind other = 0; kind == CHUNK_PLTE && other < CHUNK_UNKNOWN; other++) {
        if ((chunk_rules[other].constraints & AFTER_PALETTE) && png_has_seen(stream, other)) {
            return chunk_rules[other].type;
        }
    }
    return NULL;
}

/* Returns whether the chunk's content is to be read. */
static bool check_place(struct png_stream *stream, const struct png_chunk *chunk, enum png_chunk_kind kind)
{
    const struct chunk_rule *rule = &chunk_rules[kind];
    if (kind == CHUNK_UNKNOWN && (!(chunk->type & ANCILLARY_BIT))) {
        bool is_apple = chunk->type == FOURCC('C', 'g', 'B', 'I');
        PNG_FINDING(stream, PNG_UNKNOWN_CRITICAL_CHUNK, chunk->offset, "chunk %s is critical%s",
                    FOURCC_TEXT(chunk->type),
                    is_apple ? ": this is Apple's variant for iOS" : ", and not in the standard");
        stream->is_foreign = true;
    } else if (stream->seen == 0 && kind != CHUNK_IHDR) {
        PNG_FINDING(stream, PNG_MISSING_CHUNK, chunk->offset,
                    "the first chunk is %s, where IHDR was expected", FOURCC_TEXT(chunk->type));
    } else if (chunk->type & RESERVED_BIT) {
        PNG_FINDING(stream, PNG_BAD_VALUE, chunk->offset,
                    "the third letter of chunk type %s is not a capital", FOURCC_TEXT(chunk->type));
    }
    if ((rule->constraints & ONCE) && png_has_seen(stream, kind)) {
        PNG_FINDING(stream, PNG_REPEATED_CHUNK, chunk->offset, "there is more than one %s chunk", rule->type);
        return false;
    }
    const char *premature = premature_chunk(stream, kind);
    if (premature) {
        PNG_FINDING(stream, PNG_MISPLACED_CHUNK, chunk->offset, "%s follows %s, but must come before it",
                    rule->type, premature);
    } else if (kind == CHUNK_IDAT && png_has_seen(stream, CHUNK_IDAT) && stream->previous != CHUNK_IDAT) {
        PNG_FINDING(stream, PNG_MISPLACED_CHUNK, chunk->offset,
                    "another chunk stands between two IDAT chunks");
    }
    return (rule->size == ANY_SIZE || png_expect_size(stream, chunk, (uint64_t)rule->size)) && rule->read &&
           (stream->header.is_sound || !(rule->constraints & NEEDS_HEADER));
}

/* Passes over the body once, for the CRC and, from `pixels_start` on, for the decoder. */
static bool check_crc(struct png_stream *stream, struct reader *file, const struct png_chunk *chunk,
                      uint64_t pixels_start)
{
    struct reader covered = chunk->body;
    covered.start -= TYPE_SIZE;
    covered.offset = covered.start;
    uint32_t crc = 0;
    for (struct span bytes; (bytes = reader_next(&covered)).size;) {
        crc = crc32_update(crc, bytes);
        if (covered.offset > pixels_start) {
            png_add_pixels(stream,
                           span_from(bytes, bytes.size - min_u64(bytes.size, covered.offset - pixels_start)));
        }
    }
    uint32_t stored = reader_u32(file);
    if (stored != crc) {
        PNG_FINDING(stream, PNG_BAD_CRC, chunk->offset,
                    "the %s chunk at byte %s has CRC %08X, but its bytes give %08X", FOURCC_TEXT(chunk->type),
                    GROUPED(chunk->offset), stored, crc);
    }
    return stored == crc;
}

static void read_chunk(struct png_stream *stream, struct reader *file, struct png_chunk *chunk)
{
    enum png_chunk_kind kind = kind_of(chunk->type);
    bool is_wanted = check_place(stream, chunk, kind);
    if (kind == CHUNK_IDAT || kind == CHUNK_FDAT) {
        if (is_wanted) {
            chunk_rules[kind].read(stream, chunk);
        }
        bool is_its_stream = is_wanted && (kind == CHUNK_IDAT) == (stream->pixels.frame_number == 0);
        if (!check_crc(stream, file, chunk, is_its_stream ? chunk->body.offset : UINT64_MAX)) {
            png_abandon_pixels(stream);
        }
    } else {
        bool is_ancillary = chunk->type & ANCILLARY_BIT;
        if ((check_crc(stream, file, chunk, UINT64_MAX) || !is_ancillary) && is_wanted) {
            chunk_rules[kind].read(stream, chunk);
        }
        if (is_ancillary) {
            property_add_distinct(stream->context, "png.ancillary_chunks",
                                  span_of_string(FOURCC_TEXT(chunk->type)));
        }
    }
    stream->seen |= 1U << kind;
    stream->previous = kind;
}

static bool is_four_letters(uint32_t type)
{
    for (unsigned shift = 0; shift < 32; shift += 8) {
        uint8_t letter = ascii_lower((uint8_t)(type >> shift));
        if (letter < 'a' || letter > 'z') {
            return false;
        }
    }
    return true;
}

/* Leaves the file at the chunk's CRC. Reports why it cannot. */
static bool open_chunk(struct png_stream *stream, struct reader *file, struct png_chunk *chunk)
{
    chunk->offset = file->offset;
    uint32_t length = reader_u32(file);
    chunk->type = reader_fourcc(file);
    if (file->failed) {
        PNG_FINDING(stream, PNG_MISSING_END, file->end, "the file ends at byte %s without an IEND chunk",
                    GROUPED(file->end));
        return false;
    }
    if (length > PNG_INTEGER_LIMIT || !is_four_letters(chunk->type)) {
        PNG_FINDING(stream, PNG_BAD_CHUNK_HEADER, chunk->offset,
                    "type '%s' and length %s stand at byte %s, where a chunk was expected",
                    FOURCC_TEXT(chunk->type), GROUPED(length), GROUPED(chunk->offset));
        return false;
    }
    chunk->body = reader_child(file, length);
    if (reader_remaining(file) < CRC_SIZE) {
        PNG_FINDING(stream, PNG_MISSING_END, file->end,
                    "the %s chunk at byte %s ends at byte %s, past the end of the file (%s)",
                    FOURCC_TEXT(chunk->type), GROUPED(chunk->offset),
                    GROUPED(chunk->offset + FRAMING_SIZE + length), GROUPED(file->end));
        return false;
    }
    OUTLINE(stream->context, chunk->offset, (uint64_t)FRAMING_SIZE + length, "%s", FOURCC_TEXT(chunk->type));
    return true;
}

void png_read_chunks(struct png_stream *stream, struct reader *file)
{
    struct png_chunk chunk = {0};
    while (!png_has_seen(stream, CHUNK_IEND)) {
        if (context_stopped(stream->context) || !open_chunk(stream, file, &chunk)) {
            png_abandon_pixels(stream);
            return;
        }
        read_chunk(stream, file, &chunk);
    }
    png_close_pixels(stream);
    png_end_animation(stream, chunk.offset);
    if (!png_has_seen(stream, CHUNK_IDAT)) {
        PNG_FINDING(stream, PNG_MISSING_CHUNK, chunk.offset, "there is no IDAT chunk");
    }
    if (reader_remaining(file)) {
        OUTLINE(stream->context, file->offset, reader_remaining(file), "trailing data");
        PNG_FINDING(stream, PNG_TRAILING_DATA, file->offset, "%s bytes follow the IEND chunk",
                    GROUPED(reader_remaining(file)));
    }
}
