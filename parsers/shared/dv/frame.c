#include "parsers/shared/dv/frame.h"

#include "parsers/shared/dv/rules.h"

enum dif_section {
    SECTION_HEADER,
    SECTION_SUBCODE,
    SECTION_VAUX,
    SECTION_AUDIO,
    SECTION_VIDEO
};

/* Of a block's first three bytes: the section, the sequence and the block's number in its section. */
#define ID_MASK 0xE0F0FFU

#define AUDIO_DATA_SIZE 72
#define SPARE_AUDIO_SIZE 6 /* at the end of a block, which a frame's samples may not reach */
#define NO_AUDIO_MODE 0x0F

#define SEQUENCES_OF_720P 10
#define LAST_SEQUENCE_AT_50_HZ 11

/* In the second byte of an id. Clear in the second picture of a 720p pair, and in channels 2 and 3. */
#define FIRST_CHANNEL_PAIR 0x04
#define ODD_CHANNEL 0x08

static uint32_t make_id(enum dif_section section, size_t sequence, size_t number)
{
    return (uint32_t)((size_t)section << 21 | sequence << 12 | number);
}

static uint32_t expected_id(size_t sequence, size_t block)
{
    if (block < DV_FIRST_SUBCODE_BLOCK) {
        return make_id(SECTION_HEADER, sequence, 0);
    }
    if (block < DV_FIRST_VAUX_BLOCK) {
        return make_id(SECTION_SUBCODE, sequence, block - DV_FIRST_SUBCODE_BLOCK);
    }
    if (block < DV_OPENING_BLOCKS) {
        return make_id(SECTION_VAUX, sequence, block - DV_FIRST_VAUX_BLOCK);
    }
    size_t group = (block - DV_OPENING_BLOCKS) / DV_GROUP_BLOCKS;
    size_t place = (block - DV_OPENING_BLOCKS) % DV_GROUP_BLOCKS;
    return place ? make_id(SECTION_VIDEO, sequence, group * (DV_GROUP_BLOCKS - 1) + place - 1)
                 : make_id(SECTION_AUDIO, sequence, group);
}

static uint32_t id_of(struct span sequence, size_t block)
{
    return load_be32(sequence.data + block * DV_BLOCK_SIZE) >> 8 & ID_MASK;
}

/* Returns how many blocks in a row have the right id, and adds those of them whose STA is set to `marked`. */
static size_t count_sound_blocks(struct span bytes, size_t sequence, uint64_t *marked)
{
    size_t block = 0;
    for (; block < bytes.size / DV_BLOCK_SIZE && id_of(bytes, block) == expected_id(sequence, block);
         block++) {
        const uint8_t *start = bytes.data + block * DV_BLOCK_SIZE;
        *marked += start[0] >> 5 == SECTION_VIDEO && start[DV_BLOCK_ID_SIZE] >> 4 != 0;
    }
    return block;
}

bool dv_starts_frame(struct span bytes)
{
    uint64_t marked = 0;
    bytes = span_first(bytes, (size_t)DV_OPENING_BLOCKS * DV_BLOCK_SIZE);
    return count_sound_blocks(bytes, 0, &marked) == DV_OPENING_BLOCKS && !(bytes.data[1] & ODD_CHANNEL);
}

/* SMPTE 370M leaves the video blocks of some sequences empty at 50 Hz. */
static bool carries_video(const struct dv_system *system, unsigned channel, unsigned sequence)
{
    if (system->height == 720) {
        return sequence < SEQUENCES_OF_720P;
    }
    return system->height != 1080 || sequence != LAST_SEQUENCE_AT_50_HZ || channel == 0;
}

static bool is_same_audio(const struct dv_audio *left, const struct dv_audio *right)
{
    return left->sample_rate == right->sample_rate && left->channels == right->channels &&
           left->is_12_bit == right->is_12_bit;
}

static void report_changes(const struct dv_stream *stream, const struct dv_packs *packs, uint64_t offset)
{
    const struct dv_packs *last = &stream->last;
    if (last->system && packs->system != last->system) {
        finding(stream->context, &dv_rules[DV_SYSTEM_CHANGE], offset, "frame %s is %s, after %s",
                GROUPED(stream->frames), packs->system->name, last->system->name);
    } else if (last->audio.sample_rate && !is_same_audio(&packs->audio, &last->audio)) {
        finding(stream->context, &dv_rules[DV_SYSTEM_CHANGE], offset,
                "frame %s has %u channels at %u Hz, after %u at %u Hz", GROUPED(stream->frames),
                packs->audio.channels, packs->audio.sample_rate, last->audio.channels,
                last->audio.sample_rate);
    }
}

static void take_packs(struct dv_stream *stream, struct span sequence, uint64_t offset)
{
    struct dv_packs packs = dv_read_packs(sequence, stream->last.system);
    if (packs.system->height != 720 || sequence.data[1] & FIRST_CHANNEL_PAIR) {
        stream->sample_count += packs.audio.frame_samples;
    }
    if (!packs.audio.sample_rate) {
        packs.audio = stream->last.audio;
    }
    report_changes(stream, &packs, offset);
    stream->last = packs;

    struct dv_packs *first = &stream->first;
    if (!first->system) {
        *first = packs;
    }
    if (!first->audio.sample_rate) {
        first->audio = packs.audio;
    }
    if (!first->timecode[0]) {
        memcpy(first->timecode, packs.timecode, sizeof first->timecode);
    }
    if (!first->recorded[0]) {
        memcpy(first->recorded, packs.recorded, sizeof first->recorded);
    }
}

/* The error code is the most negative sample: 8000h, or 800h in each half of three bytes. */
static bool holds_error_codes(struct span samples, bool is_12_bit)
{
    struct span code = is_12_bit ? SPAN("\x80\x80\x00") : SPAN("\x80\x00");
    while (span_starts_with(samples, code)) {
        samples = span_from(samples, code.size);
    }
    return samples.size <= SPARE_AUDIO_SIZE;
}

/* A tape loses whole blocks, whereas a lone code is loud sound that a program has written. A sequence
 * without a source pack, or with one that says so, belongs to a channel that is not in use. */
static unsigned count_audio_errors(struct span sequence, const struct dv_stream *stream)
{
    unsigned count = 0;
    bool has_lost_pack = true;
    bool is_in_use = false;
    for (size_t block = DV_OPENING_BLOCKS; block < DV_SEQUENCE_BLOCKS; block += DV_GROUP_BLOCKS) {
        struct span pack = span_from(sequence, block * DV_BLOCK_SIZE + DV_BLOCK_ID_SIZE);
        if (pack.data[0] == DV_PACK_AUDIO_SOURCE) {
            has_lost_pack = false;
            is_in_use = (pack.data[2] & NO_AUDIO_MODE) != NO_AUDIO_MODE;
        }
        count += holds_error_codes(span_first(span_from(pack, DV_PACK_SIZE), AUDIO_DATA_SIZE),
                                   stream->last.audio.is_12_bit);
    }
    return is_in_use || (has_lost_pack && stream->last.audio.channels == 2) ? count : 0;
}

static void report_marks(struct dv_stream *stream, uint64_t offset, uint64_t marked, uint64_t audio_errors)
{
    const char *timecode = stream->last.timecode[0] ? stream->last.timecode : "unknown";
    if (marked) {
        stream->concealed_frames++;
        finding(stream->context, &dv_rules[DV_CONCEALED_ERRORS], offset,
                "frame %s (timecode %s) has %s video blocks marked as damaged or concealed",
                GROUPED(stream->frames), timecode, GROUPED(marked));
    }
    if (audio_errors) {
        stream->audio_error_frames++;
        finding(stream->context, &dv_rules[DV_AUDIO_ERRORS], offset,
                "frame %s (timecode %s) has %s audio blocks of error codes", GROUPED(stream->frames),
                timecode, GROUPED(audio_errors));
    }
}

static bool read_sequence(const struct dv_stream *stream, struct reader *reader, unsigned sequence,
                          uint64_t *marked)
{
    struct span bytes = reader_peek(reader, DV_SEQUENCE_SIZE);
    size_t block = count_sound_blocks(bytes, sequence, marked);
    uint64_t offset = reader->offset + block * DV_BLOCK_SIZE;
    if (block < bytes.size / DV_BLOCK_SIZE) {
        finding(stream->context, &dv_rules[DV_BAD_BLOCK_ID], offset,
                "in frame %s, the block at byte %s has the id %06X; expected %06X", GROUPED(stream->frames),
                GROUPED(offset), id_of(bytes, block), expected_id(sequence, block));
        reader_skip(reader, block * DV_BLOCK_SIZE);
        return false;
    }
    reader_skip(reader, bytes.size);
    if (block < DV_SEQUENCE_BLOCKS) {
        finding(stream->context, &dv_rules[DV_TRUNCATED], reader->offset,
                "frame %s ends at byte %s, after %s of the 150 blocks of sequence %u",
                GROUPED(stream->frames), GROUPED(reader->offset), GROUPED(block), sequence);
    }
    return block == DV_SEQUENCE_BLOCKS;
}

static bool read_sequences(struct dv_stream *stream, struct reader *reader)
{
    uint64_t offset = reader->offset;
    struct span opening = reader_peek(reader, DV_SEQUENCE_SIZE);
    uint64_t marked = 0;
    if (count_sound_blocks(span_first(opening, (size_t)DV_OPENING_BLOCKS * DV_BLOCK_SIZE), 0, &marked) <
        DV_OPENING_BLOCKS) {
        return read_sequence(stream, reader, 0, &marked);
    }
    take_packs(stream, opening, offset);

    const struct dv_system *system = stream->last.system;
    uint64_t audio_errors = 0;
    for (unsigned channel = 0; channel < system->channels; channel++) {
        for (unsigned sequence = 0; sequence < dv_sequence_count(system); sequence++) {
            uint64_t marked_here = 0;
            struct span bytes = reader_peek(reader, DV_SEQUENCE_SIZE);
            /* With two channels of sound, only the first channel of blocks carries any. */
            if (bytes.size == DV_SEQUENCE_SIZE && (channel == 0 || stream->last.audio.channels > 2)) {
                audio_errors += count_audio_errors(bytes, stream);
            }
            if (!read_sequence(stream, reader, sequence, &marked_here)) {
                return false;
            }
            marked += carries_video(system, channel, sequence) ? marked_here : 0;
        }
    }
    report_marks(stream, offset, marked, audio_errors);
    return true;
}

bool dv_read_frame(struct dv_stream *stream, struct reader *reader)
{
    bool is_sound = read_sequences(stream, reader);
    stream->frames++;
    return is_sound;
}

void dv_check_frame(struct dv_stream *stream, struct reader frame)
{
    /* An empty frame repeats the one before it. */
    if (reader_size(&frame) == 0) {
        stream->frames++;
    } else if (dv_read_frame(stream, &frame) && reader_remaining(&frame)) {
        finding(stream->context, &dv_rules[DV_FRAME_EXCESS], frame.offset,
                "%s bytes follow the last block of frame %s", GROUPED(reader_remaining(&frame)),
                GROUPED(stream->frames - 1));
    }
}
