/* A file of the JP2 family as its boxes describe it (ISO/IEC 15444-1, annex I; 15444-2, annex M; 15444-15,
 * annex D), for the files of this folder. */
#ifndef ASSAY_PARSERS_FORMATS_JPEG2000_FILE_H
#define ASSAY_PARSERS_FORMATS_JPEG2000_FILE_H

#include "parsers/shared/boxes/boxes.h"
#include "parsers/shared/jpeg2000/syntax.h"

#define SIGNATURE_BOX SPAN("\0\0\0\x0CjP  \r\n\x87\n")
#define DEPTHS_VARY 255
#define COMPRESSION_JPEG_2000 7

enum family {
    FAMILY_JP2,
    FAMILY_JPH,
    FAMILY_JPX,
    FAMILY_JPM
};

/* The JP2 Header box, or a Codestream Header box of JPX. A box that is absent has the type 0. */
struct image_header {
    bool is_sound; /* the Image Header box was read */
    uint64_t offset;
    uint32_t height;
    uint32_t width;
    uint16_t components;
    uint8_t depth;
    uint8_t compression;
    struct box depths;
    unsigned palette_columns;
    unsigned channels;
    unsigned colour_count;    /* of Colour Specification boxes */
    unsigned colour_channels; /* that the colour space needs; 0 if unknown */
    bool has_jp2_colour;
    bool has_alpha;
};

struct jp2_file {
    struct context *context;
    struct reader all;
    enum family family;
    bool claims_jp2; /* 'jp2 ' is among the compatible brands */
    bool has_header;
    struct image_header header;
    struct image_header first_codestream_header;
    uint64_t codestream_count;
    uint64_t fragments_checked; /* bytes */
};

static inline bool is_jp2_or_jph(const struct jp2_file *file)
{
    return file->family == FAMILY_JP2 || file->family == FAMILY_JPH;
}

/* file.c */

void jpeg2000_check_file(struct context *context, struct reader *reader);

/* Whether the field lies in its range; reports it if not. */
bool jpeg2000_field_in_range(struct context *context, const struct box *box, const char *name, uint64_t value,
                             uint64_t least, uint64_t most);

/* header_box.c */

/* Checks a JP2 Header, Codestream Header or Compositing Layer Header box. */
void jpeg2000_read_header_box(struct jp2_file *file, struct box *box, struct image_header *header);
void jpeg2000_match_header(const struct image_header *header, const struct codestream *stream);

/* colour.c */

void jpeg2000_read_colr(struct jp2_file *file, struct box *box, struct image_header *header);

/* metadata.c */

/* Checks a box of metadata, and passes over one that it does not know. */
void jpeg2000_read_metadata(struct jp2_file *file, struct box *box, unsigned depth);

/* jpx.c */

void jpeg2000_read_rreq(struct context *context, struct box *box);

/* Returns whether the table's codestream lies in this file in one piece, and gives it. */
bool jpeg2000_read_ftbl(struct jp2_file *file, struct box *box, struct reader *codestream);

#endif
