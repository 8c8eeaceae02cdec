/* Finds the markers in entropy-coded data, at the speed of memory. */
#ifndef ASSAY_PARSERS_FORMATS_JPEG_ENTROPY_H
#define ASSAY_PARSERS_FORMATS_JPEG_ENTROPY_H

#include "parsers/core/reader.h"

/* After 0xFF, T.81 stuffs a zero byte and JPEG-LS a zero bit: anything from these values up is a marker. */
#define LEAST_CODE 0x01
#define LEAST_LS_CODE 0x80

/* The index of the first 0xFF that is followed by `least_code` or more; or else that of the last byte, which
 * cannot be judged yet. `bytes` is not empty, and `least_code` is not 0. */
size_t jpeg_find_marker(struct span bytes, uint8_t least_code);

/* Moves to the next such 0xFF, or to the end if there is none. */
void jpeg_skip_to_marker(struct reader *reader, uint8_t least_code);

#endif
