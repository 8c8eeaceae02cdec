#include "parsers/shared/dv/packs.h"

#include <stdio.h>

#define PACKS_OF_A_VAUX_BLOCK 15
#define PACKS_OF_A_SUBCODE_BLOCK 6
#define SYNC_BLOCK_ID_SIZE 3

#define PACK_TIMECODE 0x13
#define PACK_VIDEO_SOURCE 0x60
#define PACK_VIDEO_CONTROL 0x61
#define PACK_RECORDING_DATE 0x62
#define PACK_RECORDING_TIME 0x63

#define SIGNAL_TYPE_MASK 0x1F
#define NTSC_RATE (30000.0 / 1001)

/* Two-digit years from this one on are of the twentieth century. */
#define EARLIEST_YEAR 70

static const struct dv_system systems[] = {
    {"DV25 525/60", 0x00, false, 1, 720, 480, NTSC_RATE, "4:1:1"},
    {"DV25 625/50", 0x00, true, 1, 720, 576, 25, "4:2:0"},
    {"DV50 525/60", 0x04, false, 2, 720, 480, NTSC_RATE, "4:2:2"},
    {"DV50 625/50", 0x04, true, 2, 720, 576, 25, "4:2:2"},
    {"DV100 1080/60i", 0x14, false, 4, 1280, 1080, NTSC_RATE, "4:2:2"},
    {"DV100 1080/50i", 0x14, true, 4, 1440, 1080, 25, "4:2:2"},
    {"DV100 720/60p", 0x18, false, 2, 960, 720, 2 * NTSC_RATE, "4:2:2"},
    {"DV100 720/50p", 0x18, true, 2, 960, 720, 50, "4:2:2"},
};

/* The first pack of that type among `count` that lie `stride` bytes apart; or NULL. */
static const uint8_t *find_among(struct span sequence, size_t offset, size_t stride, size_t count,
                                 uint8_t type)
{
    for (; count && offset + DV_PACK_SIZE <= sequence.size; count--, offset += stride) {
        if (sequence.data[offset] == type) {
            return sequence.data + offset;
        }
    }
    return NULL;
}

/* In the subcode and VAUX blocks. */
static const uint8_t *find_pack(struct span sequence, uint8_t type)
{
    const uint8_t *pack = NULL;
    for (size_t block = DV_FIRST_SUBCODE_BLOCK; block < DV_OPENING_BLOCKS && !pack; block++) {
        size_t start = block * DV_BLOCK_SIZE + DV_BLOCK_ID_SIZE;
        pack = block < DV_FIRST_VAUX_BLOCK
                   ? find_among(sequence, start + SYNC_BLOCK_ID_SIZE, SYNC_BLOCK_ID_SIZE + DV_PACK_SIZE,
                                PACKS_OF_A_SUBCODE_BLOCK, type)
                   : find_among(sequence, start, DV_PACK_SIZE, PACKS_OF_A_VAUX_BLOCK, type);
    }
    return pack;
}

static const struct dv_system *system_of(struct span sequence, const struct dv_system *previous)
{
    bool is_50_hz = sequence.data[3] & 0x80;
    const uint8_t *source = find_pack(sequence, PACK_VIDEO_SOURCE);
    for (size_t index = 0; source && index < COUNT_OF(systems); index++) {
        if (systems[index].is_50_hz == is_50_hz &&
            systems[index].signal_type == (source[3] & SIGNAL_TYPE_MASK)) {
            return &systems[index];
        }
    }
    return previous && previous->is_50_hz == is_50_hz ? previous : &systems[is_50_hz];
}

static struct dv_audio read_audio_source(struct span sequence, const struct dv_system *system)
{
    static const struct {
        unsigned rate;
        unsigned least_samples[2]; /* at 60 and at 50 Hz */
    } rates[] = {{48000, {1580, 1896}}, {44100, {1452, 1742}}, {32000, {1053, 1264}}};
    static const unsigned channels_of_type[] = {2, 0, 4, 8};

    const uint8_t *pack = find_among(sequence, DV_OPENING_BLOCKS * DV_BLOCK_SIZE + DV_BLOCK_ID_SIZE,
                                     DV_GROUP_BLOCKS * DV_BLOCK_SIZE, SIZE_MAX, DV_PACK_AUDIO_SOURCE);
    if (!pack) {
        return (struct dv_audio){0};
    }
    unsigned type = pack[3] & SIGNAL_TYPE_MASK;
    unsigned rate = pack[4] >> 3 & 7;
    unsigned quantization = pack[4] & 7;
    if (rate >= COUNT_OF(rates) || type >= COUNT_OF(channels_of_type) || !channels_of_type[type] ||
        quantization > 1) {
        return (struct dv_audio){0};
    }
    return (struct dv_audio){
        .sample_rate = rates[rate].rate,
        .channels = channels_of_type[type] << quantization,
        .is_12_bit = quantization == 1,
        .frame_samples = rates[rate].least_samples[system->is_50_hz] + (pack[1] & 0x3FU),
    };
}

static void read_video_control(struct span sequence, struct dv_packs *packs)
{
    const uint8_t *pack = find_pack(sequence, PACK_VIDEO_CONTROL);
    if (!pack) {
        return;
    }
    unsigned display_mode = pack[2] & 7;
    bool field_one_first = pack[3] & 0x40;
    bool is_high_definition = packs->system->height >= 720;
    packs->has_control = true;
    packs->is_wide =
        is_high_definition || display_mode == 2 || (display_mode == 7 && !packs->is_professional);
    packs->is_interlaced = packs->system->height != 720 && pack[3] & 0x10;
    /* Field one is the upper in high definition, and the lower in standard definition. */
    packs->is_top_first = field_one_first == is_high_definition;
}

/* Two decimal digits under `mask`, if they are at most `most`; else -1. */
static int decimal(uint8_t byte, uint8_t mask, int most)
{
    int value = ((byte & mask) >> 4) * 10 + (byte & 0xF);
    return (byte & 0xF) <= 9 && value <= most ? value : -1;
}

/* The hours, minutes and seconds that end both the timecode and the recording time. */
static bool read_clock(const uint8_t *pack, char text[sizeof "00:00:00"])
{
    if (!pack || decimal(pack[4], 0x3F, 23) < 0 || decimal(pack[3], 0x7F, 59) < 0 ||
        decimal(pack[2], 0x7F, 59) < 0) {
        return false;
    }
    snprintf(text, sizeof "00:00:00", "%02x:%02x:%02x", pack[4] & 0x3F, pack[3] & 0x7F, pack[2] & 0x7F);
    return true;
}

static void read_timecode(struct span sequence, struct dv_packs *packs)
{
    const uint8_t *pack = find_pack(sequence, PACK_TIMECODE);
    char clock[sizeof "00:00:00"];
    if (read_clock(pack, clock) && decimal(pack[1], 0x3F, 29) >= 0) {
        bool drops_frames = !packs->system->is_50_hz && pack[1] & 0x40;
        snprintf(packs->timecode, sizeof packs->timecode, "%s%c%02x", clock, drops_frames ? ';' : ':',
                 pack[1] & 0x3F);
    }
}

static void read_recording_date(struct span sequence, struct dv_packs *packs)
{
    const uint8_t *pack = find_pack(sequence, PACK_RECORDING_DATE);
    int year = pack ? decimal(pack[4], 0xFF, 99) : -1;
    if (year < 0 || decimal(pack[3], 0x1F, 12) < 1 || decimal(pack[2], 0x3F, 31) < 1) {
        return;
    }
    char clock[sizeof "00:00:00"] = "";
    bool has_clock = read_clock(find_pack(sequence, PACK_RECORDING_TIME), clock);
    snprintf(packs->recorded, sizeof packs->recorded, "%s%02x-%02x-%02x%s%s",
             year < EARLIEST_YEAR ? "20" : "19", pack[4], pack[3] & 0x1F, pack[2] & 0x3F,
             has_clock ? "T" : "", clock);
}

struct dv_packs dv_read_packs(struct span sequence, const struct dv_system *previous)
{
    struct dv_packs packs = {.system = system_of(sequence, previous),
                             .is_professional = (sequence.data[4] & 7) != 0};
    packs.audio = read_audio_source(sequence, packs.system);
    read_video_control(sequence, &packs);
    read_timecode(sequence, &packs);
    read_recording_date(sequence, &packs);
    return packs;
}
