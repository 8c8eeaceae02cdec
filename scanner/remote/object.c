#include "scanner/remote/object.h"

#include "io/base/numbers.h"
#include "io/os/clock.h"
#include "io/os/locale.h"
#include "io/os/temporary.h"
#include "parsers/core/file/rules.h"
#include "parsers/core/remote/rules.h"
#include "scanner/engine/outcomes.h"
#include "scanner/remote/checksum.h"
#include "scanner/remote/fetch.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <xxhash.h>

#define SMALL_OBJECT (4 * MIB)
#define QUICK_SECONDS 1.0
#define LONGEST_OF_UNKNOWN_LENGTH (64 * GIB)

/* An answer that brings this much before it breaks off has got somewhere. */
#define ADVANCE_SIZE (64 * KIB)

/* The wait for an answer is taken to be worth this many bytes. Once a parser's jumps have cost as much as the
 * whole object would, the object is held. */
#define COST_OF_A_REQUEST (256 * KIB)
#define FREE_JUMPS 64

#define HTTP_PRECONDITION_FAILED 412
#define HTTP_RANGE_NOT_SATISFIABLE 416

/* The bytes that a transfer has yet to give. */
struct body_cursor {
    struct transfer *transfer;
    uint64_t offset;
    uint64_t end;
};

struct object {
    struct origin origin;
    struct fetch fetch;
    struct response_head first; /* the answer that all others must agree with */
    double started;
    bool has_ranges;
    bool is_held;
    struct body_cursor pass;
    struct body_cursor side;
    uint64_t jumps;
    struct stored_checksum checksum;
};

struct file_status object_status(uint64_t size, time_t modified, struct span etag)
{
    if (span_starts_with(etag, SPAN("\""))) {
        etag = span_from(span_first(etag, etag.size - 1), 1);
    }
    long fraction = (long)(XXH3_64bits(etag.data, etag.size) % NANOSECONDS);
    return (struct file_status){
        .type = FILE_TYPE_REGULAR, .size = size, .modified = {modified, 0}, .changed = {modified, fraction}};
}

static bool has_validator(const struct response_head *head)
{
    return head->length != NO_LENGTH && (head->etag[0] || head->last_modified[0]);
}

static void note_change(struct object *object, const char *what)
{
    fault_set(&object->fetch.fault, &file_rules[FILE_CHANGED], "the object changed while it was read: %s",
              what);
}

static bool fields_differ(const char *left, const char *right)
{
    return left[0] && right[0] && strcmp(left, right) != 0;
}

/* `size` is what the answer gives for the whole object. */
static bool shows_change(struct object *object, const struct response_head *head, uint64_t size)
{
    const struct response_head *first = &object->first;
    if (size != first->length && size != NO_LENGTH && first->length != NO_LENGTH) {
        note_change(object, "it has another size");
    } else if (fields_differ(head->etag, first->etag)) {
        note_change(object, "it has another ETag");
    } else if (fields_differ(head->last_modified, first->last_modified)) {
        note_change(object, "it has another modification time");
    } else {
        return false;
    }
    return true;
}

/* Reads a number and the character that must follow it. */
static bool take_number(const char **text, char follower, uint64_t *number)
{
    char *end = NULL;
    bool is_digit = **text >= '0' && **text <= '9';
    *number = strtoull(*text, &end, 10);
    *text = end + 1;
    return is_digit && *end == follower && *number < INT64_MAX;
}

/* A range that is longer or shorter than was asked for will do, if it starts at the right byte. */
static bool accept_range(struct object *object, struct body_cursor *cursor, uint64_t offset)
{
    const struct response_head *head = &cursor->transfer->head;
    const char *text = head->content_range + strlen("bytes ");
    uint64_t first = 0;
    uint64_t last = 0;
    uint64_t size = NO_LENGTH;
    bool is_sound = strncasecmp(head->content_range, "bytes ", strlen("bytes ")) == 0 &&
                    take_number(&text, '-', &first) && take_number(&text, '/', &last) &&
                    (strcmp(text, "*") == 0 || take_number(&text, '\0', &size));
    if (is_sound && shows_change(object, head, size)) {
        return false;
    }
    if (!is_sound || first != offset || last < first || last >= object->first.length ||
        (head->length != NO_LENGTH && head->length != last - first + 1)) {
        return fault_set(&object->fetch.fault, &remote_rules[REMOTE_BAD_RESPONSE],
                         "asked for the bytes from %s, the server sent another range", GROUPED(offset));
    }
    cursor->offset = first;
    cursor->end = last + 1;
    return true;
}

static void add_range_headers(struct string_list *headers, const struct response_head *first, uint64_t offset,
                              uint64_t end)
{
    struct buffer line = {0};
    buffer_printf(&line, "Range: bytes=%" PRIu64 "-%" PRIu64, offset, end - 1);
    string_list_add(headers, buffer_span(&line));
    line.size = 0;
    /* If-Match never matches a weak tag (RFC 9110, 13.1.1). */
    if (first->etag[0] == '"') {
        buffer_printf(&line, "If-Match: %s", first->etag);
    } else if (first->last_modified[0]) {
        buffer_printf(&line, "If-Unmodified-Since: %s", first->last_modified);
    }
    if (line.size) {
        string_list_add(headers, buffer_span(&line));
    }
    buffer_free(&line);
}

static void close_cursor(struct body_cursor *cursor)
{
    transfer_drop(cursor->transfer);
    cursor->offset = 0;
    cursor->end = 0;
}

/* One try for more of the same object. If the server sends all of it instead, `has_ranges` is cleared. */
static bool reopen(struct object *object, struct body_cursor *cursor, uint64_t offset, uint64_t end)
{
    close_cursor(cursor);
    struct string_list headers = {0};
    if (object->has_ranges) {
        add_range_headers(&headers, &object->first, offset, end);
    }
    bool is_open = fetch_request(&object->fetch, cursor->transfer, object->has_ranges ? &headers : NULL);
    string_list_free(&headers);
    const struct response_head *head = &cursor->transfer->head;
    if (!is_open) {
        long status = object->fetch.fault.status;
        if (status == HTTP_PRECONDITION_FAILED || status == HTTP_RANGE_NOT_SATISFIABLE) {
            note_change(object, "the server no longer has that version");
        }
        return false;
    }
    if (head->status == HTTP_PARTIAL_CONTENT) {
        return accept_range(object, cursor, offset);
    }
    object->has_ranges = false;
    cursor->end = head->length;
    return !shows_change(object, head, head->length);
}

/* Empty, with a fault, if the answer has broken off. */
static struct span next_bytes(struct object *object, struct body_cursor *cursor, uint64_t most)
{
    struct span bytes = transfer_next(cursor->transfer, min_u64(most, cursor->end - cursor->offset));
    cursor->offset += bytes.size;
    if (bytes.size == 0) {
        cursor->end = cursor->offset;
        fault_of_transfer(&object->fetch.fault, cursor->transfer);
    }
    return bytes;
}

/* A file that is overwritten in place is served on without a sign, so a long read ends with a question. Only
 * a plain yes counts: an address may have expired meanwhile, or be good for one use. */
static bool is_still_the_same(struct object *object)
{
    uint64_t size = object->first.length;
    bool was_quick = size <= SMALL_OBJECT && clock_seconds() < object->started + QUICK_SECONDS;
    if (!was_quick && size && has_validator(&object->first)) {
        bool has_ranges = object->has_ranges;
        object->has_ranges = true;
        reopen(object, &object->pass, size - 1, size);
        close_cursor(&object->pass);
        object->has_ranges = has_ranges;
        if (object->fetch.fault.rule == &file_rules[FILE_CHANGED]) {
            return false;
        }
    }
    object->fetch.fault = (struct fault){0};
    return true;
}

/* Returns whether the object is now whole. If not, and with no fault, the server sent a short range. */
static bool hold_answer(struct object *object, struct body_cursor *cursor)
{
    struct holding *holding = &object->fetch.state->holding;
    uint64_t size = object->has_ranges ? object->first.length : cursor->end;
    if (cursor->offset == 0) {
        holding_clear(holding);
    }
    while (cursor->offset < cursor->end) {
        int error = holding_add(holding, next_bytes(object, cursor, MIB));
        if (error) {
            return fault_set(&object->fetch.fault, &file_rules[FILE_UNREADABLE],
                             "cannot hold the object in %s: %s", temporary_folder(), error_text(error));
        }
        if (size == NO_LENGTH && cursor->offset > LONGEST_OF_UNKNOWN_LENGTH) {
            return fault_set(&object->fetch.fault, &file_rules[FILE_LIMIT],
                             "the server gives no length, and has sent more than %s bytes",
                             GROUPED(LONGEST_OF_UNKNOWN_LENGTH));
        }
    }
    return size == NO_LENGTH ? cursor->transfer->result == CURLE_OK : cursor->offset == size;
}

/* Takes all of the object into the holding, starting with the answer that the cursor is at the start of. */
static bool hold(struct object *object, struct body_cursor *cursor)
{
    struct fetch *fetch = &object->fetch;
    uint64_t advanced = 0;
    for (bool is_open = true; !is_open || !hold_answer(object, cursor);) {
        uint64_t held = fetch->state->holding.origin.size;
        if (held >= advanced + ADVANCE_SIZE) {
            advanced = held;
            fetch_advance(fetch);
        }
        if (fetch->fault.rule && !fetch_retries(fetch)) {
            return false;
        }
        is_open = reopen(object, cursor, held, object->first.length);
    }
    object->is_held = !shows_change(object, &object->first, fetch->state->holding.origin.size);
    return object->is_held && is_still_the_same(object);
}

static bool read_held(struct object *object, uint8_t *buffer, size_t size, uint64_t offset)
{
    int error = holding_read(&object->fetch.state->holding, buffer, size, offset);
    if (error) {
        return fault_set(&object->fetch.fault, &file_rules[FILE_UNREADABLE],
                         "cannot read the object's temporary copy: %s", error_text(error));
    }
    return true;
}

/* A request, where one is needed, asks for all up to `request_end`. */
static bool read_range(struct object *object, struct body_cursor *cursor, uint8_t *buffer, size_t size,
                       uint64_t offset, uint64_t request_end)
{
    struct fetch *fetch = &object->fetch;
    for (size_t done = 0, advanced = 0; done < size;) {
        bool is_open = (cursor->offset == offset + done && cursor->offset < cursor->end) ||
                       reopen(object, cursor, offset + done, request_end);
        if (is_open && !object->has_ranges) {
            return hold(object, cursor) && read_held(object, buffer, size, offset);
        }
        struct span bytes = is_open ? next_bytes(object, cursor, size - done) : SPAN("");
        memcpy(buffer + done, bytes.data, bytes.size);
        done += bytes.size;
        if (done == size || done >= advanced + ADVANCE_SIZE) {
            advanced = done;
            fetch_advance(fetch);
        }
        if (bytes.size == 0) {
            close_cursor(&object->pass); /* The server may allow only one connection. */
            if (!fetch_retries(fetch)) {
                return false;
            }
        }
    }
    return true;
}

static bool read_out_of_turn(struct object *object, uint8_t *buffer, size_t size, uint64_t offset)
{
    if (++object->jumps <= FREE_JUMPS + object->origin.size / COST_OF_A_REQUEST) {
        return read_range(object, &object->side, buffer, size, offset, offset + size);
    }
    close_cursor(&object->pass);
    return hold(object, &object->pass) && read_held(object, buffer, size, offset);
}

static bool sum_up_held(struct object *object)
{
    uint64_t size = object->fetch.state->holding.origin.size;
    uint8_t piece[32 * KIB];
    for (uint64_t offset = 0; object->checksum.kind && offset < size; offset += sizeof piece) {
        size_t count = min_u64(sizeof piece, size - offset);
        if (!read_held(object, piece, count, offset)) {
            return false;
        }
        stored_checksum_feed(&object->checksum, span_of(piece, count));
    }
    return stored_checksum_matches(&object->checksum, &object->fetch.fault);
}

static int read_object(struct origin *origin, uint8_t *buffer, size_t size, uint64_t offset, bool is_in_turn)
{
    struct object *object = (struct object *)origin;
    bool is_read = false;
    if (object->fetch.fault.rule) {
        return EIO;
    }
    if (object->is_held) {
        is_read = read_held(object, buffer, size, offset);
    } else if (is_in_turn) {
        is_read = read_range(object, &object->pass, buffer, size, offset, origin->size) &&
                  (offset + size < origin->size || object->is_held || is_still_the_same(object));
    } else {
        is_read = read_out_of_turn(object, buffer, size, offset);
    }
    if (is_read && is_in_turn) {
        stored_checksum_feed(&object->checksum, span_of(buffer, size));
        is_read =
            offset + size < origin->size || stored_checksum_matches(&object->checksum, &object->fetch.fault);
    }
    return is_read ? 0 : EIO;
}

/* Returns what to inspect, or NULL. Ranges are of use only where a change between two requests would show. */
static struct origin *open_object(struct object *object)
{
    struct fetch_state *state = object->fetch.state;
    while (!fetch_request(&object->fetch, &state->pass, NULL)) {
        if (!fetch_retries(&object->fetch)) {
            return NULL;
        }
    }
    object->started = clock_seconds();
    object->first = state->pass.head;
    fetch_note_served(&object->fetch);
    stored_checksum_begin(&object->checksum, &object->first);
    object->has_ranges =
        strcasecmp(object->first.accept_ranges, "bytes") == 0 && has_validator(&object->first);
    object->pass = (struct body_cursor){&state->pass, 0, object->first.length};
    object->side = (struct body_cursor){&state->side, 0, 0};
    if (object->has_ranges && object->first.length > SMALL_OBJECT) {
        object->origin = (struct origin){.size = object->first.length, .read = read_object};
        return &object->origin;
    }
    return hold(object, &object->pass) && sum_up_held(object) ? &state->holding.origin : NULL;
}

static void describe(struct record *record, const struct response_head *head)
{
    time_t modified = head->last_modified[0] ? curl_getdate(head->last_modified, NULL) : -1;
    record->size = head->length == NO_LENGTH ? 0 : head->length;
    if (modified != -1) {
        struct file_status status = object_status(record->size, modified, span_of_string(head->etag));
        record_take_status(record, &status);
    }
}

struct fault object_inspect(struct network *network, struct span url, bool is_s3, struct inspector *inspector,
                            struct record *record, struct watch *watch)
{
    struct object object = {0};
    struct origin *origin =
        fetch_begin(&object.fetch, network, url, is_s3, &watch->steps) ? open_object(&object) : NULL;
    describe(record, &object.first);
    if (origin) {
        inspector_take(inspector, origin, record);
    }
    if (object.fetch.fault.rule) {
        inspector_fail(inspector, record, object.fetch.fault.rule, object.fetch.fault.message);
    }
    stored_checksum_free(&object.checksum);
    fetch_end(&object.fetch);
    return object.fetch.fault;
}
