#include "parsers/shared/tracks/damage.h"

#include "parsers/shared/tracks/rules.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

/* Some 30,000 years; a damaged timestamp can say anything. */
#define LONGEST_SECONDS 1e12

static bool is_usable_time(double seconds)
{
    return fabs(seconds) < LONGEST_SECONDS;
}

static uint64_t milliseconds_of(double seconds)
{
    return (uint64_t)llround(fabs(seconds) * 1000);
}

struct place_text time_text(double seconds)
{
    struct place_text result = {"an unknown time"};
    if (is_usable_time(seconds)) {
        uint64_t total = milliseconds_of(seconds);
        snprintf(result.text, sizeof result.text, "%s%02" PRIu64 ":%02u:%02u.%03u", seconds < 0 ? "-" : "",
                 total / 3600000, (unsigned)(total / 60000 % 60), (unsigned)(total / 1000 % 60),
                 (unsigned)(total % 1000));
    }
    return result;
}

static void begin_label(struct context *context, struct stream_label *label)
{
    label->embedding = (struct embedding){.label = label->text.text};
    embedding_begin(context, &label->embedding);
}

void label_track(struct context *context, struct stream_label *label, uint32_t track)
{
    snprintf(label->text.text, sizeof label->text.text, "track %" PRIu32, track);
    begin_label(context, label);
}

void label_frame(struct context *context, struct stream_label *label, const struct frame_place *place)
{
    snprintf(label->text.text, sizeof label->text.text, "track %" PRIu32 ", frame %" PRIu64 " at %.32s",
             place->track, place->number, TIME_TEXT(place->seconds));
    begin_label(context, label);
}

static uint64_t gap_after(const struct damage_range *range)
{
    return range[1].first.number - range->last.number;
}

static void join_nearest(struct damage *damage)
{
    struct damage_range *nearest = damage->ranges;
    struct damage_range *last = &damage->ranges[damage->count - 1];
    for (struct damage_range *range = nearest; range < last; range++) {
        /* Of equal gaps, that between the smallest ranges, so that even damage gives even ranges. */
        if (gap_after(range) < gap_after(nearest) ||
            (gap_after(range) == gap_after(nearest) &&
             range->frames + range[1].frames < nearest->frames + nearest[1].frames)) {
            nearest = range;
        }
    }
    nearest->last = nearest[1].last;
    nearest->frames += nearest[1].frames;
    memmove(nearest + 1, nearest + 2, (size_t)(last - (nearest + 1)) * sizeof *nearest);
    damage->count--;
}

/* Takes the ranges that touch `run` off the end of the list, and into it. */
static void absorb(struct damage *damage, struct damage_range *run)
{
    while (damage->count && damage->ranges[damage->count - 1].last.number + 1 >= run->first.number) {
        const struct damage_range *earlier = &damage->ranges[--damage->count];
        if (earlier->first.number < run->first.number) {
            uint64_t shared = earlier->last.number + 1 - run->first.number;
            run->frames += earlier->frames - min_u64(shared, earlier->frames - 1);
            run->first = earlier->first;
        }
    }
}

void damage_add_run(struct context *context, struct damage *damage, const struct frame_place *first,
                    const struct frame_place *last)
{
    if (!damage->ranges) {
        damage->ranges = arena_allocate(context, DAMAGE_RANGE_LIMIT + 1, sizeof *damage->ranges);
        if (!damage->ranges) {
            return;
        }
    }
    struct damage_range run = {*first, *last, last->number - first->number + 1};
    absorb(damage, &run);
    damage->ranges[damage->count++] = run;
    if (damage->count > DAMAGE_RANGE_LIMIT) {
        join_nearest(damage);
    }
}

void damage_add(struct context *context, struct damage *damage, const struct frame_place *place)
{
    damage_add_run(context, damage, place, place);
}

static double end_of(const struct damage_range *range, double frame_rate)
{
    return range->last.seconds + (frame_rate > 0 ? 1 / frame_rate : 0);
}

void damage_report(struct context *context, const struct damage *damage, double frame_rate)
{
    for (size_t index = 0; index < damage->count; index++) {
        const struct damage_range *range = &damage->ranges[index];
        finding(context, &tracks_rules[TRACKS_DAMAGED_FRAMES], range->first.offset,
                "track %" PRIu32 " is damaged from %s to %s: %s of frames %" PRIu64 " to %" PRIu64,
                range->first.track, TIME_TEXT(range->first.seconds), TIME_TEXT(end_of(range, frame_rate)),
                GROUPED(range->frames), range->first.number, range->last.number);
    }
}

void damage_properties(struct context *context, const struct damage *damage, double frame_rate)
{
    uint64_t frames = 0;
    for (size_t index = 0; index < damage->count; index++) {
        const struct damage_range *range = &damage->ranges[index];
        double end = end_of(range, frame_rate);
        frames += range->frames;
        if (is_usable_time(range->first.seconds) && is_usable_time(end)) {
            char text[sizeof(struct place_text)];
            snprintf(text, sizeof text, "%.32s/%.32s", TIME_TEXT(range->first.seconds), TIME_TEXT(end));
            property_add_text(context, "video.damaged_ranges", span_of_string(text));
        }
    }
    if (frames) {
        property_unsigned(context, "video.damaged_frames", frames);
    }
}
