/* Builds codestreams and JP2 files. The usual image is 64 x 64 grey pixels in one tile, with no wavelet
 * levels, so that it has one packet with one code-block. A part that is not given is the usual one. */
#ifndef ASSAY_TESTS_PARSERS_FORMATS_JPEG2000_BUILDERS_H
#define ASSAY_TESTS_PARSERS_FORMATS_JPEG2000_BUILDERS_H

#include "tests/parsers/shared/boxes/builders.h"

enum {
    CAP = 0xFF50,
    SIZ = 0xFF51,
    COD = 0xFF52,
    COC = 0xFF53,
    TLM = 0xFF55,
    PLM = 0xFF57,
    PLT = 0xFF58,
    QCD = 0xFF5C,
    QCC = 0xFF5D,
    RGN = 0xFF5E,
    POC = 0xFF5F,
    PPM = 0xFF60,
    PPT = 0xFF61,
    CRG = 0xFF63,
    COM = 0xFF64,
    SOP = 0xFF91,
    EPH = 0xFF92,
};

#define MARKER_SEGMENT(marker, ...) marker_segment(marker, JOIN(__VA_ARGS__))
struct bytes *marker_segment(unsigned marker, const struct bytes *parameters);

/* The header of a packet that gives the one code-block its first passes (1 or 2), of `size` bytes in all. */
struct bytes *packet_header_for(unsigned zero_planes, unsigned passes, size_t size);
struct bytes *packet_of(const struct bytes *block);
struct bytes *usual_packet(void);

struct tile_part_plan {
    unsigned tile;
    unsigned index;
    unsigned count;
    const struct bytes *header;
    const struct bytes *data;
};

#define TILE_PART(...) tile_part_from((struct tile_part_plan){__VA_ARGS__})
struct bytes *tile_part_from(struct tile_part_plan plan);

struct codestream_plan {
    unsigned capabilities;
    uint32_t width; /* 64 if 0, as are the next three */
    uint32_t height;
    uint32_t tile_width;
    uint32_t tile_height;
    const struct bytes *components; /* three bytes each */
    unsigned style;
    unsigned block_style;
    const struct bytes *cod;
    const struct bytes *qcd;
    const struct bytes *more; /* segments of the main header */
    const struct bytes *parts;
};

#define CODESTREAM(...) codestream_from((struct codestream_plan){__VA_ARGS__})
struct bytes *codestream_from(struct codestream_plan plan);

/* A high-throughput codestream with this packet. */
struct bytes *ht_codestream(const struct bytes *packet);

struct jp2_plan {
    const struct bytes *ftyp;
    const struct bytes *ihdr;
    const struct bytes *colr;
    const struct bytes *in_header; /* more boxes */
    const struct bytes *before_codestream;
    const struct bytes *jp2c;
};

#define JP2(...) jp2_from((struct jp2_plan){__VA_ARGS__})
struct bytes *jp2_from(struct jp2_plan plan);

struct bytes *ftyp_of(const char *brand, const char *compatible);
struct bytes *ihdr_of(uint32_t height, uint32_t width, unsigned components, unsigned depth);
struct bytes *enumerated_colr(uint32_t space);

/* A grey ICC profile of the class, with one tag. */
struct bytes *icc_colr(unsigned method, const char *class, const char *tag);

/* Two tiles, most kinds of segment, and most kinds of box. */
struct bytes *rich_codestream(void);
struct bytes *rich_jp2(void);

#endif
