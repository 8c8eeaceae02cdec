#include "report/compare/manifest/frames.h"

#include "io/base/escape.h"
#include "io/base/numbers.h"

#include <inttypes.h>

/* How many frames in a row may be dropped or added before those after them count as wrong. */
#define LONGEST_GAP 1024

/* Frames from `next` on. */
struct frame_cursor {
    uint32_t number; /* of the stream or track */
    const struct frame *frames;
    size_t next;
    size_t count;
};

void sequences_add(struct sequences *sequences, uint32_t number, struct frame frame)
{
    sequences->by_number.value_size = sizeof(struct buffer);
    buffer_append(map_get(&sequences->by_number, span_of(&number, sizeof number)),
                  span_of(&frame, sizeof frame));
}

void frames_add_decoded(struct frame_check *check, uint32_t track, uint64_t number, struct frame frame)
{
    const struct buffer *frames = map_find(&check->decoded.by_number, span_of(&track, sizeof track));
    if (!frames || number >= frames->size / sizeof frame) {
        sequences_add(&check->decoded, track, frame);
    } else if (map_find(&check->listed_digests, span_of(frame.md5, sizeof frame.md5))) {
        ((struct frame *)frames->data)[number] = frame;
    }
}

/* Moves the cursor to the sequence with the next number, or with none to the first. Returns false at the end.
 */
static bool next_sequence(const struct sequences *sequences, struct frame_cursor *cursor)
{
    struct frame_cursor best = {0};
    for (size_t index = 0; index < sequences->by_number.count; index++) {
        uint32_t number = 0;
        memcpy(&number, map_key_at(&sequences->by_number, index).data, sizeof number);
        const struct buffer *frames = map_value_at(&sequences->by_number, index);
        if ((!cursor->frames || number > cursor->number) && (!best.frames || number < best.number)) {
            best = (struct frame_cursor){number, (const struct frame *)frames->data, 0,
                                         frames->size / sizeof(struct frame)};
        }
    }
    *cursor = best.frames ? best : *cursor;
    return best.frames != NULL;
}

static size_t left_in(const struct frame_cursor *cursor)
{
    return cursor->count - cursor->next;
}

static bool are_same(const struct frame *left, const struct frame *right)
{
    return left->size && left->size == right->size && memcmp(left->md5, right->md5, sizeof left->md5) == 0;
}

/* How many of the longer side's next frames the other side lacks; 0 if that is not what differs. */
static size_t gap_in(const struct frame_cursor *longer, const struct frame_cursor *other)
{
    size_t surplus = left_in(longer) - min_u64(left_in(longer), left_in(other));
    if (left_in(other) == 0) {
        return surplus;
    }
    for (size_t gap = 1; gap <= min_u64(surplus, LONGEST_GAP); gap++) {
        if (are_same(&longer->frames[longer->next + gap], &other->frames[other->next])) {
            return gap;
        }
    }
    return 0;
}

static void describe(struct buffer *message, const struct frame *listed, const struct frame *decoded)
{
    if (!decoded || !listed) {
        buffer_add_string(message,
                          listed ? "is listed, but not in the video" : "is in the video, but not listed");
    } else if (decoded->size == 0) {
        buffer_add_string(message, "could not be decoded");
    } else if (decoded->size != listed->size) {
        buffer_printf(message,
                      "has %s bytes, not %s; the list may be of another pixel format or picture size",
                      GROUPED(decoded->size), GROUPED(listed->size));
    } else {
        buffer_add_string(message, "decodes to another picture than the listed one");
    }
}

/* Reports the next frame of one side or of both, and moves past it. Only a missing frame is numbered as
 * listed. */
static void report(struct frame_check *check, enum result_kind kind, struct frame_cursor *stream,
                   struct frame_cursor *track)
{
    struct result result = {kind, .path = span_of_string(check->video), .algorithm = "md5", .has_frame = true,
                            .frame = kind == RESULT_MISSING_FRAME ? stream->next : track->next};
    const struct frame *listed = kind == RESULT_EXTRA_FRAME ? NULL : &stream->frames[stream->next++];
    const struct frame *decoded = kind == RESULT_MISSING_FRAME ? NULL : &track->frames[track->next++];
    struct buffer expected = {0};
    struct buffer actual = {0};
    struct buffer message = {0};
    if (listed) {
        escape_as_hex(&expected, span_of(listed->md5, sizeof listed->md5));
        result.manifest = check->manifest;
        result.line = listed->line;
    }
    if (decoded && decoded->size) {
        escape_as_hex(&actual, span_of(decoded->md5, sizeof decoded->md5));
    }
    result.expected = buffer_string(&expected);
    result.actual = buffer_string(&actual);
    describe(&message, listed, decoded);
    results_add(check->results, result, "frame %" PRIu64 " of track %" PRIu32 " %s", result.frame,
                track->number, buffer_string(&message));
    buffer_free(&expected);
    buffer_free(&actual);
    buffer_free(&message);
}

static void compare_sequences(struct frame_check *check, struct frame_cursor *stream,
                              struct frame_cursor *track)
{
    while (left_in(stream) || left_in(track)) {
        if (left_in(stream) && left_in(track) &&
            are_same(&stream->frames[stream->next], &track->frames[track->next])) {
            stream->next++;
            track->next++;
            check->matched_count++;
            continue;
        }
        size_t missing = gap_in(stream, track);
        size_t extra = gap_in(track, stream);
        enum result_kind kind = RESULT_WRONG_FRAME;
        if (missing) {
            kind = RESULT_MISSING_FRAME;
        } else if (extra) {
            kind = RESULT_EXTRA_FRAME;
        }
        for (size_t count = max_u64(missing + extra, 1); count; count--) {
            report(check, kind, stream, track);
        }
    }
}

void frames_compare(struct frame_check *check)
{
    struct result unverified = {RESULT_UNVERIFIED, .path = span_of_string(check->video)};
    struct frame_cursor stream = {0};
    struct frame_cursor track = {0};
    while (next_sequence(&check->listed, &stream)) {
        if (next_sequence(&check->decoded, &track)) {
            compare_sequences(check, &stream, &track);
        } else {
            results_add(check->results, unverified,
                        "the %s frames of stream %" PRIu32
                        " were not compared, as no FFV1 track was decoded for it",
                        GROUPED(stream.count), stream.number);
        }
    }
    while (next_sequence(&check->decoded, &track)) {
        results_add(check->results, unverified,
                    "the %s frames of track %" PRIu32 " were not compared, as the list has no stream for it",
                    GROUPED(track.count), track.number);
    }
    if (check->track_count > max_u64(check->decoded.by_number.count, check->listed.by_number.count)) {
        results_add(check->results, unverified,
                    "only %zu of its %zu video tracks could be decoded and compared",
                    check->decoded.by_number.count, check->track_count);
    }
}

static void sequences_free(struct sequences *sequences)
{
    for (size_t index = 0; index < sequences->by_number.count; index++) {
        buffer_free(map_value_at(&sequences->by_number, index));
    }
    map_clear(&sequences->by_number);
}

void frames_free(struct frame_check *check)
{
    sequences_free(&check->listed);
    map_clear(&check->listed_digests);
    sequences_free(&check->decoded);
    buffer_free(&check->error);
}
