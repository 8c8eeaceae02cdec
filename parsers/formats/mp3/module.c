/* MPEG audio of layers I to III, as a file of its own. */
#include "io/digest/crc16.h"
#include "parsers/formats/mp3/mp3.h"
#include "parsers/formats/mp3/rules.h"
#include "parsers/shared/tags/tags.h"

#include <math.h>

#define EXTENSIONS "mp3 mp2 mp1 mpa mpga m2a"
#define SECTOR_SIZE 512
#define DISK_BLOCK_SIZE 4096

/* How far behind the tags the frames may start, for the file still to be taken for MPEG audio. */
#define SEARCH_LIMIT (64 * KIB)

struct mp3_file {
    struct context *context;
    struct mpeg_walk walk;
    struct mpeg_frame first; /* with sound, if there is one */
    struct mpeg_frame last;
    struct mp3_summary summary;
    struct mp3_reservoir reservoir;
    struct reader unsummed; /* under --deep, the rest of what LAME's CRC covers */
    uint16_t music_crc;
    uint64_t file_size;
    uint64_t frames; /* these count the frames with sound */
    uint64_t bytes;
    uint64_t samples;
    double seconds;
    bool is_variable;
    bool has_gap;
};

/* Whether frames follow one another to the end of the head, as they do not inside another container. */
static bool head_ends_in_frames(struct span head)
{
    struct source storage;
    struct mpeg_walk walk = {.sound = reader_in_memory(&storage, head)};
    struct mpeg_frame frame;
    if (!mpeg_next_frame(&walk, &frame)) {
        return false;
    }
    for (uint64_t end = walk.sound.offset; mpeg_next_frame(&walk, &frame); end = walk.sound.offset) {
        if (frame.offset != end) {
            return false;
        }
    }
    return reader_remaining(&walk.sound) < MPEG_HEADER_SIZE;
}

static enum bid probe(const struct sample *sample)
{
    struct span head = sample->head;
    if (tags_leading_size(head) || mpeg_starts_frames(head, head.size == sample->size)) {
        return BID_LIKELY;
    }
    if (!list_has_word(EXTENSIONS, span_of_string(sample->extension))) {
        return BID_NONE;
    }
    struct mpeg_frame frame;
    return (mpeg_read_header(head, &frame) && frame.bit_rate) || head_ends_in_frames(head) ? BID_LIKELY
                                                                                           : BID_NONE;
}

static struct reader range_of(const struct mp3_file *mp3, uint64_t start, uint64_t end)
{
    return reader_slice(&mp3->walk.sound, start - mp3->walk.sound.start, end - start);
}

static void report_gap(struct mp3_file *mp3, uint64_t start, uint64_t end)
{
    OUTLINE(mp3->context, start, end - start, "other data");
    if (!mp3->last.header) {
        finding(mp3->context, &mp3_rules[MP3_LEADING_DATA], start, "%s bytes come before the first frame",
                GROUPED(end - start));
        return;
    }
    mp3->has_gap = true;
    mp3->reservoir.is_known = false;
    if (tags_fill(range_of(mp3, start, end))) {
        finding(mp3->context, &mp3_rules[MP3_INNER_TAG], start, "a tag stands between two frames, at byte %s",
                GROUPED(start));
    } else {
        finding(mp3->context, &mp3_rules[MP3_LOST_SYNC], start,
                "expected a frame at byte %s, but the next is at byte %s", GROUPED(start), GROUPED(end));
    }
}

static void count_frame(struct mp3_file *mp3, const struct mpeg_frame *frame)
{
    const struct mpeg_frame *last = &mp3->last;
    if (mp3->frames++ == 0) {
        mp3->first = *frame;
    } else if (frame->sample_rate != last->sample_rate || frame->layer != last->layer ||
               frame->channels != last->channels) {
        finding(mp3->context, &mp3_rules[MP3_FORMAT_CHANGE], frame->offset,
                "at byte %s the sound changes to layer %u, %s Hz and %u channels", GROUPED(frame->offset),
                frame->layer, GROUPED(frame->sample_rate), frame->channels);
    }
    mp3->is_variable |= frame->bit_rate != mp3->first.bit_rate;
    mp3->bytes += frame->size;
    mp3->samples += frame->samples;
    mp3->seconds += (double)frame->samples / frame->sample_rate;
}

static void read_frame(struct mp3_file *mp3, const struct mpeg_frame *frame, struct span bytes)
{
    struct context *context = mp3->context;
    if (!mp3->last.header && frame->layer == 3) {
        mp3->summary = mp3_read_summary(context, frame, bytes);
        if (mp3->summary.kind) {
            OUTLINE(context, frame->offset, frame->size, "%s header", mp3->summary.kind);
            if (context->options->deep) {
                mp3->unsummed =
                    range_of(mp3, frame->offset + frame->size, frame->offset + mp3->summary.music_size);
            }
            return;
        }
    }
    OUTLINE(context, frame->offset, frame->size, "frame %s", GROUPED(mp3->frames + 1));
    count_frame(mp3, frame);
    if (frame->has_crc) {
        mp3_check_crc(context, frame, bytes);
    }
    if (frame->layer == 3) {
        mp3_check_side_information(context, frame, bytes, &mp3->reservoir);
    }
}

static void read_frames(struct mp3_file *mp3)
{
    struct mpeg_frame frame;
    for (uint64_t end = mp3->walk.sound.offset; mpeg_next_frame(&mp3->walk, &frame);
         end = mp3->walk.sound.offset) {
        if (frame.offset != end) {
            report_gap(mp3, end, frame.offset);
        }
        mp3->first = mp3->last.header ? mp3->first : frame;
        struct reader whole = range_of(mp3, frame.offset, frame.offset + frame.size);
        struct span bytes = reader_take(&whole, frame.size);
        if (bytes.size) {
            read_frame(mp3, &frame, bytes);
        } else {
            finding(mp3->context, &mp3_rules[MP3_TRUNCATED], frame.offset,
                    "the last frame has %s of its %s bytes", GROUPED(mp3->walk.sound.end - frame.offset),
                    GROUPED(frame.size));
        }
        mp3->last = frame;
        /* The sum takes all that is at hand, and so keeps just ahead of the walk. */
        while (reader_remaining(&mp3->unsummed) && mp3->unsummed.offset < mp3->walk.sound.offset) {
            mp3->music_crc = crc16_update(mp3->music_crc, reader_next(&mp3->unsummed));
        }
    }
}

/* An interrupted copy leaves zeros from a sector's edge inside a frame. Padding starts after a frame. */
static bool breaks_off_in_zeros(const struct mp3_file *mp3)
{
    uint64_t end = mp3->walk.sound.offset;
    uint64_t edge = (end - 1) / SECTOR_SIZE * SECTOR_SIZE;
    struct reader rest =
        range_of(mp3, max_u64(edge, mp3->last.offset + MPEG_HEADER_SIZE), mp3->walk.sound.end);
    return reader_remaining(&mp3->walk.sound) >= DISK_BLOCK_SIZE &&
           reader_skip_run(&rest, 0) >= DISK_BLOCK_SIZE;
}

static void check_rest(const struct mp3_file *mp3)
{
    struct reader rest = mp3->walk.sound;
    uint64_t size = reader_remaining(&rest);
    if (size == 0) {
        return;
    }
    OUTLINE(mp3->context, rest.offset, size, "other data");
    if (size < MPEG_HEADER_SIZE && span_equals(reader_peek(&rest, 1), SPAN("\xFF"))) {
        finding(mp3->context, &mp3_rules[MP3_TRUNCATED], rest.offset,
                "the sound ends inside a frame's header");
    } else if (breaks_off_in_zeros(mp3)) {
        finding(mp3->context, &mp3_rules[MP3_TRUNCATED], rest.offset,
                "the sound breaks off in zeros, %s bytes before its end", GROUPED(size));
    } else if (!tags_fill(rest)) {
        finding(mp3->context, &mp3_rules[MP3_TRAILING_DATA], rest.offset, "%s bytes follow the last frame",
                GROUPED(size));
    }
}

/* Writers differ on whether the count includes the header's own frame. The size then tells. */
static bool check_counts(const struct mp3_file *mp3)
{
    const struct mp3_summary *summary = &mp3->summary;
    uint64_t end = summary->music_size ? summary->offset + summary->music_size : summary->bytes;
    bool is_shorter = end > mp3->walk.sound.offset;
    bool lacks_frames = summary->frames ? summary->frames > mp3->frames + (is_shorter ? 0 : 1)
                                        : summary->bytes > mp3->file_size;
    if (lacks_frames) {
        finding(mp3->context, &mp3_rules[MP3_MISSING_FRAMES], summary->offset,
                "the %s header counts %s frames and %s bytes, but the file has %s frames and %s bytes",
                summary->kind, GROUPED(summary->frames), GROUPED(summary->bytes), GROUPED(mp3->frames),
                GROUPED(mp3->walk.sound.offset - summary->offset));
    } else if (summary->frames && summary->frames + 1ULL < mp3->frames) {
        finding(mp3->context, &mp3_rules[MP3_UNCOUNTED_FRAMES], summary->offset,
                "the %s header counts %s frames, but the file has %s", summary->kind,
                GROUPED(summary->frames), GROUPED(mp3->frames));
    }
    return !lacks_frames;
}

static void check_music_crc(const struct mp3_file *mp3, const struct trailing_tags *tags)
{
    const struct mp3_summary *summary = &mp3->summary;
    if (!mp3->context->options->deep || mp3->has_gap ||
        summary->offset + summary->music_size != mp3->walk.sound.offset) {
        return;
    }
    bool matches = mp3->music_crc == summary->music_crc;
    property_boolean(mp3->context, "mp3.music_crc_verified", matches);
    if (!matches) {
        enum mp3_rule rule = tags_record_gain_change(tags) ? MP3_GAIN_CHANGED : MP3_MUSIC_CRC;
        finding(mp3->context, &mp3_rules[rule], summary->offset,
                "the encoder recorded the CRC 0x%04X, but the frames give 0x%04X", summary->music_crc,
                mp3->music_crc);
    }
}

static void describe(const struct mp3_file *mp3)
{
    static const struct {
        const char *codec;
        const char *puid;
    } layers[] = {[1] = {"MP1", "fmt/347"}, [2] = {"MP2", "fmt/198"}, [3] = {"MP3", "fmt/134"}};
    static const char *const versions[] = {
        [MPEG_VERSION_1] = "1", [MPEG_VERSION_2] = "2", [MPEG_VERSION_2_5] = "2.5"};
    static const char *const modes[] = {"stereo", "joint stereo", "dual channel", "mono"};
    struct context *context = mp3->context;
    const struct mpeg_frame *first = &mp3->first;
    identity_format(context, layers[first->layer].codec, "audio/mpeg");
    identity_version(context, "%s", versions[first->version]);
    identity_puid(context, layers[first->layer].puid);
    property_string(context, "audio.codec", layers[first->layer].codec);
    property_unsigned(context, "audio.sample_rate", first->sample_rate);
    property_unsigned(context, "audio.channels", first->channels);
    bool is_constant = first->bit_rate && !mp3->is_variable;
    property_real(context, "audio.bit_rate",
                  is_constant ? 1000.0 * first->bit_rate : round(8 * (double)mp3->bytes / mp3->seconds));
    uint64_t samples = mp3->samples - min_u64(mp3->samples, mp3->summary.silent_samples);
    double seconds =
        round(1e6 * (mp3->seconds - (double)(mp3->samples - samples) / first->sample_rate)) / 1e6;
    property_unsigned(context, "audio.sample_count", samples);
    property_real(context, "audio.duration", seconds);
    property_real(context, "duration", seconds);
    property_unsigned(context, "mp3.layer", first->layer);
    property_unsigned(context, "mp3.frames", mp3->frames);
    property_string(context, "mp3.channel_mode", modes[first->mode]);
    const char *steady_mode = is_constant ? "constant" : "free";
    property_string(context, "mp3.bit_rate_mode", mp3->is_variable ? "variable" : steady_mode);
    property_boolean(context, "mp3.frame_crcs", first->has_crc);
}

/* ID3 tags also stand before FLAC, AAC and others. With nothing after it, a tag is taken for a cut MP3 file.
 */
static bool holds_other_format(struct reader sound)
{
    struct mpeg_walk walk = {.sound = reader_child(&sound, min_u64(reader_remaining(&sound), SEARCH_LIMIT))};
    struct mpeg_frame frame;
    return reader_remaining(&walk.sound) >= MPEG_HEADER_SIZE &&
           !mpeg_read_header(reader_peek(&walk.sound, MPEG_HEADER_SIZE), &frame) &&
           (reader_accept(&walk.sound, SPAN("fLaC")) || !mpeg_next_frame(&walk, &frame));
}

static void validate(struct context *context, struct reader *file)
{
    if (!tags_read_leading(context, file) || (holds_other_format(*file) && context_decline(context))) {
        return;
    }
    struct mp3_file mp3 = {
        .context = context, .walk.sound = *file, .file_size = reader_size(file), .reservoir.is_known = true};
    struct trailing_tags tags = tags_split_trailing(&mp3.walk.sound);
    read_frames(&mp3);
    if (mp3.last.header) {
        check_rest(&mp3);
        if (check_counts(&mp3) && mp3.summary.music_size) {
            check_music_crc(&mp3, &tags);
        }
        describe(&mp3);
    }
    if (mp3.frames == 0) {
        finding(context, &mp3_rules[MP3_NO_FRAMES], file->offset, "the file has no whole frame of sound");
    }
    tags_read_trailing(context, &tags);
}

const struct module mp3_module = {
    .name = "mp3",
    .version = "1",
    .format = "MP3",
    .summary =
        "Every frame with its CRC and side information, the encoder's counts, and the tags; with --deep, "
        "LAME's CRC of all the frames.",
    .mime_types = "audio/mpeg",
    .extensions = EXTENSIONS,
    .implied_by = "mp3",
    .signatures = "three frames in a row, at byte 0 or behind ID3v2 and APE tags",
    .specifications =
        "ISO/IEC 11172-3; ISO/IEC 13818-3; ID3 1, 2.2, 2.3 and 2.4; LAME's Info Tag, revision 1",
    .rules = &mp3_rule_table,
    .probe = probe,
    .validate = validate,
};
