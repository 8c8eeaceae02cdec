/* Tells lost disk sectors from the zeros that a coder writes.
 *
 * The arithmetic coder writes zeros for as long as it gets alternating bits in one context, as a test pattern
 * can give in its refinement passes; the bypass mode and the HT coder write an empty bit-plane as it is. But
 * no arithmetic codeword starts so, and no coder knows where the sectors lie. */
#ifndef ASSAY_PARSERS_SHARED_JPEG2000_ZEROS_H
#define ASSAY_PARSERS_SHARED_JPEG2000_ZEROS_H

#include "parsers/shared/jpeg2000/packet_header.h"

/* Moves to the next sector, aligned in the source, that lies in the reader and holds only zeros. */
bool jpeg2000_find_zero_sector(struct reader *reader);

/* Looks at the body of the packet whose header was read last, within its tile-part's data. Returns whether to
 * go on. */
bool jpeg2000_check_zeros(const struct packet_headers *headers, struct reader data, struct reader body);

/* Once all tiles have been read. */
void jpeg2000_report_lost_sectors(struct context *context, const struct zero_runs *runs);

#endif
