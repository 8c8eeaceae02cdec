#include "scanner/supervisor/outbox.h"

#include "io/os/clock.h"
#include "io/os/pipe.h"
#include "io/os/process.h"
#include "io/os/thread.h"

#include <stdlib.h>

/* Messages are written once they have the first size, or by the thread after that time; workers wait at the
 * second size. */
#define WRITING_SIZE (256 * KIB)
#define WAKING_SECONDS 0.1
#define BLOCK_SIZE (8 * MIB)

struct outbox {
    int pipe;
    enum outbox_mode mode;
    struct messages *forwarded; /* or NULL */
    struct thread thread;
    struct lock lock;
    struct condition_variable has_messages;
    struct condition_variable has_room;
    struct buffer filling;
    bool is_finishing;
};

static void write_block(const struct outbox *outbox, struct buffer *block)
{
    if (!pipe_write(outbox->pipe, buffer_span(block))) {
        process_exit(EXIT_FAILURE);
    }
    block->size = 0;
}

/* Takes the lock, and makes room for the body. */
static struct message *begin_message(struct outbox *outbox, struct message head)
{
    lock_acquire(&outbox->lock);
    while (outbox->filling.size >= BLOCK_SIZE) {
        condition_wait(&outbox->has_room, &outbox->lock);
    }
    struct message *message = (struct message *)buffer_extend(&outbox->filling, message_size(head.body_size));
    *message = head;
    return message;
}

static void end_message(struct outbox *outbox, const struct message *message)
{
    size_t size_before = (size_t)((const uint8_t *)message - outbox->filling.data);
    bool has_filled = size_before < WRITING_SIZE && outbox->filling.size >= WRITING_SIZE;
    if (outbox->mode == OUTBOX_AT_ONCE || (outbox->mode == OUTBOX_BUFFERED && has_filled)) {
        write_block(outbox, &outbox->filling);
    }
    lock_release(&outbox->lock);
    if (has_filled) {
        condition_wake_one(&outbox->has_messages);
    }
}

void outbox_send_result(struct outbox *outbox, struct path_key key, int64_t number,
                        const struct record *record)
{
    struct message head = {.kind = MESSAGE_NOTE, .key = key, .number = number};
    if (record) {
        head.kind = MESSAGE_RECORD;
        head.body_size = message_record_size(record);
    }
    struct message *message = begin_message(outbox, head);
    if (record) {
        message_put_record(message, record);
    }
    end_message(outbox, message);
}

void outbox_send(struct outbox *outbox, enum message_kind kind, struct span start, struct span rest)
{
    struct message *message =
        begin_message(outbox, (struct message){.body_size = start.size + rest.size, .kind = kind});
    uint8_t *body = (uint8_t *)(message + 1);
    if (start.size) {
        memcpy(body, start.data, start.size);
    }
    if (rest.size) {
        memcpy(body + start.size, rest.data, rest.size);
    }
    end_message(outbox, message);
}

static void send_text(struct outbox *outbox, enum message_kind kind, const char *text)
{
    outbox_send(outbox, kind, span_of(text, strlen(text) + 1), SPAN(""));
}

static void send_warning(void *outbox, const char *text)
{
    send_text(outbox, MESSAGE_WARNING, text);
}

void outbox_forward(struct outbox *outbox, struct messages *messages)
{
    messages_free(messages);
    *messages = (struct messages){.self = outbox, .warn = send_warning};
    outbox->forwarded = messages;
}

/* Trades an empty block for the one that was being filled. Returns whether that is the last. */
static bool exchange(struct outbox *outbox, struct buffer *block)
{
    double deadline = clock_seconds() + WAKING_SECONDS;
    lock_acquire(&outbox->lock);
    while (outbox->filling.size < WRITING_SIZE && !outbox->is_finishing &&
           condition_wait_until(&outbox->has_messages, &outbox->lock, deadline)) {
    }
    struct buffer filled = outbox->filling;
    outbox->filling = *block;
    *block = filled;
    bool is_last = outbox->is_finishing;
    condition_wake_all(&outbox->has_room);
    lock_release(&outbox->lock);
    return is_last;
}

static void *send_blocks(void *argument)
{
    struct outbox *outbox = argument;
    struct buffer block = {0};
    buffer_grow(&block, BLOCK_SIZE);
    for (bool is_last = false; !is_last;) {
        is_last = exchange(outbox, &block);
        write_block(outbox, &block);
    }
    buffer_free(&block);
    return NULL;
}

static void destroy(struct outbox *outbox)
{
    buffer_free(&outbox->filling);
    free(outbox);
}

struct outbox *outbox_start(int pipe, enum outbox_mode mode)
{
    struct outbox *outbox = must_allocate(sizeof *outbox);
    outbox->pipe = pipe;
    outbox->mode = mode;
    if (mode != OUTBOX_QUEUED) {
        return outbox;
    }
    buffer_grow(&outbox->filling, BLOCK_SIZE);
    if (thread_start(&outbox->thread, send_blocks, outbox) != 0) {
        destroy(outbox);
        return NULL;
    }
    return outbox;
}

void outbox_finish(struct outbox *outbox)
{
    for (size_t index = 0; outbox->forwarded && index < outbox->forwarded->errors.count; index++) {
        send_text(outbox, MESSAGE_ERROR, outbox->forwarded->errors.items[index]);
    }
    if (outbox->mode == OUTBOX_QUEUED) {
        lock_acquire(&outbox->lock);
        outbox->is_finishing = true;
        condition_wake_one(&outbox->has_messages);
        lock_release(&outbox->lock);
        thread_join(&outbox->thread);
    } else {
        write_block(outbox, &outbox->filling);
    }
    destroy(outbox);
}
