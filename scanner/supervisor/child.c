#include "scanner/supervisor/child.h"

#include "io/os/clock.h"
#include "io/os/pipe.h"
#include "io/os/process.h"
#include "io/os/signals.h"
#include "parsers/core/file/rules.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define TICK_MILLISECONDS 200
#define TICK_SECONDS (TICK_MILLISECONDS / 1000.0)
#define QUEUED_PIPE_SIZE MIB
#define QUEUED_READ_SIZE (256 * KIB)
#define READ_SIZE (16 * KIB)

struct stall_clock {
    uint64_t steps;
    double seconds;
};

struct connection {
    struct supervised_child *child;
    struct pipe pipe;
    int process;
    struct buffer inbox;
    struct stall_clock *clocks; /* one for each watch */
};

static int run_in_child(void *argument)
{
    const struct connection *connection = argument;
    const struct supervised_child *child = connection->child;
    pipe_close(connection->pipe.reading_end);
    struct outbox *outbox = outbox_start(connection->pipe.writing_end, child->mode);
    if (!outbox) {
        return EXIT_FAILURE;
    }
    outbox_forward(outbox, child->messages);
    int status = child->work(child->self, outbox);
    outbox_finish(outbox);
    return status;
}

static bool take_message(const struct supervised_child *child, struct message *message)
{
    const char *text = (const char *)message_body(message).data;
    switch (message->kind) {
    case MESSAGE_WARNING:
        messages_warn(child->messages, "%s", text);
        return true;
    case MESSAGE_ERROR:
        messages_fail(child->messages, "%s", text);
        return true;
    default:
        return child->receive(child->self, message);
    }
}

static enum child_ending wait_for_ending(struct connection *connection)
{
    struct process_ending ending = process_wait(connection->process);
    connection->process = 0;
    if (!ending.signal && ending.status == EXIT_SUCCESS) {
        return CHILD_FINISHED;
    }
    if (!ending.signal && ending.status == EXIT_CHILD_GAVE_UP) {
        return CHILD_STOPPED;
    }
    struct buffer cause = {0};
    process_ending_describe(&cause, ending);
    snprintf(connection->child->cause, sizeof connection->child->cause, "%s", buffer_string(&cause));
    buffer_free(&cause);
    return CHILD_CRASHED;
}

/* What a dying child has left half written is dropped. */
static enum child_ending receive(struct connection *connection)
{
    struct supervised_child *child = connection->child;
    struct buffer *inbox = &connection->inbox;
    size_t room = child->mode == OUTBOX_QUEUED ? QUEUED_READ_SIZE : READ_SIZE;
    size_t count = pipe_read(connection->pipe.reading_end, buffer_extend(inbox, room), room);
    if (count == 0) {
        return wait_for_ending(connection);
    }
    size_t size = inbox->size - room + count;
    size_t taken = 0;
    while (size - taken >= sizeof(struct message)) {
        struct message *message = (struct message *)(inbox->data + taken);
        if (message->body_size > size || message_size(message->body_size) > size - taken) {
            break;
        }
        if (!take_message(child, message)) {
            snprintf(child->cause, sizeof child->cause, "a garbled message");
            return CHILD_CRASHED;
        }
        taken += message_size(message->body_size);
    }
    if (taken) {
        memmove(inbox->data, inbox->data + taken, size - taken);
    }
    inbox->size = size - taken;
    return CHILD_RUNNING;
}

bool child_is_in_phase(const struct watch *watch, enum watch_phase least)
{
    for (size_t slot = 0; slot < COUNT_OF(watch->slots); slot++) {
        if (watch->slots[slot].phase >= (int)least) {
            return true;
        }
    }
    return false;
}

/* `waited` counts only time in which we were ready to receive, so that a worker is not blamed for waiting on
 * us. */
static enum child_ending tick(struct connection *connection, double waited)
{
    struct supervised_child *child = connection->child;
    if (child->tick && !child->tick(child->self)) {
        return CHILD_STOPPED;
    }
    for (unsigned index = 0; index < child->watch_count && child->timeout; index++) {
        const struct watch *watch = &child->watches[index];
        struct stall_clock *clock = &connection->clocks[index];
        uint64_t steps = watch->steps + watch->bytes_read;
        bool is_stuck = steps == clock->steps && child_is_in_phase(watch, WATCH_READING);
        clock->seconds = is_stuck ? clock->seconds + waited : 0;
        clock->steps = steps;
        if (clock->seconds >= (double)child->timeout) {
            child->stalled_watch = index;
            return CHILD_STALLED;
        }
    }
    return CHILD_RUNNING;
}

static enum child_ending watch_child(struct connection *connection)
{
    struct supervised_child *child = connection->child;
    enum child_ending ending = CHILD_RUNNING;
    double ticked_at = clock_seconds();
    double waited = 0;
    while (ending == CHILD_RUNNING) {
        double before = clock_seconds();
        struct pipe_readiness ready =
            pipe_wait(connection->pipe.reading_end, child->signals, TICK_MILLISECONDS);
        double now = clock_seconds();
        waited += fmin(now - before, TICK_SECONDS); /* Any more, and the whole job was suspended. */
        child->signal = ready.has_signal ? signals_take(child->signals) : 0;
        if (child->signal) {
            return CHILD_STOPPED;
        }
        if (ready.is_pipe_ready) {
            ending = receive(connection);
        }
        if (ending == CHILD_RUNNING && now >= ticked_at + TICK_SECONDS) {
            ending = tick(connection, waited);
            ticked_at = now;
            waited = 0;
        }
    }
    return ending;
}

enum child_ending child_run(struct supervised_child *child)
{
    struct connection connection = {.child = child};
    int error = pipe_open(&connection.pipe, child->mode == OUTBOX_QUEUED ? QUEUED_PIPE_SIZE : 0);
    if (error) {
        messages_fail(child->messages, "cannot make a pipe: %s", strerror(error));
        return CHILD_STOPPED;
    }
    error = process_start(&connection.process, run_in_child, &connection, child->private_descriptor);
    pipe_close(connection.pipe.writing_end);
    enum child_ending ending = CHILD_STOPPED;
    if (error) {
        messages_fail(child->messages, "cannot start a process: %s", strerror(error));
    } else {
        connection.clocks = must_allocate(child->watch_count * sizeof(struct stall_clock));
        ending = watch_child(&connection);
    }
    if (connection.process) {
        process_kill(connection.process);
    }
    pipe_close(connection.pipe.reading_end);
    buffer_free(&connection.inbox);
    free(connection.clocks);
    return ending;
}

struct fatal_file child_finding(const struct supervised_child *child, enum child_ending ending,
                                enum watch_phase phase)
{
    static const char *const actions[] = {[WATCH_READING] = "reading the file",
                                          [WATCH_EXAMINING] = "checking the file",
                                          [WATCH_LISTING] = "listing the directory"};
    struct fatal_file finding = {.rule = &file_rules[ending == CHILD_STALLED ? FILE_TIMEOUT : FILE_CRASHED]};
    if (ending == CHILD_STALLED) {
        snprintf(finding.message, sizeof finding.message, "%s made no progress for %s s", actions[phase],
                 GROUPED((uint64_t)child->timeout));
    } else {
        snprintf(finding.message, sizeof finding.message, "%s ended the process with %s", actions[phase],
                 child->cause);
    }
    return finding;
}
