/* All the requests for one URL: their credentials, the redirects that they follow, and how often they are
 * tried. One thread owns a fetch. */
#ifndef ASSAY_SCANNER_REMOTE_FETCH_H
#define ASSAY_SCANNER_REMOTE_FETCH_H

#include "scanner/remote/fault.h"
#include "scanner/remote/network.h"

struct fetch {
    struct fetch_state *state;
    struct fault fault; /* of the last request; the caller may set one too */

    struct network *network;
    struct transfer_terms terms;
    struct address given;
    bool is_s3;
    struct buffer server;
    struct buffer location; /* where the redirects have led */
    bool has_moved;
    bool has_left;            /* the given server, after which no credentials are sent */
    char region[REGION_SIZE]; /* of S3, for which requests are signed */
    unsigned tries;           /* that have failed since it last advanced */
    bool saw_server_work;
    double failing_since;
};

/* `url` is a sound address of HTTP or FTP, and outlives the fetch. `steps` is raised in every wait. Returns
 * false, with a fault, if the server is not worth trying. End the fetch in either case. */
bool fetch_begin(struct fetch *fetch, struct network *network, struct span url, bool is_s3,
                 atomic_uint_fast64_t *steps);
void fetch_end(struct fetch *fetch);

/* One try, on a transfer of its state, with more header lines or NULL. Returns whether the answer is a 200,
 * or with `headers` a 206; its body is then for the caller to read. */
bool fetch_request(struct fetch *fetch, struct transfer *transfer, const struct string_list *headers);

/* Receives all of a body of at most `limit` bytes, in as many tries as it takes; or leaves a fault. */
void fetch_whole(struct fetch *fetch, struct buffer *body, size_t limit);

/* Says that the server has served this file, which can later show whether the server still works. */
void fetch_note_served(struct fetch *fetch);

/* After a fault: waits and returns true if it is worth another try. If not, the fault says whether it is an
 * outage. */
bool fetch_retries(struct fetch *fetch);

/* Says that the fetch has got somewhere, so that the tries count from nothing again. */
void fetch_advance(struct fetch *fetch);

#endif
