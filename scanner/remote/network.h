/* What all the fetches of a run share: the settings, open connections, and what is known of servers that
 * fail. It can be set up before a fork, as libcurl is first touched by network_take(). Connections last as
 * long as the process that made them. For any thread. */
#ifndef ASSAY_SCANNER_REMOTE_NETWORK_H
#define ASSAY_SCANNER_REMOTE_NETWORK_H

#include "io/base/map.h"
#include "io/os/thread.h"
#include "io/read/holding.h"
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
    struct map failing; /* by server */
};

enum health {
    HEALTH_GOOD,
    HEALTH_FAILING, /* file after file has used up its tries, so one each will do */
    HEALTH_SILENT   /* and each try is a long wait, so there is none for a while */
};

/* Leaves the account to the caller. */
void network_init(struct network *network, int64_t timeout, uint64_t rate);

struct fetch_state *network_take(struct network *network);
void network_give(struct network *network, struct fetch_state *state);

enum health network_health(struct network *network, struct span server);

/* Tells how a fetch ended: with an answer of any kind, with failures, or with silence. */
void network_note(struct network *network, struct span server, enum health seen);

#endif
