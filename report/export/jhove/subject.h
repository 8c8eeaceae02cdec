/* The file whose property tree is being built, and the functions that build one for each format. Most values
 * come from its record. What is too bulky for a record is read from the file again. */
#ifndef ASSAY_REPORT_EXPORT_JHOVE_SUBJECT_H
#define ASSAY_REPORT_EXPORT_JHOVE_SUBJECT_H

#include "parsers/core/reader.h"
#include "report/export/jhove/tree.h"
#include "report/export/preservation/description.h"
#include "report/record/record.h"
#include "report/write/json_writer.h"

struct jhove_subject {
    struct jhove_tree *tree;
    const struct record *record;
    struct file_description properties; /* the record's */
    struct reader file;                 /* empty if it cannot be read again */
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

bool subject_has(const struct jhove_subject *subject, const char *property);

/* 0 if it is absent. */
uint64_t subject_number(const struct jhove_subject *subject, const char *property);

/* Valid until the next call; "" if it is absent. */
const char *subject_text(struct jhove_subject *subject, const char *property);

/* The same, but in JHOVE's words where the table has them. */
const char *subject_spelled(struct jhove_subject *subject, const char *property,
                            const struct spelling *table);

/* A node for a property's value: a scalar, or a list. Nothing if it is absent. */
void add_stored(struct jhove_tree *tree, const char *name, enum node_type type, struct stored_value value);

/* Those of the rows that the record has: under the open node, or in a list of their own. */
void add_renamed(struct jhove_subject *subject, const struct renaming *rows);
void add_renamed_list(struct jhove_subject *subject, const char *name, const struct renaming *rows);

/* The rows name lists of one length. Adds a list with an `item` for each place in them. */
void add_records(struct jhove_subject *subject, const char *name, const char *item,
                 const struct renaming *rows);

/* A list with an `item` for each text of the property. */
void add_each_item(struct jhove_subject *subject, const char *name, const char *item, const char *property);

/* The code's meaning; but the code under -r, or if it has none. */
void add_labelled(struct jhove_subject *subject, const char *name, uint64_t code, const struct label *labels);

/* What a node for report/export/jhove/standards.h is made of. Start with a zeroed one, which the function
 * that makes the node frees. */
struct facts {
    struct buffer text;
    struct json_writer json;
};

/* add_fact() leaves out NULL. Where a name comes twice, the first stands. */
void add_fact(struct facts *facts, const char *name, const char *text);
void add_number_fact(struct facts *facts, const char *name, uint64_t number);
void add_image_facts(struct facts *facts, const struct jhove_subject *subject, const char *byte_order);

void add_standard(struct jhove_tree *tree, enum node_type type, struct facts *facts);

/* The same, with the properties after the facts; but no node if there are no properties. */
void add_standard_of(struct jhove_tree *tree, enum node_type type, struct facts *facts,
                     struct stored_value properties);

/* NisoImageMetadata. `byte_order` may be NULL. */
void add_image(struct jhove_subject *subject, const char *byte_order, struct stored_value properties);

/* A scalar of tree_file_text(). */
void add_file_text(struct jhove_tree *tree, const char *name, struct span text);

/* The rest of the reader, without the packet's wrapper. */
void add_xmp(struct jhove_tree *tree, struct reader packet);

/* An IFD node for each directory of the TIFF structure in an Exif segment. */
void add_exif_directories(struct jhove_subject *subject, struct reader structure);

void describe_aiff(struct jhove_subject *subject);
void describe_ascii(struct jhove_subject *subject);
void describe_epub(struct jhove_subject *subject);
void describe_gif(struct jhove_subject *subject);
void describe_html(struct jhove_subject *subject);
void describe_jpeg(struct jhove_subject *subject);
void describe_jpeg2000(struct jhove_subject *subject);
void describe_pdf(struct jhove_subject *subject);
void describe_png(struct jhove_subject *subject);
void describe_tiff(struct jhove_subject *subject);
void describe_utf8(struct jhove_subject *subject);
void describe_wave(struct jhove_subject *subject);
void describe_xml(struct jhove_subject *subject);

/* For a format that JHOVE lacks: the record's properties, under their own names. */
void describe_any(struct jhove_subject *subject);

/* The codec parameter of a WAVE file's MIME type, or -1. */
long wave_codec(const struct record *record);

#endif
