/* The checks of a loaded document, in the order in which they run: later ones rely on the marks of earlier.
 */
#ifndef ASSAY_PARSERS_FORMATS_PDF_CHECKS_H
#define ASSAY_PARSERS_FORMATS_PDF_CHECKS_H

#include "parsers/formats/pdf/decoder.h"

/* streams.c: the length and the filters of each. */
void pdf_check_streams(struct pdf_document *document);

/* catalog.c. The first returns whether there is a catalog. */
bool pdf_check_trailer(struct pdf_document *document);
void pdf_check_catalog(struct pdf_document *document);

/* pages.c. */
void pdf_check_pages(struct pdf_document *document);

/* trees.c. */
void pdf_check_name_trees(struct pdf_document *document);
void pdf_check_page_labels(struct pdf_document *document);

/* navigation.c. `pdf_check_target` takes a bookmark or an annotation. */
void pdf_define_destination(struct pdf_document *document, uint32_t name, struct pdf_node destination);
void pdf_check_open_action(struct pdf_document *document);
void pdf_check_target(struct pdf_document *document, struct pdf_node source);
void pdf_check_outlines(struct pdf_document *document);

/* annotations.c. */
void pdf_check_annotations(struct pdf_document *document);

/* resources.c. Resources lead to more resources without end, so they wait in a queue. A drawing is a content
 * stream that is not a page's: a pattern, an appearance, a glyph or a soft mask. */
void pdf_queue_resources(struct pdf_document *document, struct pdf_node resources);
void pdf_add_drawing(struct pdf_document *document, struct pdf_node stream);
void pdf_check_resources(struct pdf_document *document);

/* fonts.c. Metrics matter only for a font that is used, so content streams ask about them again. */
void pdf_check_font(struct pdf_document *document, struct pdf_node font, enum pdf_rule rule);
bool pdf_font_lacks_metrics(const struct pdf_document *document, struct pdf_node font);

/* images.c. A dimension is 0 unless it is a number from 1 up. */
void pdf_check_image(struct pdf_document *document, struct pdf_node image);
uint64_t pdf_image_dimension(const struct pdf_document *document, struct pdf_node image, uint32_t key);
uint64_t pdf_image_row_size(const struct pdf_document *document, struct pdf_node image); /* 0 if unknown */
void pdf_check_image_data(struct pdf_decoder *decoder); /* and closes the decoder */

/* Of a colour space, or 0 if that is unknown. */
unsigned pdf_component_count(const struct pdf_document *document, struct pdf_node space);
unsigned pdf_family_component_count(uint32_t family);

/* inventory.c. These do nothing unless an inventory is being taken. */
void pdf_list_image(const struct pdf_document *document, struct pdf_node image);
void pdf_list_font(const struct pdf_document *document, struct pdf_node font);

/* linearization.c. */
void pdf_check_linearization(struct pdf_document *document);

/* metadata.c. */
void pdf_read_metadata(struct pdf_document *document);

/* features.c: what archivists look for, in any object. */
void pdf_describe_features(struct pdf_document *document);

/* payload.c, for --deep. */
void pdf_check_payload(struct pdf_document *document);

/* Whether the node is a stream whose data is in the file and can be decoded. */
static inline bool pdf_has_data(const struct pdf_document *document, struct pdf_node node)
{
    return pdf_is(node, IS_STREAM) && node.value->stream->state == STREAM_SOUND && !document->is_locked &&
           pdf_written(node.value, NAME_F)->type == PDF_NULL;
}

#endif
