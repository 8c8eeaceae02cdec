/* Packet headers (B.10): which code-blocks add how many bytes to a packet. */
#ifndef ASSAY_PARSERS_SHARED_JPEG2000_PACKET_HEADER_H
#define ASSAY_PARSERS_SHARED_JPEG2000_PACKET_HEADER_H

#include "parsers/shared/jpeg2000/tile.h"

enum contribution_kind {
    CONTRIBUTION_LATER,
    CONTRIBUTION_FIRST,         /* it starts a code-block's arithmetic codeword */
    CONTRIBUTION_FIRST_CLEANUP, /* it is an HT code-block's first cleanup segment */
    CONTRIBUTION_LATER_HT,
};

/* Bytes of one codeword segment in one packet. */
struct contribution {
    uint32_t size;
    enum contribution_kind kind;
};

/* What a tile's packet headers have said so far. Starts as zeros, but for `tile`. */
struct packet_headers {
    struct tile *tile;
    struct header_cell *cells; /* the state of all precincts */
    size_t cell_count;
    size_t cell_capacity;
    struct contribution *contributions; /* of the last packet, empty ones apart */
    size_t contribution_count;
    size_t contribution_capacity;
    const char *fault; /* what is wrong with the last header, or NULL */
};

/* Reads one header. On failure `fault` or the tile's `obstacle` says why, unless the context has stopped. */
bool jpeg2000_read_packet_header(struct packet_headers *headers, struct precinct *precinct,
                                 struct reader *bytes);

void jpeg2000_release_packet_headers(struct packet_headers *headers);

#endif
