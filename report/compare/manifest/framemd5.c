/* FFmpeg's framemd5: a header of "#name N: value" lines, then "stream, dts, pts, duration, size, digest". */
#include "io/base/numbers.h"
#include "io/base/unicode.h"
#include "report/compare/manifest/fields.h"
#include "report/compare/manifest/frames.h"

#define STREAM_LIMIT 1024
#define TIME_FIELDS 3

enum stream_kind {
    STREAM_UNSTATED,
    STREAM_VIDEO,
    STREAM_OTHER
};

struct framemd5_reading {
    struct frame_check *check;
    uint64_t line;
    uint8_t kinds[STREAM_LIMIT];
    uint64_t passed_over[STREAM_LIMIT];
};

static bool is_stream(struct span text, uint64_t *stream)
{
    return field_number(field_trim(text), stream) && *stream < STREAM_LIMIT;
}

static void read_header(struct framemd5_reading *reading, struct span line)
{
    struct span name = field_split(&line, ':');
    struct span value = field_trim(line);
    struct span word = field_split_word(&name);
    uint64_t stream = 0;
    if (span_equals(word, SPAN("#hash")) && !span_equals_any_case(value, SPAN("MD5"))) {
        buffer_printf(&reading->check->error, "its digests are %.*s, and only MD5 can be compared",
                      QUOTED(value));
    } else if (span_equals(word, SPAN("#media_type")) && is_stream(name, &stream)) {
        reading->kinds[stream] = span_equals(value, SPAN("video")) ? STREAM_VIDEO : STREAM_OTHER;
    } else if (span_equals(word, SPAN("#codec_id")) && is_stream(name, &stream) &&
               reading->kinds[stream] == STREAM_VIDEO && !span_equals(value, SPAN("rawvideo"))) {
        buffer_printf(&reading->check->error,
                      "it lists %.*s packets, not decoded frames; make it without -c copy", QUOTED(value));
    }
}

static void read_frame(struct framemd5_reading *reading, struct span line)
{
    struct frame_check *check = reading->check;
    struct span rest = line;
    uint64_t stream = 0;
    uint64_t size = 0;
    struct digests digests = {0};
    bool has_stream = is_stream(field_split(&rest, ','), &stream);
    for (int index = 0; index < TIME_FIELDS; index++) {
        field_split(&rest, ',');
    }
    /* Side data may follow the digest. */
    if (!has_stream || !field_number(field_trim(field_split(&rest, ',')), &size) || size > UINT32_MAX ||
        !field_digest(field_trim(field_split(&rest, ',')), DIGEST_MD5, &digests)) {
        results_add(check->results,
                    (struct result){RESULT_BAD_LINE, .manifest = check->manifest, .line = reading->line},
                    "expected a frame's stream, times, size and MD5, not '%.*s'", QUOTED(line));
        return;
    }
    /* Version 1 of the format states no kinds, and FFmpeg puts the video first. */
    if (reading->kinds[stream] == STREAM_OTHER || (reading->kinds[stream] == STREAM_UNSTATED && stream > 0)) {
        reading->passed_over[stream]++;
        return;
    }
    struct frame frame = {.size = (uint32_t)size, .line = (uint32_t)reading->line};
    memcpy(frame.md5, digests.values[DIGEST_MD5], sizeof frame.md5);
    sequences_add(&check->listed, (uint32_t)stream, frame);
    map_get(&check->listed_digests, span_of(frame.md5, sizeof frame.md5));
    check->listed_count++;
}

bool framemd5_read(struct frame_check *check, struct lines *lines)
{
    struct framemd5_reading reading = {.check = check};
    for (struct span line; check->error.size == 0 && lines_next(lines, &line);) {
        reading.line = lines->number;
        line = field_trim(line);
        if (span_starts_with(line, SPAN("#"))) {
            read_header(&reading, line);
        } else if (line.size) {
            read_frame(&reading, line);
        }
    }
    for (size_t stream = 0; stream < STREAM_LIMIT; stream++) {
        if (reading.passed_over[stream]) {
            results_note(check->results, "%s: passed over the %s lines of stream %zu, which is %s",
                         check->manifest, GROUPED(reading.passed_over[stream]), stream,
                         reading.kinds[stream] == STREAM_OTHER ? "audio or other data" : "taken for audio");
        }
    }
    if (check->error.size == 0) {
        buffer_append(&check->error, buffer_span(&lines->error));
    }
    if (check->error.size == 0 && check->listed_count == 0) {
        buffer_add_string(&check->error, "it lists no video frame");
    }
    return check->error.size == 0;
}
