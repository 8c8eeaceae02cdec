/* What all the fetches of a run share: the settings, open connections, and what is known of each
 * server. It can be set up before a fork, as libcurl is first touched by network_take(). Connections last as
 * long as the process that made them. For any thread. */
#ifndef ASSAY_SCANNER_REMOTE_NETWORK_H
#define ASSAY_SCANNER_REMOTE_NETWORK_H

#include "io/base/map.h"
#include "io/os/thread.h"
#include "io/read/holding.h"
#include "scanner/remote/fault.h"
#include "scanner/remote/s3.h"
#include "scanner/remote/transfer.h"

/* All that one fetch needs, kept for the next. */
struct fetch_state {
    struct transfer pass;
    struct transfer side; /* for reads out of turn */
    struct holding holding;
    struct fetch_state *next;
};

struct network {
    struct s3_account account;
    int64_t timeout;
    struct throttle throttle;

    struct lock lock; /* for the rest */
    bool is_started;
    struct fetch_state *idle;
    struct map servers; /* of struct server_state */
};

/* It lasts as long as the process. Times are those of clock_seconds(). */
struct server_state {
    bool has_answered;
    double next_turn;     /* no request is sent before it */
    double paced_until;   /* so long, requests take turns */
    double untried_until; /* so long, it counts as down */
    struct fault outage;  /* why */
    struct buffer served; /* the URL of the last file that it served; secret */
    bool served_is_s3;
    char region[REGION_SIZE]; /* that it has asked for; or "" */
};

/* Leaves the account to the caller. */
void network_init(struct network *network, int64_t timeout, uint64_t rate);

struct fetch_state *network_take(struct network *network);
void network_give(struct network *network, struct fetch_state *state);

/* Takes the lock, which the caller holds until network_unlock(). */
struct server_state *network_lock_server(struct network *network, struct span server);
void network_unlock(struct network *network);

#endif
