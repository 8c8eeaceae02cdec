/* Key-length-value coding (SMPTE ST 336), and the kinds of packet that MXF has. */
#ifndef ASSAY_PARSERS_FORMATS_MXF_KLV_H
#define ASSAY_PARSERS_FORMATS_MXF_KLV_H

#include "parsers/core/reader.h"

#define LABEL_SIZE 16
#define LABEL_PREFIX "\x06\x0E\x2B\x34"

/* A label's first half names its register and that register's version; the second names the thing. */
#define LABEL_ITEM 8

#define PARTITION_PREFIX LABEL_PREFIX "\x02\x05\x01\x01\x0D\x01\x02\x01\x01"

enum klv_kind {
    KLV_OTHER,
    KLV_PARTITION,
    KLV_PRIMER,
    KLV_RANDOM_INDEX,
    KLV_INDEX,
    KLV_FILL,
    KLV_SYSTEM_ITEM,
    KLV_ELEMENT,
    KLV_ENCRYPTED,
    KLV_SET,
};

struct mxf_label {
    uint8_t bytes[LABEL_SIZE];
};

struct mxf_packet {
    struct mxf_label key;
    enum klv_kind kind;
    uint64_t offset;   /* of the key, for findings */
    uint64_t position; /* the same, from the header partition, as the file counts */
    uint64_t length;   /* as declared */
    struct reader value;
};

enum klv_result {
    KLV_SOUND,
    KLV_BAD,
    KLV_CUT,
};

/* Moves past the packet, if it is sound. */
enum klv_result mxf_read_packet(struct reader *file, struct mxf_packet *packet);

/* The next item of a local set, whose key says how lengths are coded. False at the end of the set, and at a
 * fault, which fails the set's reader. */
bool mxf_next_item(struct reader *set, const struct mxf_label *key, uint16_t *tag, struct reader *value);

/* Reads the head of a batch or an array, and returns its count. If its items, of at least `least_size` bytes,
 * are not all there, fails the reader and returns 0. */
uint32_t mxf_read_batch(struct reader *batch, uint32_t least_size, uint32_t *item_size);

/* Zeros if there is none. */
struct mxf_label mxf_read_label(struct reader *reader);

/* Whether the label's second half starts so. */
bool mxf_label_names(const struct mxf_label *label, struct span item);

const char *mxf_packet_name(const struct mxf_packet *packet);

#endif
