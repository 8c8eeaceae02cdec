#include "parsers/formats/mxf/descriptor.h"

#include <stdio.h>

#define CONTAINER_MAPPING 13

enum frame_layout {
    LAYOUT_FULL_FRAME,
    LAYOUT_SEPARATE_FIELDS,
    LAYOUT_SINGLE_FIELD,
    LAYOUT_MIXED_FIELDS,
    LAYOUT_SEGMENTED_FRAME,
};

/* A coding label's second half starts with `item`, and goes on with a byte in the range. */
struct essence_coding {
    const char *item;
    uint8_t least;
    uint8_t most;
    uint8_t mapping; /* of the container that implies it where there is no such label; or 0 */
    enum track_codec codec;
    const char *name;
};

static const struct essence_coding picture_codings[] = {
    {"\x04\x01\x02", 0x01, 0x01, 0x05, TRACK_CODEC_OTHER, "uncompressed"},
    {"\x04\x01\x02\x02\x01", 0x01, 0x0F, MAPPING_D10, TRACK_CODEC_OTHER, "MPEG-2"},
    {"\x04\x01\x02\x02\x01", 0x20, 0x2F, 0, TRACK_CODEC_OTHER, "MPEG-4 Visual"},
    {"\x04\x01\x02\x02\x01", 0x30, 0x3F, 0x10, TRACK_CODEC_OTHER, "AVC"},
    {"\x04\x01\x02\x02", 0x02, 0x02, MAPPING_DV, TRACK_CODEC_OTHER, "DV"},
    {"\x04\x01\x02\x02\x03", 0x01, 0x01, 0x0C, TRACK_CODEC_JPEG2000, "JPEG 2000"},
    {"\x04\x01\x02\x02\x03", 0x06, 0x06, 0x1C, TRACK_CODEC_OTHER, "ProRes"},
    {"\x04\x01\x02\x02\x03", 0x09, 0x09, 0x23, TRACK_CODEC_OTHER, "FFV1"},
    {"\x04\x01\x02\x02", 0x71, 0x71, 0x11, TRACK_CODEC_OTHER, "VC-3"},
    {0},
};

static const struct essence_coding sound_codings[] = {
    {"\x04\x02\x02", 0x01, 0x01, MAPPING_PCM, TRACK_CODEC_LPCM, "PCM"},
    {"\x04\x02\x02", 0x01, 0x01, MAPPING_D10, TRACK_CODEC_LPCM, "PCM"},
    {"\x04\x02\x02\x02\x03\x01", 0x01, 0x01, 0x0A, TRACK_CODEC_OTHER, "A-law"},
    {"\x04\x02\x02\x02\x03\x02", 0x01, 0x01, 0, TRACK_CODEC_OTHER, "AC-3"},
    {"\x04\x02\x02\x02\x03\x02", 0x04, 0x06, 0, TRACK_CODEC_OTHER, "MPEG Audio"},
    {"\x04\x02\x02\x02\x03\x02", 0x1C, 0x1C, 0, TRACK_CODEC_OTHER, "Dolby E"},
    {0},
};

static bool matches(const struct essence_coding *coding, const struct mxf_label *label, uint8_t mapping)
{
    if (!span_starts_with(span_of(label->bytes, LABEL_SIZE), SPAN(LABEL_PREFIX))) {
        return mapping && mapping == coding->mapping;
    }
    struct span item = span_of_string(coding->item);
    uint8_t next = label->bytes[LABEL_ITEM + item.size];
    return mxf_label_names(label, item) && next >= coding->least && next <= coding->most;
}

static void set_codec(struct track *track, const struct essence_coding *codings, struct reader value,
                      uint8_t mapping)
{
    struct mxf_label label = mxf_read_label(&value);
    while (codings->item && !matches(codings, &label, mapping)) {
        codings++;
    }
    track->codec = codings->codec;
    track->codec_name = codings->name;
    if (load_be64(label.bytes)) {
        snprintf(track->codec_id, sizeof track->codec_id, "%016llX%016llX",
                 (unsigned long long)load_be64(label.bytes),
                 (unsigned long long)load_be64(label.bytes + LABEL_ITEM));
    }
}

static void read_picture(struct mxf_metadata *metadata, const struct mxf_set *set, struct track_video *video)
{
    /* The stored rectangle is padded to whole macroblocks, and the sampled one is the picture. */
    video->width =
        mxf_number(metadata, set, ITEM_SAMPLED_WIDTH, mxf_number(metadata, set, ITEM_STORED_WIDTH, 0));
    video->height =
        mxf_number(metadata, set, ITEM_SAMPLED_HEIGHT, mxf_number(metadata, set, ITEM_STORED_HEIGHT, 0));
    video->display_aspect_ratio = mxf_rational(metadata, set, ITEM_ASPECT_RATIO);
    uint64_t layout = mxf_number(metadata, set, ITEM_FRAME_LAYOUT, UINT64_MAX);
    if (layout == LAYOUT_SEPARATE_FIELDS || layout == LAYOUT_SEGMENTED_FRAME) {
        video->height *= 2;
    }
    if (layout == LAYOUT_SEPARATE_FIELDS || layout == LAYOUT_MIXED_FIELDS) {
        video->scan_type = SCAN_INTERLACED;
    } else if (layout <= LAYOUT_SEGMENTED_FRAME) {
        video->scan_type = SCAN_PROGRESSIVE;
    }

    uint64_t across = mxf_number(metadata, set, ITEM_HORIZONTAL_SUBSAMPLING, 0);
    if (mxf_set_is(set, SET_RGBA_DESCRIPTOR)) {
        struct reader components = mxf_item(metadata, set, ITEM_PIXEL_LAYOUT);
        reader_skip(&components, 1); /* pairs of a letter and a depth */
        video->bits_per_sample = reader_u8(&components);
        video->color_space = "RGB";
    } else if (across) {
        video->bits_per_sample = mxf_number(metadata, set, ITEM_COMPONENT_DEPTH, 0);
        video->chroma_subsampling =
            track_subsampling_name(across, mxf_number(metadata, set, ITEM_VERTICAL_SUBSAMPLING, 1));
        video->color_space = "YCbCr";
    }
}

static void read_sound(struct mxf_metadata *metadata, const struct mxf_set *set, struct lpcm_format *audio)
{
    audio->sample_rate = mxf_rational(metadata, set, ITEM_SAMPLING_RATE);
    audio->channels = mxf_number(metadata, set, ITEM_CHANNELS, 0);
    audio->bits_per_sample = mxf_number(metadata, set, ITEM_QUANTIZATION_BITS, 0);
    audio->block_align = mxf_number(metadata, set, ITEM_BLOCK_ALIGN, 0);
    audio->byte_rate = mxf_number(metadata, set, ITEM_BYTE_RATE, 0);
    audio->has_block_align = audio->block_align > 0;
    audio->has_byte_rate = audio->byte_rate > 0;
    audio->coding = audio->bits_per_sample > 8 ? LPCM_SIGNED : LPCM_UNSIGNED;
    struct reader value = mxf_item(metadata, set, ITEM_SOUND_CODING);
    struct mxf_label coding = mxf_read_label(&value);
    audio->little_endian = !mxf_label_names(&coding, SPAN("\x04\x02\x02\x01\x7E")); /* AIFF's order */
}

uint8_t mxf_read_descriptor(struct mxf_metadata *metadata, const struct mxf_set *descriptor,
                            struct track *track)
{
    struct reader value = mxf_item(metadata, descriptor, ITEM_ESSENCE_CONTAINER);
    struct mxf_label container = mxf_read_label(&value);
    uint8_t mapping =
        mxf_label_names(&container, SPAN("\x0D\x01\x03\x01\x02")) ? container.bytes[CONTAINER_MAPPING] : 0;
    track->offset = descriptor->offset;
    if (mxf_number(metadata, descriptor, ITEM_STORED_WIDTH, UINT64_MAX) != UINT64_MAX) {
        track->type = TRACK_VIDEO;
        set_codec(track, picture_codings, mxf_item(metadata, descriptor, ITEM_PICTURE_CODING), mapping);
        read_picture(metadata, descriptor, &track->video);
    } else if (mxf_number(metadata, descriptor, ITEM_SAMPLING_RATE, UINT64_MAX) != UINT64_MAX) {
        track->type = TRACK_AUDIO;
        set_codec(track, sound_codings, mxf_item(metadata, descriptor, ITEM_SOUND_CODING), mapping);
        read_sound(metadata, descriptor, &track->audio);
        if (mapping > MAPPING_PCM) {
            track->codec = TRACK_CODEC_OTHER; /* such containers put other data among the samples */
        }
    } else if (mapping == MAPPING_TIMED_TEXT) {
        track->type = TRACK_SUBTITLE;
    }
    return mapping;
}
