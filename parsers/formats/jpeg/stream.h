/* What is known of one JPEG stream, from SOI to EOI, and the readers of its segments. Private to this folder.
 * Clauses are those of ITU-T T.81 unless another standard is named. */
#ifndef ASSAY_PARSERS_FORMATS_JPEG_STREAM_H
#define ASSAY_PARSERS_FORMATS_JPEG_STREAM_H

#include "parsers/core/module.h"
#include "parsers/formats/jpeg/huffman.h"
#include "parsers/formats/jpeg/markers.h"
#include "parsers/formats/jpeg/rules.h"
#include "parsers/shared/exif/exif.h"

#define COMPONENT_LIMIT 255
#define SCAN_COMPONENT_LIMIT 4
#define TABLE_SLOTS 4
#define BLOCK_SIDE 8
#define BLOCK_COEFFICIENTS 64
#define NOT_SENT 0xFF

/* A finding of one of our rules. */
#define JPEG_FINDING(stream, rule, ...) finding((stream)->context, &jpeg_rules[rule], __VA_ARGS__)

/* The first four are the low bits of the frame's marker. */
enum jpeg_process {
    PROCESS_BASELINE,
    PROCESS_EXTENDED,
    PROCESS_PROGRESSIVE,
    PROCESS_LOSSLESS,
    PROCESS_LS,
};

enum jpeg_table_class {
    CLASS_DC,
    CLASS_AC,
    CLASS_COUNT
};

enum jpeg_file_header {
    HEADER_NOT_YET,
    HEADER_NONE,
    HEADER_JFIF,
    HEADER_EXIF,
    HEADER_SPIFF,
};

struct jpeg_segment {
    uint8_t marker;
    uint64_t offset;    /* of the marker */
    struct reader body; /* what follows the length */
};

struct jpeg_component {
    uint8_t id;
    uint8_t horizontal;
    uint8_t vertical;
    uint8_t quantization_slot;
    bool is_coded;
};

struct jpeg_frame {
    uint8_t marker; /* 0 until there is a frame */
    enum jpeg_process process;
    bool is_differential;
    bool is_arithmetic;
    bool is_sound; /* so that scans can be checked against it */
    uint64_t offset;
    unsigned precision;
    uint32_t width;
    uint32_t height;
    unsigned most_horizontal;
    unsigned most_vertical;
    uint64_t scan_count;
    unsigned component_count;
    struct jpeg_component components[COMPONENT_LIMIT];
    /* In a progression, the lowest bit that has been sent of each coefficient, or NOT_SENT. */
    uint8_t lowest_bit[SCAN_COMPONENT_LIMIT][BLOCK_COEFFICIENTS];
};

/* In lossless scans `start` is the predictor; in JPEG-LS it is NEAR, and `end` is the interleave mode. */
struct jpeg_scan {
    uint64_t offset;
    unsigned component_count;
    struct {
        unsigned index; /* in the frame */
        unsigned selectors;
    } components[SCAN_COMPONENT_LIMIT];
    unsigned start;
    unsigned end;
    unsigned high_bit;
    unsigned low_bit;
};

struct jpeg_huffman_table {
    uint64_t offset; /* of its counts and symbols */
    bool is_defined;
    bool uses_all_ones;
    uint8_t first_symbol; /* what a run of zero bits decodes to */
    uint8_t largest_symbol;
};

struct jpeg_quantization_table {
    bool is_defined;
    bool is_wide;
    bool has_zero;
};

struct jpeg_tables {
    struct jpeg_quantization_table quantization[TABLE_SLOTS];
    struct jpeg_huffman_table huffman[CLASS_COUNT][TABLE_SLOTS];
    bool has_huffman;
    uint32_t restart_interval;
    uint64_t long_interval_offset; /* of a DRI segment of 3 or 4 bytes. It and the rest are JPEG-LS's. */
    bool has_mapping[UINT8_MAX + 1];
    unsigned largest_sample;
    uint32_t oversize_width;
    uint32_t oversize_height;
};

struct jpeg_density {
    const char *unit; /* NULL if the numbers only give the shape of a pixel */
    double x;
    double y;
};

struct jpeg_spiff {
    uint64_t offset; /* 0 if there is no header */
    bool is_directory_open;
    bool is_foreign;
    unsigned component_count;
    uint32_t width;
    uint32_t height;
    const char *color_space;
};

struct jpeg_profile_parts {
    uint64_t offset; /* of the first part; 0 if there is none */
    unsigned count;
    unsigned found;
    bool is_broken;
    unsigned channels;
    struct reader *parts; /* in the arena */
};

struct jpeg_metadata {
    enum jpeg_file_header first;
    bool has_jfif;
    bool has_exif;
    bool has_xmp;
    uint64_t appended_size; /* of the items that XMP declares after the picture */
    uint64_t last_item_size;
    bool has_adobe;
    bool is_motion_frame;
    unsigned version; /* of the JFIF or SPIFF header: major and minor byte */
    unsigned adobe_transform;
    struct jpeg_density density;
    struct exif_summary exif;
    struct jpeg_spiff spiff;
    struct jpeg_profile_parts profile;
    struct reader picture_index; /* the body of the MPF segment, after its name; or empty */
};

struct jpeg_stream {
    struct context *context;
    struct reader *file;
    bool is_nested; /* a thumbnail or a further picture, whose own metadata is passed over */
    bool is_deep;   /* its coded data is to be decoded */
    bool has_ended;
    bool is_hierarchical;
    bool has_extensions; /* segments of T.84 or of later standards */
    bool is_tiled;
    bool is_refined; /* T.84's selective refinement, in which a scan covers a part of the frame */
    bool is_lossy;
    bool awaits_expanded_frame;
    uint64_t scan_count;
    uint64_t block_visits; /* summed over the scans: the cost of decoding */
    uint64_t
        other_errors; /* the part of error_count() that is from before the stream, or from its metadata */
    uint64_t scans_followed; /* by jpeg_follow_huffman() */
    uint64_t worst_scan;     /* of those */
    struct huffman_outcome worst_outcome;
    bool has_reference[UINT8_MAX + 1]; /* by component id: coded in an earlier frame of the hierarchy */
    struct jpeg_frame image;           /* the DHP segment, or else the first frame once that has ended */
    struct jpeg_frame frame;
    uint8_t first_frame_marker;
    struct jpeg_tables tables;
    struct jpeg_metadata metadata;
};

static inline uint64_t jpeg_divide_up(uint64_t dividend, uint64_t divisor)
{
    return (dividend + divisor - 1) / divisor;
}

/* Decoding is only tried while this holds. */
static inline bool jpeg_is_sound(const struct jpeg_stream *stream)
{
    return error_count(stream->context) == stream->other_errors && !context_stopped(stream->context);
}

/* stream.c. Checks the stream that `file` is at, and leaves that after its EOI. */
void jpeg_read_stream(struct jpeg_stream *stream);
/* The same for a stream inside the file, whose findings go through `embedding`. */
void jpeg_read_nested(struct context *context, struct reader *picture, struct embedding embedding,
                      bool is_deep);
/* Reads the length after the marker at hand, and passes over the segment. Reports why it cannot. */
bool jpeg_open_segment(struct jpeg_stream *stream, struct jpeg_segment *segment);
/* Whether the body has that size; reports it if not. */
bool jpeg_expect_size(struct jpeg_stream *stream, const struct jpeg_segment *segment, uint64_t size);

/* frame.c */
void jpeg_read_frame(struct jpeg_stream *stream, struct jpeg_segment *segment);
void jpeg_read_hierarchy(struct jpeg_stream *stream, struct jpeg_segment *segment);
void jpeg_read_expansion(struct jpeg_stream *stream, struct jpeg_segment *segment);
void jpeg_end_frame(struct jpeg_stream *stream, uint64_t offset);

/* tables.c */
void jpeg_read_quantization(struct jpeg_stream *stream, struct jpeg_segment *segment);
void jpeg_read_huffman(struct jpeg_stream *stream, struct jpeg_segment *segment);
void jpeg_read_conditioning(struct jpeg_stream *stream, struct jpeg_segment *segment);
void jpeg_read_restart_interval(struct jpeg_stream *stream, struct jpeg_segment *segment);
void jpeg_read_ls_parameters(struct jpeg_stream *stream, struct jpeg_segment *segment);

/* scan_header.c. Returns whether the scan's size can be worked out. */
bool jpeg_read_scan_header(struct jpeg_stream *stream, struct jpeg_segment *segment, struct jpeg_scan *scan);

/* scan.c. Reads the header, the coded data after it, and a DNL segment after that. */
void jpeg_read_scan(struct jpeg_stream *stream, struct jpeg_segment *segment);

/* extensions.c */
void jpeg_read_extension(struct jpeg_stream *stream, struct jpeg_segment *segment);

/* application.c */
void jpeg_read_application(struct jpeg_stream *stream, struct jpeg_segment *segment);

/* profile.c */
void jpeg_read_profile_part(struct jpeg_stream *stream, struct jpeg_segment *segment);
void jpeg_end_profile(struct jpeg_stream *stream);

/* spiff.c */
void jpeg_read_spiff_header(struct jpeg_stream *stream, struct jpeg_segment *segment);
void jpeg_read_spiff_entry(struct jpeg_stream *stream, struct jpeg_segment *segment);
void jpeg_end_spiff(struct jpeg_stream *stream);

/* appended.c. The second takes the file where its pictures end. */
void jpeg_note_appended(struct jpeg_stream *stream, struct reader packet);
void jpeg_check_appended(struct jpeg_stream *stream, uint64_t picture_end);

/* trailer.c */
void jpeg_read_trailer(struct jpeg_stream *stream);

/* describe.c */
void jpeg_describe(struct jpeg_stream *stream);

/* decode.c. `bytes` runs from SOI to EOI. */
void jpeg_decode(struct jpeg_stream *stream, struct reader bytes);

#endif
