/* Where in its running time each video is damaged. */
#include "report/export/html/capped_list.h"

#include "parsers/shared/dv/rules.h"
#include "parsers/shared/tracks/damage.h"
#include "parsers/shared/tracks/rules.h"
#include "report/record/record_values.h"

#include <math.h>
#include <stdlib.h>

#define VIDEO_LIMIT 200
#define LANE_LIMIT 8
#define MARK_LIMIT 64
#define LEAST_MARK_WIDTH 60
#define AXIS_STEPS 4

static const char template[] = {
#include "report/export/html/timeline.html.inc"
};

struct mark {
    double start; /* seconds */
    double end;
    const char *message;
};

struct lane {
    uint64_t track; /* 0 for DV's frames */
    uint64_t frames;
    uint64_t unplaced; /* faults that were counted, but not recorded one by one */
    struct mark marks[MARK_LIMIT];
    size_t count;
};

struct timeline {
    double length;
    struct lane lanes[LANE_LIMIT];
    size_t count;
    uint64_t rest; /* lanes past the limit */
};

static double positive(double number)
{
    return isfinite(number) && number > 0 ? number : 0;
}

/* From hours:minutes:seconds, and moves on past the byte after it. A time before the start counts as the
 * start. A NUL follows the text. */
static double take_time(struct span *text)
{
    bool is_negative = span_starts_with(*text, SPAN("-"));
    double seconds = 0;
    for (size_t field = 0; field < 3 && text->size; field++) {
        seconds = seconds * 60 + positive(strtod((const char *)text->data, NULL));
        *text = span_from(*text, span_find(*text, field < 2 ? SPAN(":") : SPAN("/")) + 1);
    }
    return is_negative ? 0 : seconds;
}

static void add_mark(struct timeline *timeline, struct lane *lane, struct mark mark)
{
    if (lane->count == MARK_LIMIT) {
        lane->unplaced++;
        return;
    }
    lane->marks[lane->count++] = mark;
    timeline->length = fmax(timeline->length, fmax(mark.start, mark.end));
}

static void add_track(struct timeline *timeline, const struct record *record, uint64_t track,
                      struct stored_value ranges)
{
    if (timeline->count == LANE_LIMIT) {
        timeline->rest++;
        return;
    }
    struct lane *lane = &timeline->lanes[timeline->count++];
    lane->track = track;
    lane->frames = value_unsigned(record_group_property(record, "track", track, "video.damaged_frames"));
    struct buffer text = {0};
    struct value_cursor items = value_items(ranges);
    for (struct stored_value item; value_next_item(&items, &item);) {
        struct span range = span_of_string(value_string(&text, item));
        double start = take_time(&range);
        add_mark(timeline, lane, (struct mark){start, take_time(&range), ""});
    }
    buffer_free(&text);
}

static void add_tracks(struct timeline *timeline, const struct record *record)
{
    struct value_cursor properties = value_members(record_properties(record));
    uint64_t track = 0;
    for (struct stored_value ranges;
         properties_next_in_group(&properties, "track", "video.damaged_ranges", &track, &ranges);) {
        add_track(timeline, record, track, ranges);
    }
}

/* DV has no damaged ranges, but its findings name their frame, as "frame 1,234". */
static void add_dv_frames(struct timeline *timeline, const struct record *record, const char *rules)
{
    double rate = positive(value_real(record_property(record, "video.frame_rate")));
    if (rate <= 0 || timeline->count == LANE_LIMIT) {
        return;
    }
    struct lane *lane = &timeline->lanes[timeline->count];
    for (const struct record_finding *item = record->findings;
         item < record->findings + record->finding_count; item++) {
        const char *digit = strstr(item->message, "frame ");
        if (!digit || !list_has_word(rules, span_of_string(item->rule->id))) {
            continue;
        }
        double frame = 0;
        for (digit += strlen("frame "); *digit && strchr("0123456789,", *digit); digit++) {
            frame = *digit == ',' ? frame : frame * 10 + (*digit - '0');
        }
        add_mark(timeline, lane, (struct mark){frame / rate, (frame + 1) / rate, item->message});
        lane->unplaced += item->count - 1;
    }
    timeline->count += lane->count > 0;
}

static uint64_t position_of(const struct timeline *timeline, double seconds)
{
    return (uint64_t)fmin(fmax(seconds / timeline->length, 0) * WHOLE_WIDTH, WHOLE_WIDTH);
}

static void put_lane(struct page *page, const struct timeline *timeline, const struct lane *lane)
{
    PUT(page, "lane", NUMBER("track", lane->track), NUMBER("frames", lane->frames),
        NUMBER("marks", lane->count), NUMBER("unplaced", lane->unplaced));
    for (const struct mark *mark = lane->marks; mark < lane->marks + lane->count; mark++) {
        uint64_t start = min_u64(position_of(timeline, mark->start), WHOLE_WIDTH - LEAST_MARK_WIDTH);
        uint64_t end = max_u64(position_of(timeline, mark->end), start + LEAST_MARK_WIDTH);
        PUT(page, "lane-mark", NUMBER("start", start), NUMBER("width", end - start));
    }
    PUT(page, "bar-end");
}

static void put_stretches(struct page *page, const struct lane *lane)
{
    for (const struct mark *mark = lane->marks; mark < lane->marks + lane->count; mark++) {
        PUT(page, "stretch", STRING("start", TIME_TEXT(mark->start)), STRING("end", TIME_TEXT(mark->end)),
            NUMBER("track", lane->track), STRING("message", mark->message));
    }
}

static void put_video(struct page *page, const struct record *record, const char *dv)
{
    struct timeline *timeline = must_allocate(sizeof *timeline);
    timeline->length = positive(value_real(record_property(record, "duration")));
    add_tracks(timeline, record);
    add_dv_frames(timeline, record, dv);
    struct buffer path = {0};
    record_add_path(&path, record);
    PUT(page, "video", TEXT("path", buffer_span(&path)), STATUS(page, "status", record->status),
        NUMBER("lanes", timeline->count));
    for (size_t index = 0; index < timeline->count; index++) {
        put_lane(page, timeline, &timeline->lanes[index]);
    }
    struct buffer axis = {0};
    for (unsigned step = 0; timeline->count && step <= AXIS_STEPS; step++) {
        FILL(page, &axis, "axis-time", STRING("time", TIME_TEXT(timeline->length * step / AXIS_STEPS)));
    }
    PUT(page, "stretches", MARKUP("axis", buffer_span(&axis)));
    for (size_t index = 0; index < timeline->count; index++) {
        put_stretches(page, &timeline->lanes[index]);
    }
    PUT(page, "video-end", NUMBER("rest", timeline->rest));
    buffer_free(&axis);
    buffer_free(&path);
    free(timeline);
}

static void write_timeline(struct page *page)
{
    struct buffer rules = {0};
    buffer_printf(&rules, "%s %s %s", tracks_rules[TRACKS_DAMAGED_FRAMES].id,
                  dv_rules[DV_CONCEALED_ERRORS].id, dv_rules[DV_BAD_BLOCK_ID].id);
    const char *dv = strchr(buffer_string(&rules), ' ');
    struct capped_list videos = {.limit = VIDEO_LIMIT};
    capped_list_add_rules(page, &videos, buffer_string(&rules));
    size_t count = 0;
    const struct listed *files = capped_list_sort(page, &videos, &count);
    PUT(page, "timeline", NUMBER("videos", videos.total));
    size_t shown = 0;
    for (; shown < count && !page_is_full(page); shown++) {
        const struct record *record = loader_get(&page->loader, files[shown].state);
        if (record) {
            put_video(page, record, dv);
        }
    }
    PUT(page, "timeline-end", NUMBER("rest", videos.total - shown));
    FILL(page, &page->glance, "timeline-glance", NUMBER("videos", videos.total));
    buffer_free(&videos.kept);
    buffer_free(&rules);
}

const struct section timeline_section = {template, 500 * KIB, write_timeline};
