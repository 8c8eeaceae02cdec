/* What crosses the pipe from a child to its supervisor: a head, and a body whose form depends on the kind.
 * Nothing in it points into the child's memory. */
#ifndef ASSAY_SCANNER_SUPERVISOR_MESSAGE_H
#define ASSAY_SCANNER_SUPERVISOR_MESSAGE_H

#include "io/base/map.h"
#include "parsers/core/module.h"
#include "report/record/path_key.h"
#include "report/record/record.h"

enum message_kind {
    MESSAGE_RECORD,  /* `number` is its target */
    MESSAGE_NOTE,    /* `number` is the note */
    MESSAGE_PART,    /* of an outline: a struct part_place, and the name with its final zero */
    MESSAGE_FRAME,   /* a struct decoded_frame */
    MESSAGE_BYTES,   /* of a supervised call */
    MESSAGE_WARNING, /* these two hold text with its final zero */
    MESSAGE_ERROR,
};

struct message {
    size_t body_size; /* without the padding that aligns the next message */
    enum message_kind kind;
    struct path_key key; /* of a record's or a note's file */
    int64_t number;
};

struct part_place {
    uint64_t offset;
    uint64_t size;
};

/* Finds rules by their ids, and remembers them. Set `loaded` (parsers/identify/registry.h), and zero the
 * rest. */
struct rule_index {
    const struct module *const *loaded;
    struct map found;
};

/* With the head and the padding. */
size_t message_size(size_t body_size);

static inline struct span message_body(const struct message *message)
{
    return span_of(message + 1, message->body_size);
}

size_t message_record_size(const struct record *record);

/* Fills the body, which has message_record_size() bytes. */
void message_put_record(struct message *message, const struct record *record);

/* The record, made usable where it now lies; call it once. NULL if it names a rule that there is not. */
struct record *message_take_record(struct message *message, struct rule_index *rules);

void rule_index_free(struct rule_index *rules);

#endif
