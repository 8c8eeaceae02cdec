/* What a segment says about its content: Info, tags, chapters and attachments (RFC 9559, 5.1.2 and 5.1.6 to
 * 5.1.8). An attachment's data is opaque. */
#ifndef ASSAY_PARSERS_FORMATS_MATROSKA_METADATA_H
#define ASSAY_PARSERS_FORMATS_MATROSKA_METADATA_H

#include "parsers/shared/ebml/walk.h"

#define MATROSKA_TAG_NAME_SIZE 64
#define MATROSKA_TAG_VALUE_SIZE 256

struct matroska_document;

/* A SimpleTag or a ChapterAtom, both of which nest. */
struct matroska_item {
    char name[MATROSKA_TAG_NAME_SIZE];
    char value[MATROSKA_TAG_VALUE_SIZE];
    bool has_string;
    bool has_binary;
    bool has_end;
    uint64_t start;
    uint64_t end;
};

struct matroska_metadata {
    uint64_t chapter_count;
    bool is_tag_targeted; /* at less than the whole segment */
    size_t depth;
    struct matroska_item items[EBML_DEPTH_LIMIT];
};

void matroska_take_info_value(struct matroska_document *document, const struct ebml_element *element);

void matroska_begin_item(struct matroska_document *document);
void matroska_take_item_value(struct matroska_document *document, const struct ebml_element *element);
void matroska_end_item(struct matroska_document *document, const struct ebml_element *element);

void matroska_take_target_value(struct matroska_document *document, const struct ebml_element *element);

#endif
