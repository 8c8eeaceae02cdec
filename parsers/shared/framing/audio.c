/* Compressed sound, as containers hand it over: one or a few whole frames at a time. */
#include "io/digest/crc16.h"
#include "parsers/shared/flac/flac.h"
#include "parsers/shared/framing/codecs.h"
#include "parsers/shared/mpeg_audio/frames.h"

#define FAULT_SYNC "does not begin with a frame header"
#define FAULT_CRC "fails its CRC"

#define END_ELEMENT 7

/* Some writers store the codec's own header as a first frame, and a silent frame can be as short. */
#define LONGEST_STRAY_FRAME 8

#define AC3_SYNC_WORD 0x0B77
#define AC3_LAST_PLAIN_VERSION 10
#define AC3_FRAME_SAMPLES 1536

static bool passes_crc16(struct reader bytes)
{
    uint16_t crc = 0;
    for (struct span piece; (piece = reader_next(&bytes)).size;) {
        crc = crc16_msb_update(crc, piece);
    }
    return crc == 0;
}

/* AAC and ALAC: the last element is three set bits, and only zeros follow it. */
const char *framing_elements(struct framing *framing, struct reader frame)
{
    struct reader data = frame;
    framing->has_zero_run = framing_pass_zero_run(&data, SUSPECT_ZERO_RUN);
    unsigned ending = 0; /* the last byte that is not zero, and the one before it */
    uint8_t before = 0;
    for (struct span piece; (piece = reader_next(&frame)).size; before = piece.data[piece.size - 1]) {
        size_t size = piece.size;
        while (size && piece.data[size - 1] == 0) {
            size--;
        }
        if (size) {
            ending = (unsigned)(size > 1 ? piece.data[size - 2] : before) << 8 | piece.data[size - 1];
        }
    }
    if (reader_size(&frame) <= LONGEST_STRAY_FRAME) {
        return NULL;
    }
    if (ending == 0) {
        return FAULT_ZEROS;
    }
    return (ending >> __builtin_ctz(ending) & END_ELEMENT) == END_ELEMENT
               ? NULL
               : "does not close with an end element";
}

/* ATSC A/52, table 5.18 and annex E. Gives 0 if there is no header. */
static uint64_t ac3_frame_size(struct reader header)
{
    static const unsigned sample_rates[] = {48000, 44100, 32000};
    static const unsigned bit_rates[] = {32,  40,  48,  56,  64,  80,  96,  112, 128, 160,
                                         192, 224, 256, 320, 384, 448, 512, 576, 640};
    bool has_sync = reader_u16(&header) == AC3_SYNC_WORD;
    unsigned enhanced_words = (reader_u16(&header) & 0x7FFU) + 1;
    unsigned codes = reader_u8(&header);
    if (reader_u8(&header) >> 3 > AC3_LAST_PLAIN_VERSION) {
        return has_sync ? 2 * enhanced_words : 0;
    }
    unsigned rate = codes >> 6;
    unsigned size_code = codes & 0x3F;
    if (!has_sync || rate >= COUNT_OF(sample_rates) || size_code / 2 >= COUNT_OF(bit_rates)) {
        return 0;
    }
    uint64_t words = bit_rates[size_code / 2] * 1000 * AC3_FRAME_SAMPLES / 16 / sample_rates[rate];
    return 2 * (words + (rate == 1 ? size_code % 2 : 0));
}

const char *framing_ac3(struct framing *framing, struct reader frame)
{
    (void)framing;
    do {
        uint64_t size = ac3_frame_size(frame);
        struct reader whole = reader_child(&frame, size);
        if (size == 0) {
            return FAULT_SYNC;
        }
        if (!reader_skip(&whole, sizeof(uint16_t))) {
            return "is shorter than its header says";
        }
        if (!passes_crc16(whole)) {
            return FAULT_CRC;
        }
        reader_skip_run(&frame, 0);
    } while (reader_remaining(&frame));
    return NULL;
}

const char *framing_mpeg_audio(struct framing *framing, struct reader frame)
{
    (void)framing;
    struct mpeg_frame header;
    return mpeg_read_header(reader_peek(&frame, MPEG_HEADER_SIZE), &header) ? NULL : FAULT_SYNC;
}

const char *framing_flac(struct framing *framing, struct reader frame)
{
    struct flac_stream stream = {.context = framing->context};
    struct flac_frame header;
    if (!flac_read_frame_header(&stream, reader_peek(&frame, FLAC_LONGEST_FRAME_HEADER), &header)) {
        return FAULT_SYNC;
    }
    return passes_crc16(frame) ? NULL : FAULT_CRC;
}

/* ETSI TS 102 114: the core in words of 16 or 14 bits and either byte order, or an extension by itself. */
const char *framing_dts(struct framing *framing, struct reader frame)
{
    static const uint32_t sync_words[] = {0x7FFE8001, 0xFE7F0180, 0x1FFFE800, 0xFF1F00E8, 0x64582025};
    (void)framing;
    uint32_t word = reader_u32(&frame);
    for (size_t index = 0; index < COUNT_OF(sync_words); index++) {
        if (word == sync_words[index]) {
            return NULL;
        }
    }
    return FAULT_SYNC;
}

/* Each access unit opens with its length in words. */
const char *framing_truehd(struct framing *framing, struct reader frame)
{
    (void)framing;
    while (reader_remaining(&frame)) {
        reader_skip(&frame, (reader_u16(&frame) & 0xFFFU) * sizeof(uint16_t) - sizeof(uint16_t));
    }
    return frame.failed ? "holds access units that do not add up to its size" : NULL;
}

/* Almost any bytes are an Opus packet. */
const char *framing_opus(struct framing *framing, struct reader frame)
{
    (void)framing;
    return reader_skip_run(&frame, 0) > LONGEST_STRAY_FRAME && !reader_remaining(&frame) ? FAULT_ZEROS : NULL;
}
