#include "parsers/shared/framing/codecs.h"
#include "parsers/shared/framing/rules.h"

#define RECORD_VERSION 1
#define AVC_LENGTH_SIZE_POSITION 4
#define HEVC_LENGTH_SIZE_POSITION 21

/* ISO/IEC 14496-3, table 1.17. The other object types have no elements, and no mark at their end. */
#define AAC_LAST_PLAIN_OBJECT 5
#define AAC_PARAMETRIC_STEREO 29

static const struct {
    const char *name;
    framing_check *check;
} codecs[] = {
    {"AVC", framing_nal_units},
    {"HEVC", framing_nal_units},
    {"MPEG Video", framing_start_codes},
    {"MPEG-4 Visual", framing_start_codes},
    {"AV1", framing_av1},
    {"VP8", framing_vp8},
    {"VP9", framing_vp9},
    {"ProRes", framing_prores},
    {"VC-3", framing_vc3},
    {"JPEG", framing_jpeg},
    {"PNG", framing_png},
    {"AAC", framing_elements},
    {"ALAC", framing_elements},
    {"AC-3", framing_ac3},
    {"E-AC-3", framing_ac3},
    {"MP3", framing_mpeg_audio},
    {"MPEG Audio", framing_mpeg_audio},
    {"FLAC", framing_flac},
    {"DTS", framing_dts},
    {"TrueHD", framing_truehd},
    {"Opus", framing_opus},
};

/* From a decoder configuration record (ISO/IEC 14496-15, 5.3.3.1 and 8.3.3.1). */
static unsigned nal_length_size(struct reader record, bool is_hevc)
{
    /* Early writers of HEVC gave the version as 0. */
    struct span start = reader_peek(&record, 3);
    bool is_record = start.size == 3 && (start.data[0] == RECORD_VERSION || (is_hevc && start.data[1]));
    reader_skip(&record, is_hevc ? HEVC_LENGTH_SIZE_POSITION : AVC_LENGTH_SIZE_POSITION);
    unsigned size = (reader_u8(&record) & 3U) + 1;
    return is_record && !record.failed ? size : 0;
}

struct framing framing_of(struct context *context, const char *codec, const struct reader *setup)
{
    struct framing framing = {.context = context, .codec = codec, .is_hevc = strcmp(codec, "HEVC") == 0};
    for (size_t index = 0; index < COUNT_OF(codecs); index++) {
        if (strcmp(codec, codecs[index].name) == 0) {
            framing.check = codecs[index].check;
        }
    }
    struct reader header = setup && setup->source ? *setup : (struct reader){0};
    if (framing.check == framing_nal_units) {
        framing.length_size = nal_length_size(header, framing.is_hevc);
    } else if (strcmp(codec, "AAC") == 0) {
        unsigned object = reader_u8(&header) >> 3;
        if (object > AAC_LAST_PLAIN_OBJECT && object != AAC_PARAMETRIC_STEREO) {
            framing.check = NULL;
        }
    }
    return framing;
}

bool framing_pass_zero_run(struct reader *data, uint64_t least)
{
    static const uint8_t zeros[16];
    while (reader_find(data, span_of(zeros, sizeof zeros))) {
        if (reader_skip_run(data, 0) >= least && reader_remaining(data)) {
            return true;
        }
    }
    return false;
}

void framing_check_frame(struct framing *framing, struct reader frame)
{
    frame.little_endian = false;
    framing->has_zero_run = false;
    const char *fault = reader_remaining(&frame) ? framing->check(framing, frame) : NULL;
    if (fault) {
        finding(framing->context, &framing_rules[FRAMING_BROKEN], frame.offset, "the %s frame at byte %s %s",
                framing->codec, GROUPED(frame.offset), fault);
    } else if (framing->has_zero_run) {
        finding(framing->context, &framing_rules[FRAMING_ZERO_RUN], frame.offset,
                "the %s frame at byte %s holds %s or more zero bytes in a row", framing->codec,
                GROUPED(frame.offset), GROUPED(SUSPECT_ZERO_RUN));
    }
}
