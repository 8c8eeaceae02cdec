#include "parsers/formats/matroska/tracks.h"

#include "parsers/formats/matroska/codecs.h"
#include "parsers/formats/matroska/document.h"
#include "parsers/formats/matroska/elements.h"
#include "parsers/formats/matroska/rules.h"

#include <inttypes.h>
#include <math.h>

#define DEFAULT_SAMPLE_RATE 8000
#define LARGEST_CHROMA_SHIFT 2

enum {
    INTERLACED = 1,
    PROGRESSIVE = 2
};
enum {
    TOP_FIRST = 1,
    BOTTOM_FIRST = 6,
    TOP_FIRST_INTERLEAVED = 9,
    BOTTOM_FIRST_INTERLEAVED = 14
};
enum {
    UNIT_PIXELS = 0,
    UNIT_UNKNOWN = 4
};
enum {
    PRIMARIES_RESERVED = 0,
    PRIMARIES_UNSPECIFIED = 2
};
enum {
    RANGE_BROADCAST = 1,
    RANGE_FULL = 2
};

static const struct {
    uint8_t code;
    enum track_type type;
} track_types[] = {
    {1, TRACK_VIDEO},     {2, TRACK_AUDIO},  {3, TRACK_OTHER},  {16, TRACK_OTHER},
    {17, TRACK_SUBTITLE}, {18, TRACK_OTHER}, {32, TRACK_OTHER}, {33, TRACK_OTHER},
};

void matroska_begin_track(struct matroska_document *document, const struct ebml_element *element)
{
    document->tracks.entry = (struct matroska_entry){
        .description = {.offset = element->offset,
                        .language = "eng",
                        .audio = {.sample_rate = DEFAULT_SAMPLE_RATE, .channels = 1}}};
}

static void take_type(struct matroska_document *document, const struct ebml_element *element)
{
    for (size_t index = 0; index < COUNT_OF(track_types); index++) {
        if (track_types[index].code == element->number) {
            document->tracks.entry.description.type = track_types[index].type;
            return;
        }
    }
    finding(document->context, &matroska_rules[MATROSKA_TRACK_TYPE], element->offset,
            "TrackType is %" PRIu64 "; expected 1, 2, 3, 16, 17, 18, 32 or 33", element->number);
}

static void take_entry_value(struct matroska_document *document, const struct ebml_element *element)
{
    struct matroska_entry *entry = &document->tracks.entry;
    struct track *description = &entry->description;
    switch (element->head.id) {
    case MKV_TRACK_NUMBER:
        entry->track.number = element->number;
        break;
    case MKV_TRACK_UID:
        entry->track.uid = element->number;
        break;
    case MKV_TRACK_TYPE:
        take_type(document, element);
        break;
    case MKV_FLAG_LACING:
        entry->track.forbids_lacing = element->number == 0;
        break;
    case MKV_DEFAULT_DURATION:
        entry->track.frame_nanoseconds = element->number;
        break;
    case MKV_NAME:
        track_copy_text(description->name, sizeof description->name, element->text);
        break;
    case MKV_LANGUAGE:
    case MKV_LANGUAGE_BCP47: /* RFC 9559, 12: this one prevails */
        if (!entry->has_language_tag && element->text.size) {
            track_copy_text(description->language, sizeof description->language, element->text);
            entry->has_language_tag = element->head.id == MKV_LANGUAGE_BCP47;
        }
        break;
    case MKV_CODEC_ID:
        track_copy_text(description->codec_id, sizeof description->codec_id, element->text);
        break;
    case MKV_CODEC_PRIVATE:
        entry->codec_private = element->data;
        break;
    default:
        break;
    }
}

static void take_video_value(struct matroska_tracks *tracks, const struct ebml_element *element)
{
    struct matroska_entry *entry = &tracks->entry;
    switch (element->head.id) {
    case MKV_PIXEL_WIDTH:
        entry->description.video.width = element->number;
        break;
    case MKV_PIXEL_HEIGHT:
        entry->description.video.height = element->number;
        break;
    case MKV_PIXEL_CROP_LEFT:
    case MKV_PIXEL_CROP_RIGHT:
        entry->cropped_across += element->real;
        break;
    case MKV_PIXEL_CROP_TOP:
    case MKV_PIXEL_CROP_BOTTOM:
        entry->cropped_down += element->real;
        break;
    case MKV_DISPLAY_WIDTH:
        entry->display_width = element->number;
        break;
    case MKV_DISPLAY_HEIGHT:
        entry->display_height = element->number;
        break;
    case MKV_DISPLAY_UNIT:
        entry->display_unit = element->number;
        break;
    case MKV_FLAG_INTERLACED:
        entry->interlacing = element->number;
        break;
    case MKV_FIELD_ORDER:
        entry->field_order = element->number;
        break;
    case MKV_STEREO_MODE:
        tracks->has_stereo_mode = true;
        entry->is_stereo = element->number != 0;
        break;
    default:
        break;
    }
}

static const char *range_name(uint64_t range)
{
    if (range == RANGE_BROADCAST) {
        return "limited";
    }
    return range == RANGE_FULL ? "full" : NULL;
}

static void take_colour_value(struct matroska_entry *entry, const struct ebml_element *element)
{
    struct track_video *video = &entry->description.video;
    switch (element->head.id) {
    case MKV_BITS_PER_CHANNEL:
        video->bits_per_sample = element->number;
        break;
    case MKV_CHROMA_SUBSAMPLING_HORZ:
    case MKV_CHROMA_SUBSAMPLING_VERT:
        entry->chroma_shifts[element->head.id == MKV_CHROMA_SUBSAMPLING_VERT] = element->number;
        entry->chroma_shift_count++;
        break;
    case MKV_RANGE:
        entry->has_range = element->number != 0;
        video->color_range = range_name(element->number);
        break;
    case MKV_PRIMARIES:
        video->color_primaries = element->number;
        break;
    case MKV_TRANSFER_CHARACTERISTICS:
        video->transfer_characteristics = element->number;
        break;
    case MKV_MATRIX_COEFFICIENTS:
        video->matrix_coefficients = element->number;
        break;
    default:
        break;
    }
}

static void take_audio_value(struct lpcm_format *audio, const struct ebml_element *element)
{
    if (element->head.id == MKV_SAMPLING_FREQUENCY) {
        audio->sample_rate = element->real;
    } else if (element->head.id == MKV_CHANNELS) {
        audio->channels = element->number;
    } else if (element->head.id == MKV_BIT_DEPTH) {
        audio->bits_per_sample = element->number;
    }
}

void matroska_take_track_value(struct matroska_document *document, const struct ebml_element *element)
{
    struct matroska_entry *entry = &document->tracks.entry;
    if (element->parent == MKV_TRACK_ENTRY) {
        take_entry_value(document, element);
    } else if (element->parent == MKV_VIDEO) {
        take_video_value(&document->tracks, element);
    } else if (element->parent == MKV_COLOUR) {
        take_colour_value(entry, element);
    } else {
        take_audio_value(&entry->description.audio, element);
    }
}

static enum scan_type scan_type_of(const struct matroska_entry *entry)
{
    if (entry->interlacing != INTERLACED) {
        return entry->interlacing == PROGRESSIVE ? SCAN_PROGRESSIVE : SCAN_UNKNOWN;
    }
    switch (entry->field_order) {
    case TOP_FIRST:
    case TOP_FIRST_INTERLEAVED:
        return SCAN_TOP_FIRST;
    case BOTTOM_FIRST:
    case BOTTOM_FIRST_INTERLEAVED:
        return SCAN_BOTTOM_FIRST;
    default:
        return SCAN_INTERLACED;
    }
}

/* The display size is that of the cropped picture, and is the same as that unless the entry says otherwise.
 */
static void describe_shape(struct context *context, struct matroska_entry *entry)
{
    struct track_video *video = &entry->description.video;
    double width = (double)video->width - entry->cropped_across;
    double height = (double)video->height - entry->cropped_down;
    if (width <= 0 || height <= 0) {
        if (video->width && video->height) {
            finding(context, &matroska_rules[MATROSKA_TRACK_SETTINGS], entry->description.offset,
                    "TrackNumber %" PRIu64 " crops away all of its %s by %s pixels", entry->track.number,
                    GROUPED(video->width), GROUPED(video->height));
        }
        return;
    }
    bool has_defaults = entry->display_unit == UNIT_PIXELS;
    double display_width = entry->display_width || !has_defaults ? (double)entry->display_width : width;
    double display_height = entry->display_height || !has_defaults ? (double)entry->display_height : height;
    if (entry->display_unit < UNIT_UNKNOWN && display_height > 0) {
        video->display_aspect_ratio = display_width / display_height;
        video->pixel_aspect_ratio = video->display_aspect_ratio * height / width;
    }
}

/* A frame's duration is rounded to a nanosecond, which blurs the rate past its fourth decimal. */
static double frame_rate_of(uint64_t nanoseconds)
{
    const double pull_down = 1.001;
    double rate = MATROSKA_NANOSECONDS / (double)nanoseconds;
    double candidates[] = {round(rate), round(rate * pull_down) / pull_down};
    for (size_t index = 0; index < COUNT_OF(candidates); index++) {
        if (candidates[index] > 0 &&
            fabs(MATROSKA_NANOSECONDS / candidates[index] - (double)nanoseconds) <= 1) {
            return candidates[index];
        }
    }
    return rate;
}

static void describe_video(struct context *context, struct matroska_entry *entry, bool is_whole)
{
    struct track_video *video = &entry->description.video;
    if (!entry->has_video && is_whole) {
        finding(context, &matroska_rules[MATROSKA_TRACK_SETTINGS], entry->description.offset,
                "TrackNumber %" PRIu64 " is video, but has no Video element", entry->track.number);
    }
    video->frame_rate = entry->track.frame_nanoseconds ? frame_rate_of(entry->track.frame_nanoseconds) : 0;
    video->frame_rate_mode = entry->track.frame_nanoseconds ? "constant" : NULL;
    video->scan_type = scan_type_of(entry);
    if (entry->chroma_shift_count &&
        max_u64(entry->chroma_shifts[0], entry->chroma_shifts[1]) <= LARGEST_CHROMA_SHIFT) {
        video->chroma_subsampling =
            track_subsampling_name(1U << entry->chroma_shifts[0], 1U << entry->chroma_shifts[1]);
    }
    if (!entry->is_stereo) { /* The display size may then be that of one eye's part. */
        describe_shape(context, entry);
    }
}

static void note_unstated(struct context *context, const struct matroska_entry *entry)
{
    const struct track_video *video = &entry->description.video;
    const struct {
        enum matroska_rule rule;
        bool is_unstated;
        const char *what;
    } facts[] = {
        {MATROSKA_INTERLACING_UNSTATED, video->scan_type == SCAN_UNKNOWN, "FlagInterlaced"},
        {MATROSKA_INTERLACING_UNSTATED, video->scan_type == SCAN_INTERLACED, "FieldOrder"},
        {MATROSKA_PRIMARIES_UNSTATED,
         video->color_primaries == PRIMARIES_RESERVED || video->color_primaries == PRIMARIES_UNSPECIFIED,
         "Primaries"},
        {MATROSKA_RANGE_UNSTATED, !entry->has_range, "Range"},
    };
    for (size_t index = 0; index < COUNT_OF(facts); index++) {
        if (facts[index].is_unstated) {
            finding(context, &matroska_rules[facts[index].rule], entry->description.offset,
                    "TrackNumber %" PRIu64 " leaves its %s open", entry->track.number, facts[index].what);
        }
    }
}

/* Of the first track whose number is at least `number`. */
static size_t place_of(const struct matroska_tracks *tracks, uint64_t number)
{
    size_t low = 0;
    for (size_t high = tracks->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (tracks->items[middle].number < number) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

const struct matroska_track *matroska_find_track(const struct matroska_tracks *tracks, uint64_t number)
{
    size_t place = place_of(tracks, number);
    return place < tracks->count && tracks->items[place].number == number ? &tracks->items[place] : NULL;
}

const struct matroska_track *matroska_find_track_by_uid(const struct matroska_tracks *tracks, uint64_t uid)
{
    for (size_t index = 0; index < tracks->count; index++) {
        if (tracks->items[index].uid == uid) {
            return &tracks->items[index];
        }
    }
    return NULL;
}

static void remember(struct context *context, struct matroska_tracks *tracks,
                     const struct matroska_track *track, uint64_t offset)
{
    if (matroska_find_track(tracks, track->number)) {
        finding(context, &matroska_rules[MATROSKA_DUPLICATE_TRACK], offset,
                "two tracks have the TrackNumber %" PRIu64, track->number);
        return;
    }
    if (track->uid && matroska_find_track_by_uid(tracks, track->uid)) {
        finding(context, &matroska_rules[MATROSKA_DUPLICATE_TRACK_UID], offset,
                "two tracks have the TrackUID %" PRIu64, track->uid);
    }
    struct matroska_track *items =
        arena_reserve(context, tracks->items, &tracks->capacity, tracks->count + 1, sizeof *items);
    if (items) {
        tracks->items = items;
        size_t place = place_of(tracks, track->number);
        memmove(&items[place + 1], &items[place], (tracks->count++ - place) * sizeof *items);
        items[place] = *track;
    }
}

void matroska_end_track(struct matroska_document *document, const struct ebml_element *element)
{
    struct matroska_entry *entry = &document->tracks.entry;
    struct track *description = &entry->description;
    if (description->type == TRACK_VIDEO) {
        describe_video(document->context, entry, element->is_whole);
    }
    if (entry->has_video && element->is_whole && !document->is_webm) {
        note_unstated(document->context, entry);
    }
    matroska_identify_codec(document, entry);
    if (entry->is_encoded || !element->is_whole) {
        description->codec_name =
            description->codec == TRACK_CODEC_OTHER ? description->codec_name : track_codec_name(description);
        description->codec = TRACK_CODEC_OTHER;
    }
    description->has_whole_frames = !entry->is_encoded && element->is_whole;
    document->tracks.of_type[description->type]++;
    entry->track.check = track_set_add(&document->track_set, description, &entry->codec_private);
    if (entry->track.check && entry->track.number) {
        remember(document->context, &document->tracks, &entry->track, element->offset);
    }
}
