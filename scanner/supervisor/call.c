#include "scanner/supervisor/call.h"

#include "io/os/process.h"
#include "scanner/supervisor/child.h"

#include <stdlib.h>

struct running_call {
    const struct supervised_call *call;
    struct watch *watch;
};

static int work(void *self, struct outbox *outbox)
{
    const struct running_call *running = self;
    watch_enter(running->watch, 0, WATCH_EXAMINING);
    bool is_done = running->call->work(running->call->self, outbox, running->watch);
    return is_done ? EXIT_SUCCESS : EXIT_CHILD_GAVE_UP;
}

static bool receive(void *self, struct message *message)
{
    const struct running_call *running = self;
    if (message->kind != MESSAGE_BYTES) {
        return false;
    }
    running->call->receive(running->call->self, message_body(message));
    return true;
}

bool supervisor_call(struct supervised_call *call)
{
    struct running_call running = {call, process_shared_memory(sizeof(struct watch))};
    struct supervised_child child = {
        .self = &running,
        .work = work,
        .receive = receive,
        .messages = call->messages,
        .mode = OUTBOX_AT_ONCE,
        .watches = running.watch,
        .watch_count = 1,
        .timeout = call->timeout,
        .signals = -1,
        .private_descriptor = -1,
    };
    enum child_ending ending = child_run(&child);
    call->fatal.rule = NULL;
    if (ending == CHILD_CRASHED || ending == CHILD_STALLED) {
        call->fatal = child_finding(&child, ending, WATCH_EXAMINING);
    }
    process_shared_memory_free(running.watch, sizeof(struct watch));
    return ending != CHILD_STOPPED;
}

void call_send(struct outbox *outbox, struct span start, struct span rest)
{
    outbox_send(outbox, MESSAGE_BYTES, start, rest);
}
