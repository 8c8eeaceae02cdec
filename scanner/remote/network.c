#include "scanner/remote/network.h"

void network_init(struct network *network, int64_t timeout, uint64_t rate)
{
    *network = (struct network){
        .timeout = timeout, .throttle.rate = rate, .servers.value_size = sizeof(struct server_state)};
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

struct server_state *network_lock_server(struct network *network, struct span server)
{
    lock_acquire(&network->lock);
    return map_get(&network->servers, server);
}

void network_unlock(struct network *network)
{
    lock_release(&network->lock);
}
