/* Images in a coding that another module knows (ISO 32000-1, 7.4.6 to 7.4.9). */
#ifndef ASSAY_PARSERS_FORMATS_PDF_CODED_IMAGES_H
#define ASSAY_PARSERS_FORMATS_PDF_CODED_IMAGES_H

#include "parsers/formats/pdf/decoder.h"

#define PDF_FAX_HEADER_SIZE 134

/* Takes an open decoder that ends in a codec. */
void pdf_decode_coded_image(struct pdf_decoder *decoder);

/* fax.c. Writes the start of a TIFF file whose one strip is `data`, or returns false if TIFF has no such
 * coding. */
bool pdf_fax_header(const struct pdf_document *document, struct pdf_node image, struct span data,
                    uint8_t header[PDF_FAX_HEADER_SIZE]);

#endif
