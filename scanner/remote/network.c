#include "scanner/remote/network.h"

#include "io/os/clock.h"

/* Fetches in a row. The second is more than are in flight by default, so one outage does not reach it. */
#define FAILURES_TO_STOP_RETRYING 8
#define SILENCES_TO_STOP_TRYING 24
#define UNTRIED_SECONDS 30.0

struct streak {
    unsigned failures;
    unsigned silences;
    double untried_until;
};

void network_init(struct network *network, int64_t timeout, uint64_t rate)
{
    *network = (struct network){
        .timeout = timeout, .throttle.rate = rate, .failing.value_size = sizeof(struct streak)};
}

struct line *network_take(struct network *network)
{
    lock_acquire(&network->lock);
    if (!network->is_started) {
        curl_global_init(CURL_GLOBAL_DEFAULT);
        network->is_started = true;
    }
    struct line *line = network->idle;
    network->idle = line ? line->next : NULL;
    lock_release(&network->lock);
    if (!line) {
        line = must_allocate(sizeof *line);
        holding_init(&line->holding);
    }
    return line;
}

void network_give(struct network *network, struct line *line)
{
    transfer_drop(&line->pass);
    transfer_drop(&line->side);
    holding_clear(&line->holding);
    lock_acquire(&network->lock);
    line->next = network->idle;
    network->idle = line;
    lock_release(&network->lock);
}

enum health network_health(struct network *network, struct span server)
{
    lock_acquire(&network->lock);
    const struct streak *streak = map_find(&network->failing, server);
    enum health health = HEALTH_GOOD;
    if (streak && streak->failures >= FAILURES_TO_STOP_RETRYING) {
        health = clock_seconds() < streak->untried_until ? HEALTH_SILENT : HEALTH_FAILING;
    }
    lock_release(&network->lock);
    return health;
}

void network_note(struct network *network, struct span server, enum health seen)
{
    lock_acquire(&network->lock);
    struct streak *streak =
        seen == HEALTH_GOOD ? map_find(&network->failing, server) : map_get(&network->failing, server);
    if (streak) {
        streak->failures = seen == HEALTH_GOOD ? 0 : streak->failures + 1;
        streak->silences = seen == HEALTH_SILENT ? streak->silences + 1 : 0;
        streak->untried_until =
            streak->silences >= SILENCES_TO_STOP_TRYING ? clock_seconds() + UNTRIED_SECONDS : 0;
    }
    lock_release(&network->lock);
}
