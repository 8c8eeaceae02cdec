#include "scanner/remote/network.h"

#include "io/os/clock.h"

/* Fetches in a row. The second is more than are in flight by default, so one outage does not reach it. */
#define FAILURES_TO_STOP_RETRYING 8
#define SILENCES_TO_STOP_TRYING 24
#define UNTRIED_SECONDS 30.0

struct server_failures {
    unsigned count;
    unsigned silences;
    double untried_until;
};

void network_init(struct network *network, int64_t timeout, uint64_t rate)
{
    *network = (struct network){
        .timeout = timeout, .throttle.rate = rate, .failing.value_size = sizeof(struct server_failures)};
}

struct fetch_state *network_take(struct network *network)
{
    lock_acquire(&network->lock);
    if (!network->is_started) {
        curl_global_init(CURL_GLOBAL_DEFAULT);
        network->is_started = true;
    }
    struct fetch_state *state = network->idle;
    network->idle = state ? state->next : NULL;
    lock_release(&network->lock);
    if (!state) {
        state = must_allocate(sizeof *state);
        holding_init(&state->holding);
    }
    return state;
}

void network_give(struct network *network, struct fetch_state *state)
{
    transfer_drop(&state->pass);
    transfer_drop(&state->side);
    holding_clear(&state->holding);
    lock_acquire(&network->lock);
    state->next = network->idle;
    network->idle = state;
    lock_release(&network->lock);
}

enum health network_health(struct network *network, struct span server)
{
    lock_acquire(&network->lock);
    const struct server_failures *failures = map_find(&network->failing, server);
    enum health health = HEALTH_GOOD;
    if (failures && failures->count >= FAILURES_TO_STOP_RETRYING) {
        health = clock_seconds() < failures->untried_until ? HEALTH_SILENT : HEALTH_FAILING;
    }
    lock_release(&network->lock);
    return health;
}

void network_note(struct network *network, struct span server, enum health seen)
{
    lock_acquire(&network->lock);
    struct server_failures *failures =
        seen == HEALTH_GOOD ? map_find(&network->failing, server) : map_get(&network->failing, server);
    if (failures) {
        failures->count = seen == HEALTH_GOOD ? 0 : failures->count + 1;
        failures->silences = seen == HEALTH_SILENT ? failures->silences + 1 : 0;
        failures->untried_until =
            failures->silences >= SILENCES_TO_STOP_TRYING ? clock_seconds() + UNTRIED_SECONDS : 0;
    }
    lock_release(&network->lock);
}
