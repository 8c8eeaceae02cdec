/* The file whose property tree is being built, and the functions that build one for each format. Most values
 * come from its record. What is too bulky for a record is read from the file again. */
#ifndef ASSAY_REPORT_EXPORT_JHOVE_SUBJECT_H
#define ASSAY_REPORT_EXPORT_JHOVE_SUBJECT_H

#include "parsers/core/reader.h"
#include "report/export/jhove/tree.h"
#include "report/export/preservation/description.h"
#include "report/record/record.h"

struct subject {
    struct tree *tree;
    const struct record *record;
    struct description properties; /* the record's */
    struct reader file;            /* empty if it cannot be read again */
    struct span uri;
    const char *mime;
    bool is_raw; /* -r: codes in place of their meanings */
};

/* One of JHOVE's names for a property of ours. A table ends with a zeroed row. */
struct renaming {
    const char *name;
    const char *property;
    enum node_type type;
};

/* The meaning of a code. A table ends with a zeroed row. */
struct label {
    unsigned code;
    const char *text;
};

bool subject_has(const struct subject *subject, const char *property);

/* 0 if it is absent. */
uint64_t subject_number(const struct subject *subject, const char *property);

/* Valid until the next call; "" if it is absent. */
const char *subject_text(struct subject *subject, const char *property);

/* The same, but in JHOVE's words where the table has them. */
const char *subject_spelled(struct subject *subject, const char *property, const struct spelling *table);

/* A node for JSON text: a scalar, or a list for an array. Nothing for empty text. */
void add_json(struct tree *tree, const char *name, enum node_type type, struct span json);

/* Those of the rows that the record has: under the open node, or in a list of their own. */
void add_renamed(struct subject *subject, const struct renaming *rows);
void add_renamed_list(struct subject *subject, const char *name, const struct renaming *rows);

/* The rows name lists of one length. Adds a list with an `item` for each place in them. */
void add_records(struct subject *subject, const char *name, const char *item, const struct renaming *rows);

/* A list with an `item` for each text of the property. */
void add_each_item(struct subject *subject, const char *name, const char *item, const char *property);

/* The code's meaning; but the code under -r, or if it has none. */
void add_labelled(struct subject *subject, const char *name, uint64_t code, const struct label *labels);

/* A node for report/export/jhove/standards.h, of `facts` and then `properties`, which is a JSON object. The
 * facts start as an empty buffer, which add_standard() frees. */
void add_fact(struct buffer *facts, const char *name, const char *text);
void add_standard(struct tree *tree, enum node_type type, struct buffer *facts, struct span properties);

/* NisoImageMetadata. `byte_order` may be NULL. */
void add_image(struct subject *subject, const char *byte_order, struct span properties);

/* A scalar of tree_file_text(). */
void add_file_text(struct tree *tree, const char *name, struct span text);

/* The rest of the reader, without the packet's wrapper. */
void add_xmp(struct tree *tree, struct reader packet);

/* An IFD node for each directory of the TIFF structure in an Exif segment. */
void add_exif_directories(struct subject *subject, struct reader structure);

void describe_aiff(struct subject *subject);
void describe_ascii(struct subject *subject);
void describe_gif(struct subject *subject);
void describe_html(struct subject *subject);
void describe_jpeg(struct subject *subject);
void describe_jpeg2000(struct subject *subject);
void describe_pdf(struct subject *subject);
void describe_png(struct subject *subject);
void describe_tiff(struct subject *subject);
void describe_utf8(struct subject *subject);
void describe_wave(struct subject *subject);
void describe_xml(struct subject *subject);

/* For a format that JHOVE lacks: the record's properties, under their own names. */
void describe_any(struct subject *subject);

/* The codec parameter of a WAVE file's MIME type, or -1. */
long wave_codec(struct span properties);

#endif
