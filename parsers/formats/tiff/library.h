/* libtiff, opened on one image. It is shown a directory of only the fields that decoding needs, so it neither
 * loads metadata of any size nor spends time on undoing a predictor. This header keeps its names, which clash
 * with ours, out of the other files. */
#ifndef ASSAY_PARSERS_FORMATS_TIFF_LIBRARY_H
#define ASSAY_PARSERS_FORMATS_TIFF_LIBRARY_H

#include "parsers/formats/tiff/verdict.h"
#include "parsers/shared/ifd/ifd.h"

/* libtiff holds a strip's or a tile's coded bytes whole. Neither they nor its output may pass this. */
#define TIFF_BUFFER_LIMIT (48 * MIB)

struct tiff_library;

bool tiff_library_decodes(uint64_t compression);

/* NULL, with the reason in `verdict`, if libtiff will not take the image. */
struct tiff_library *tiff_library_open(const struct ifd *ifd, struct tiff_verdict *verdict);

/* Decodes a strip or a tile at once. */
void tiff_library_decode(struct tiff_library *library, uint32_t index, struct tiff_verdict *verdict);

/* Decodes a strip through a buffer of one row. */
void tiff_library_decode_rows(struct tiff_library *library, uint16_t plane, uint32_t first_row, uint32_t rows,
                              struct tiff_verdict *verdict);

/* NULL is allowed. */
void tiff_library_close(struct tiff_library *library);

#endif
