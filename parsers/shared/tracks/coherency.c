#include "parsers/shared/tracks/coherency.h"

#include "parsers/shared/tracks/rules.h"

#include <inttypes.h>
#include <math.h>

/* Containers round the ratio to whole pixels of display width. */
#define ASPECT_TOLERANCE 0.01

static void check_count(struct context *context, enum tracks_rule rule, uint32_t number,
                        const struct track *track, const char *what, uint64_t *declared, uint64_t coded)
{
    if (*declared && coded && *declared != coded) {
        finding(context, &tracks_rules[rule], track->offset,
                "track %" PRIu32 ": the container gives %s of %s, but the %s stream has %s", number, what,
                GROUPED(*declared), track_codec_name(track), GROUPED(coded));
    }
    *declared = coded ? coded : *declared;
}

static void check_aspect_ratio(struct context *context, uint32_t number, struct track *track, double coded)
{
    struct track_video *video = &track->video;
    if (!(coded > 0) || !video->width || !video->height) {
        return;
    }
    double shape = (double)video->width / (double)video->height;
    double declared =
        video->pixel_aspect_ratio > 0 ? video->pixel_aspect_ratio * shape : video->display_aspect_ratio;
    if (!(declared > 0)) {
        video->pixel_aspect_ratio = coded;
    } else if (fabs(declared / (coded * shape) - 1) > fmax(ASPECT_TOLERANCE, 1 / (double)video->width)) {
        finding(context, &tracks_rules[TRACKS_ASPECT_MISMATCH], track->offset,
                "track %" PRIu32
                ": the container gives a display aspect ratio of %.3f, but the %s stream has %.3f",
                number, declared, track_codec_name(track), coded * shape);
    }
}

static void check_scan_type(struct context *context, uint32_t number, struct track *track,
                            enum scan_type coded)
{
    static const char *const names[] = {
        [SCAN_PROGRESSIVE] = "progressive",
        [SCAN_INTERLACED] = "interlaced",
        [SCAN_TOP_FIRST] = "top field first",
        [SCAN_BOTTOM_FIRST] = "bottom field first",
    };
    enum scan_type declared = track->video.scan_type;
    if (declared == SCAN_UNKNOWN || (declared == SCAN_INTERLACED && coded > SCAN_INTERLACED)) {
        track->video.scan_type = coded;
    } else if (coded != SCAN_UNKNOWN && coded != declared &&
               !(coded == SCAN_INTERLACED && declared > SCAN_INTERLACED)) {
        finding(context, &tracks_rules[TRACKS_INTERLACING_MISMATCH], track->offset,
                "track %" PRIu32 ": the container says %s, but the %s stream says %s", number,
                names[declared], track_codec_name(track), names[coded]);
    }
}

static void check_name(struct context *context, uint32_t number, const struct track *track,
                       const char **declared, const char *coded)
{
    if (*declared && coded && strcmp(*declared, coded) != 0) {
        finding(context, &tracks_rules[TRACKS_COLOR_MISMATCH], track->offset,
                "track %" PRIu32 ": the container says %s, but the %s stream is %s", number, *declared,
                track_codec_name(track), coded);
    }
    *declared = coded ? coded : *declared;
}

void coherency_check(struct context *context, uint32_t number, struct track *track,
                     const struct track_video *coded)
{
    struct track_video *video = &track->video;
    check_count(context, TRACKS_WIDTH_MISMATCH, number, track, "a width", &video->width, coded->width);
    check_count(context, TRACKS_HEIGHT_MISMATCH, number, track, "a height", &video->height, coded->height);
    check_count(context, TRACKS_DEPTH_MISMATCH, number, track, "a bit depth", &video->bits_per_sample,
                coded->bits_per_sample);
    check_aspect_ratio(context, number, track, coded->pixel_aspect_ratio);
    check_scan_type(context, number, track, coded->scan_type);
    check_name(context, number, track, &video->color_space, coded->color_space);
    check_name(context, number, track, &video->chroma_subsampling, coded->chroma_subsampling);
}
