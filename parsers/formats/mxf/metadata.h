/* One copy of the header metadata (SMPTE ST 377-1, 9): its sets, held in memory, and the references between
 * them. */
#ifndef ASSAY_PARSERS_FORMATS_MXF_METADATA_H
#define ASSAY_PARSERS_FORMATS_MXF_METADATA_H

#include "parsers/core/context.h"
#include "parsers/formats/mxf/klv.h"

#define MXF_METADATA_LIMIT (32 * MIB)

enum set_class {
    SET_TIMECODE = 0x14,
    SET_RGBA_DESCRIPTOR = 0x29,
    SET_PREFACE = 0x2F,
    SET_MATERIAL_PACKAGE = 0x36,
    SET_MULTIPLE_DESCRIPTOR = 0x44,
};

/* The static local tags that are read, from annexes A, B and F, and ST 382. */
enum set_item {
    ITEM_DATA_DEFINITION = 0x0201,
    ITEM_DURATION = 0x0202,
    ITEM_COMPONENTS = 0x1001,
    ITEM_START_TIMECODE = 0x1501,
    ITEM_TIMECODE_BASE = 0x1502,
    ITEM_DROP_FRAME = 0x1503,
    ITEM_PACKAGES = 0x1901,
    ITEM_CONTAINER_DATA = 0x1902,
    ITEM_LINKED_PACKAGE = 0x2701,
    ITEM_ESSENCE_CONTAINER = 0x3004,
    ITEM_LINKED_TRACK = 0x3006,
    ITEM_PICTURE_CODING = 0x3201,
    ITEM_STORED_HEIGHT = 0x3202,
    ITEM_STORED_WIDTH = 0x3203,
    ITEM_SAMPLED_HEIGHT = 0x3204,
    ITEM_SAMPLED_WIDTH = 0x3205,
    ITEM_FRAME_LAYOUT = 0x320C,
    ITEM_ASPECT_RATIO = 0x320E,
    ITEM_COMPONENT_DEPTH = 0x3301,
    ITEM_HORIZONTAL_SUBSAMPLING = 0x3302,
    ITEM_VERTICAL_SUBSAMPLING = 0x3308,
    ITEM_PIXEL_LAYOUT = 0x3401,
    ITEM_LAST_MODIFIED = 0x3B02,
    ITEM_CONTENT_STORAGE = 0x3B03,
    ITEM_IDENTIFICATIONS = 0x3B06,
    ITEM_COMPANY_NAME = 0x3C01,
    ITEM_PRODUCT_NAME = 0x3C02,
    ITEM_VERSION_STRING = 0x3C04,
    ITEM_INSTANCE = 0x3C0A,
    ITEM_QUANTIZATION_BITS = 0x3D01,
    ITEM_SAMPLING_RATE = 0x3D03,
    ITEM_SOUND_CODING = 0x3D06,
    ITEM_CHANNELS = 0x3D07,
    ITEM_BYTE_RATE = 0x3D09,
    ITEM_BLOCK_ALIGN = 0x3D0A,
    ITEM_FILE_DESCRIPTORS = 0x3F01,
    ITEM_BODY_ID = 0x3F07,
    ITEM_PACKAGE_ID = 0x4401,
    ITEM_PACKAGE_NAME = 0x4402,
    ITEM_TRACKS = 0x4403,
    ITEM_PACKAGE_CREATED = 0x4405,
    ITEM_DESCRIPTOR = 0x4701,
    ITEM_TRACK_ID = 0x4801,
    ITEM_TRACK_NAME = 0x4802,
    ITEM_SEQUENCE = 0x4803,
    ITEM_TRACK_NUMBER = 0x4804,
    ITEM_EDIT_RATE = 0x4B01,
};

struct mxf_set {
    struct mxf_label instance;
    struct mxf_label key;
    uint64_t offset;
    uint32_t start; /* in the metadata's `bytes` */
    uint32_t size;
    bool is_owned;
};

/* Starts as zeros, but for the context. */
struct mxf_metadata {
    struct context *context;
    uint64_t offset;
    bool has_primer;
    bool is_damaged;
    struct mxf_set *sets;
    size_t count;
    size_t capacity;
    uint8_t *bytes;
    size_t size;
    size_t bytes_capacity;
    struct source source; /* over `bytes`, once all are there */
};

/* Takes any packet of the header metadata. */
void mxf_add_metadata(struct mxf_metadata *metadata, const struct mxf_packet *packet);

/* Ends the adding, and returns the preface; or reports that there is none. */
const struct mxf_set *mxf_find_preface(struct mxf_metadata *metadata);

/* Frees the sets, and leaves the metadata ready for another copy. */
void mxf_clear_metadata(struct mxf_metadata *metadata);

/* The rest take a NULL set as one with no items. */
bool mxf_set_is(const struct mxf_set *set, enum set_class set_class);

/* Empty if the set lacks it. */
struct reader mxf_item(struct mxf_metadata *metadata, const struct mxf_set *set, enum set_item tag);

/* An unsigned integer of the item's width, or the fallback. */
uint64_t mxf_number(struct mxf_metadata *metadata, const struct mxf_set *set, enum set_item tag,
                    uint64_t fallback);

/* 0 if it is absent or has no positive value. */
double mxf_rational(struct mxf_metadata *metadata, const struct mxf_set *set, enum set_item tag);

/* Copies UTF-16 text as UTF-8, cut to fit. */
void mxf_text(struct mxf_metadata *metadata, const struct mxf_set *set, enum set_item tag, char *text,
              size_t capacity);

/* The references of a batch, for mxf_next_owned(). */
struct reader mxf_references(struct mxf_metadata *metadata, const struct mxf_set *set, enum set_item tag);

/* The next set that the references lead to, or NULL at their end. One that is not there is reported. A set
 * has one owner, and so is given only once: no arrangement of references can cost more than their number. */
const struct mxf_set *mxf_next_owned(struct mxf_metadata *metadata, struct reader *references);

/* The same, for an item that holds one reference. */
const struct mxf_set *mxf_owned(struct mxf_metadata *metadata, const struct mxf_set *set, enum set_item tag);

#endif
