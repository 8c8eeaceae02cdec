/* A codestream as its marker segments describe it (ISO/IEC 15444-1, annex A), for the files of this folder.
 */
#ifndef ASSAY_PARSERS_SHARED_JPEG2000_SYNTAX_H
#define ASSAY_PARSERS_SHARED_JPEG2000_SYNTAX_H

#include "parsers/core/module.h"
#include "parsers/shared/jpeg2000/rules.h"

enum marker {
    MARKER_FIRST_BARE = 0xFF30, /* these have no segment */
    MARKER_LAST_BARE = 0xFF3F,
    MARKER_SOC = 0xFF4F,
    MARKER_CAP = 0xFF50,
    MARKER_SIZ = 0xFF51,
    MARKER_COD = 0xFF52,
    MARKER_COC = 0xFF53,
    MARKER_TLM = 0xFF55,
    MARKER_PRF = 0xFF56,
    MARKER_PLM = 0xFF57,
    MARKER_PLT = 0xFF58,
    MARKER_CPF = 0xFF59,
    MARKER_QCD = 0xFF5C,
    MARKER_QCC = 0xFF5D,
    MARKER_RGN = 0xFF5E,
    MARKER_POC = 0xFF5F,
    MARKER_PPM = 0xFF60,
    MARKER_PPT = 0xFF61,
    MARKER_CRG = 0xFF63,
    MARKER_COM = 0xFF64,
    MARKER_SOT = 0xFF90,
    MARKER_SOP = 0xFF91,
    MARKER_EPH = 0xFF92,
    MARKER_SOD = 0xFF93,
    MARKER_EOC = 0xFFD9,
};

#define CODESTREAM_START SPAN("\xFF\x4F\xFF\x51")
#define MARKER_SIZE 2
#define SOT_SIZE 12
#define LEVEL_LIMIT 32
#define COMPONENT_LIMIT 16384
#define DEPTH_LIMIT 38
#define DEPTH_IS_SIGNED 0x80
#define SERIES_LIMIT 256

/* Rsiz */
#define CAPABILITY_PART_2 0x8000
#define CAPABILITY_CAP 0x4000

/* Pcap */
#define PART_BIT(part) (1U << (32 - (part)))

/* Scod */
#define STYLE_PRECINCTS 0x01
#define STYLE_SOP 0x02
#define STYLE_EPH 0x04

/* The code-block style. */
#define BLOCK_BYPASS 0x01
#define BLOCK_TERMINATE_ALL 0x04
#define BLOCK_HT 0x40
#define BLOCK_HT_MIXED 0x80

#define WAVELET_REVERSIBLE 1

enum progression {
    ORDER_LRCP,
    ORDER_RLCP,
    ORDER_RPCL,
    ORDER_PCRL,
    ORDER_CPRL,
    ORDER_COUNT
};

enum quantization_style {
    QUANTIZATION_NONE,
    QUANTIZATION_DERIVED,
    QUANTIZATION_EXPOUNDED
};

struct area {
    uint32_t left;
    uint32_t top;
    uint32_t right; /* these two lie just outside */
    uint32_t bottom;
};

struct component {
    uint8_t depth; /* as in Ssiz: the bits less one, and DEPTH_IS_SIGNED */
    uint8_t step_x;
    uint8_t step_y;
};

/* SPcod or SPcoc. Sizes are powers of two, given by their exponents. */
struct component_coding {
    uint8_t levels;
    uint8_t block_width;
    uint8_t block_height;
    uint8_t block_style;
    uint8_t wavelet;
    uint8_t precincts[LEVEL_LIMIT + 1]; /* for each resolution: the height's in the upper four bits */
};

struct quantization {
    uint8_t style;
    uint8_t guard_bits;
    uint16_t band_count;
};

/* What a header says of one component, or of all. A part is present if its stamp is the header's, so that one
 * array serves every tile without being cleared. */
struct component_setting {
    uint64_t coding_stamp;
    uint64_t quantization_stamp;
    struct component_coding coding;
    struct quantization quantization;
};

/* One progression of a POC segment. The ends lie just outside. */
struct volume {
    uint8_t first_resolution;
    uint8_t resolution_end;
    uint16_t first_component;
    uint16_t component_end;
    uint16_t layer_end;
    uint8_t order;
};

/* The main header, or the headers of one tile. */
struct codestream_header {
    uint64_t stamp;
    bool has_settings;
    uint8_t style; /* these four come with the default coding */
    uint8_t order;
    uint16_t layers;
    uint8_t component_transform;
    struct component_setting defaults;
    struct component_setting *components; /* NULL until a COC or QCC is met */
    struct volume *volumes;
    size_t volume_count;
    size_t volume_capacity;
};

struct marker_segment {
    uint16_t marker;
    const char *name;
    uint64_t offset;
    struct reader body;
};

/* Segments that are numbered, and make one list in the order of their numbers: TLM, PPM or PPT. */
struct series {
    struct reader *bodies; /* SERIES_LIMIT of them, or NULL; an absent one has no source */
};

/* A growing run of bytes in the arena. */
struct joined {
    uint8_t *data;
    size_t size;
    size_t capacity;
};

static inline struct span joined_span(const struct joined *joined)
{
    return joined->data ? span_of(joined->data, joined->size) : SPAN("");
}

/* What the TLM, PLT and PPM segments promise. */
struct pointers {
    struct series tlm;
    struct series ppm;
    struct listed_part *listed; /* the entries of TLM */
    size_t listed_count;
    bool tlm_agrees;
    struct joined packed; /* the PPM segments */
    size_t packed_position;
    bool has_plt; /* these three are of the tile-part at hand */
    uint64_t plt_total;
    uint64_t plt_unfinished; /* a length whose last byte has not come, plus one; or 0 */
};

struct tile_part {
    uint64_t offset; /* of its SOT marker */
    uint64_t end;
    uint32_t header_size;     /* to the end of SOD */
    uint32_t packed_position; /* of its Nppm */
    uint32_t next;            /* the index of its tile's next part, or 0 */
};

struct tile_tally {
    uint64_t plt_total; /* the bytes that its PLT segments list */
    uint64_t data_size;
    uint64_t data_size_with_plt; /* of the parts that have PLT segments */
    uint32_t first_part;         /* indexes into `parts` */
    uint32_t last_part;
    uint16_t seen;
    uint8_t declared;
    bool has_plt;
    bool has_zeros;
};

struct codestream {
    struct context *context;
    struct reader all;
    bool keeps_comments;

    bool has_size; /* SIZ is sound */
    uint16_t capabilities;
    struct area image;
    uint32_t tile_width;
    uint32_t tile_height;
    uint32_t tile_left;
    uint32_t tile_top;
    uint32_t tiles_across;
    uint32_t tile_count;
    uint16_t component_count;
    struct component *components;

    struct codestream_header main;
    struct codestream_header tile;
    struct reader main_segments; /* those after SIZ */
    uint64_t markers_met;        /* see marker_bit() */
    uint32_t parts_needed;       /* Pcap */
    bool is_from_ffmpeg;         /* by its comment */
    bool is_broken;              /* a fault keeps the packets from being read */
    bool is_extended;            /* it uses a part of the standard other than 1 and 15... */
    bool has_other_packets;      /* ...which changes what a packet holds */

    struct pointers pointers;
    struct tile_tally *tiles;
    struct tile_part *parts; /* the first TILE_PART_LIMIT */
    size_t part_capacity;
    uint64_t part_count;
    bool has_zeros;
};

#define TILE_PART_LIMIT (2 * MIB)

#define REPORT(context, rule, ...) finding(context, &jpeg2000_rules[JPEG2000_##rule], __VA_ARGS__)

/* For the markers from SOC to 0xFF8E. */
static inline uint64_t marker_bit(uint16_t marker)
{
    return (uint64_t)1 << (marker - MARKER_SOC);
}

static inline bool has_met(const struct codestream *stream, uint16_t marker)
{
    return stream->markers_met & marker_bit(marker);
}

static inline unsigned depth_bits(uint8_t depth)
{
    return (depth & (DEPTH_IS_SIGNED - 1U)) + 1;
}

static inline uint64_t divide_up(uint64_t value, uint64_t divisor)
{
    return (value + divisor - 1) / divisor;
}

/* The area on a coarser grid, as in equations B-12 and B-14. */
static inline struct area area_divided(struct area area, uint64_t step_x, uint64_t step_y)
{
    return (struct area){(uint32_t)divide_up(area.left, step_x), (uint32_t)divide_up(area.top, step_y),
                         (uint32_t)divide_up(area.right, step_x), (uint32_t)divide_up(area.bottom, step_y)};
}

static inline uint64_t area_samples(struct area area)
{
    return (uint64_t)(area.right - area.left) * (area.bottom - area.top);
}

/* The part of the codestream between two offsets in the source. */
static inline struct reader codestream_range(const struct codestream *stream, uint64_t start, uint64_t end)
{
    return reader_slice(&stream->all, start - stream->all.start, end - start);
}

/* walk.c */

/* Checks the codestream that starts the reader, which moves past its EOC marker, or to the end after a fault.
 * `stream` describes it until jpeg2000_release(). */
void jpeg2000_walk(struct context *context, struct reader *reader, bool keeps_comments,
                   struct codestream *stream);
void jpeg2000_check_end(struct context *context, const struct reader *rest);
void jpeg2000_release(struct codestream *stream);

/* segments.c */

enum place {
    IN_MAIN_HEADER = 1,
    IN_FIRST_TILE_PART = 2,
    IN_LATER_TILE_PART = 4
};

/* Reads segments up to and including the marker that ends the header: SOT for the main one, else SOD. */
bool jpeg2000_read_header(struct codestream *stream, struct reader *reader, enum place place);

/* The next segment of a header that jpeg2000_read_header() has accepted. */
bool jpeg2000_next_segment(struct reader *header, struct marker_segment *segment);

/* Whether the parameters that were read are exactly the segment; reports it if not. */
bool jpeg2000_segment_fits(struct codestream *stream, const struct marker_segment *segment);

/* Whether the parameter lies in its range; reports it if not. */
bool jpeg2000_in_range(struct codestream *stream, const struct marker_segment *segment, const char *name,
                       uint64_t value, uint64_t least, uint64_t most);

/* coding.c: each reader returns whether what it read can be relied on. */

bool jpeg2000_read_siz(struct codestream *stream, struct marker_segment *segment);
bool jpeg2000_read_cod(struct codestream *stream, struct codestream_header *header,
                       struct marker_segment *segment);
bool jpeg2000_read_coc(struct codestream *stream, struct codestream_header *header,
                       struct marker_segment *segment);
bool jpeg2000_read_qcd(struct codestream *stream, struct codestream_header *header,
                       struct marker_segment *segment);
bool jpeg2000_read_qcc(struct codestream *stream, struct codestream_header *header,
                       struct marker_segment *segment);
bool jpeg2000_read_rgn(struct codestream *stream, struct codestream_header *header,
                       struct marker_segment *segment);
bool jpeg2000_read_poc(struct codestream *stream, struct codestream_header *header,
                       struct marker_segment *segment);

struct area jpeg2000_tile_area(const struct codestream *stream, unsigned index);

/* Empties the header, for another tile. */
void jpeg2000_begin_header(struct codestream_header *header);

/* What is in force, by the precedence of A.6, given the main header and that of the tile at hand. */
const struct codestream_header *jpeg2000_style(const struct codestream *stream);
const struct component_coding *jpeg2000_coding(const struct codestream *stream, unsigned component);

/* Checks the settings that are in force against each other, once a header has ended. */
bool jpeg2000_check_settings(struct codestream *stream, uint64_t offset);

/* pointers.c */

bool jpeg2000_read_tlm(struct codestream *stream, struct codestream_header *header,
                       struct marker_segment *segment);
bool jpeg2000_read_plm(struct codestream *stream, struct codestream_header *header,
                       struct marker_segment *segment);
bool jpeg2000_read_plt(struct codestream *stream, struct codestream_header *header,
                       struct marker_segment *segment);
bool jpeg2000_read_ppm(struct codestream *stream, struct codestream_header *header,
                       struct marker_segment *segment);
bool jpeg2000_read_ppt(struct codestream *stream, struct codestream_header *header,
                       struct marker_segment *segment);

/* After the main header, for each tile-part, and after the last. */
void jpeg2000_load_pointers(struct codestream *stream);
void jpeg2000_match_pointers(struct codestream *stream, struct tile_part *part, unsigned tile);
void jpeg2000_finish_pointers(struct codestream *stream, uint64_t offset);
void jpeg2000_release_pointers(struct codestream *stream);

/* Appends all that remains in the reader. */
bool jpeg2000_join(struct context *context, struct joined *joined, struct reader bytes);

/* describe.c */

void jpeg2000_describe(const struct codestream *stream, uint64_t file_size);
const char *jpeg2000_chroma_subsampling(const struct codestream *stream);
unsigned jpeg2000_largest_depth(const struct codestream *stream);
bool jpeg2000_is_high_throughput(const struct codestream *stream);

/* The name of the profile that Rsiz declares; "" for none, and NULL for one that is not known. */
const char *jpeg2000_profile_name(uint16_t capabilities);

#endif
