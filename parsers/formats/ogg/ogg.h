/* What the parts of the Ogg module share. */
#ifndef ASSAY_PARSERS_FORMATS_OGG_OGG_H
#define ASSAY_PARSERS_FORMATS_OGG_OGG_H

#include "parsers/core/module.h"
#include "parsers/shared/flac/flac.h"

#define OGG_NO_GRANULE UINT64_MAX

struct ogg_stream;

/* `bytes` lies in memory, so findings take `offset`: that of the page on which the packet ends. */
struct ogg_packet {
    uint64_t offset;
    uint64_t number; /* from 0 */
    struct reader bytes;
};

struct ogg_codec {
    struct span signature; /* of the first packet */
    const char *name;
    const char *type; /* of the track */
    const char *puid;
    void (*read_packet)(struct ogg_stream *stream, struct ogg_packet *packet); /* or NULL */
};

/* A logical bitstream. */
struct ogg_stream {
    struct context *context;
    const struct ogg_codec *codec; /* NULL if it is unknown */
    uint64_t track;                /* from 1 */
    uint32_t serial;
    uint32_t sequence; /* of the next page */
    uint64_t granule;  /* the last that a page gave */
    uint64_t packets;
    uint64_t data_bytes; /* after the headers */
    bool has_ended;
    bool has_data_granule;

    /* A packet that goes on in the next page. Its bytes are dropped if its start was lost, or if it is too
     * long. */
    bool is_in_packet;
    bool is_dropping;
    uint8_t *partial;
    size_t partial_size;
    size_t partial_capacity;

    /* The codec's reader fills in what its headers give. */
    uint64_t header_count; /* in packets */
    double rate;           /* of samples or pictures */
    unsigned channels;
    unsigned width;
    unsigned height;
    unsigned granule_shift;
    uint64_t skipped;        /* samples that are not to be played, or that came before a recording began */
    uint64_t packet_samples; /* in the packets so far; at most that many, in Vorbis */
    uint64_t largest_packet_samples;
    struct flac_stream flac;
};

const struct ogg_codec *ogg_find_codec(struct span first_packet);

/* Sets the properties of a stream that has ended, and returns its length in seconds. */
double ogg_describe_stream(const struct ogg_stream *stream, bool is_first_of_its_type);

/* A page that has passed its CRC. Its spans die at the next read. */
struct ogg_page {
    uint64_t offset;
    bool is_continued;
    bool is_first;
    bool is_last;
    uint64_t granule;
    uint32_t serial;
    uint32_t sequence;
    struct span lacing;
    struct span body;
};

/* `follows_loss` says that pages may be missing for a reason that has been reported. */
void ogg_read_page(struct ogg_stream *stream, const struct ogg_page *page, bool follows_loss);

#endif
