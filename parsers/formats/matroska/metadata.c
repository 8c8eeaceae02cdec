#include "parsers/formats/matroska/metadata.h"

#include "io/base/calendar.h"
#include "parsers/formats/matroska/document.h"
#include "parsers/formats/matroska/elements.h"
#include "parsers/formats/matroska/rules.h"
#include "parsers/shared/tracks/damage.h"

#include <inttypes.h>
#include <stdio.h>

/* EBML's dates count from 2001-01-01. */
#define EPOCH_IN_UNIX_TIME 978307200
#define DIGITS "0123456789"

static const char whole_number_tags[] = "TOTAL_PARTS PART_NUMBER PART_OFFSET PLAY_COUNTER";
static const char number_tags[] = "RATING BPS FPS BPM TUNING PURCHASE_PRICE";
static const char date_tags[] =
    "DATE_RELEASED DATE_RECORDED DATE_ENCODED DATE_TAGGED DATE_DIGITIZED DATE_WRITTEN "
    "DATE_PURCHASED DATE_STARTED DATE_ENDED";

/* For the tags of the whole segment. */
static const struct {
    const char *tag;
    const char *property;
} shared_properties[] = {
    {"TITLE", "metadata.title"},
    {"ARTIST", "metadata.author"},
    {"DESCRIPTION", "metadata.description"},
    {"COPYRIGHT", "metadata.copyright"},
};

static void take_uuid(struct context *context, const struct ebml_element *element)
{
    struct reader data = element->data;
    uint64_t high = reader_u64(&data);
    uint64_t low = reader_u64(&data);
    if (!high && !low) {
        finding(context, &matroska_rules[MATROSKA_ZERO_UUID], element->offset,
                "all 16 bytes of the SegmentUUID are zero");
    }
    property_printf(context, "matroska.segment_uuid", "%016" PRIx64 "%016" PRIx64, high, low);
}

static void take_date(struct context *context, int64_t nanoseconds)
{
    int64_t seconds = EPOCH_IN_UNIX_TIME + nanoseconds / (int64_t)MATROSKA_NANOSECONDS;
    struct tm parts;
    char text[sizeof "2001-01-01T00:00:00Z"];
    if (calendar_split(seconds, &parts) && strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%SZ", &parts)) {
        property_string(context, "metadata.created", text);
    }
}

void matroska_take_info_value(struct matroska_document *document, const struct ebml_element *element)
{
    struct context *context = document->context;
    switch (element->head.id) {
    case MKV_SEGMENT_UUID:
        document->segment.has_uuid = true;
        take_uuid(context, element);
        break;
    case MKV_TIMESTAMP_SCALE:
        document->segment.timestamp_scale = element->number;
        break;
    case MKV_DURATION:
        document->segment.duration = element->real;
        if (element->real == 0) {
            finding(context, &matroska_rules[MATROSKA_ZERO_DURATION], element->offset,
                    "the Duration is 0; expected more");
        }
        break;
    case MKV_DATE_UTC:
        take_date(context, (int64_t)element->number);
        break;
    case MKV_TITLE:
        property_text(context, "metadata.title", element->text);
        break;
    case MKV_MUXING_APP:
        property_text(context, "matroska.muxing_app", element->text);
        break;
    case MKV_WRITING_APP:
        property_text(context, "metadata.software", element->text);
        break;
    default:
        break;
    }
}

void matroska_begin_item(struct matroska_document *document)
{
    document->metadata.items[document->metadata.depth++] = (struct matroska_item){0};
}

void matroska_take_item_value(struct matroska_document *document, const struct ebml_element *element)
{
    struct matroska_item *item = &document->metadata.items[document->metadata.depth - 1];
    switch (element->head.id) {
    case MKV_TAG_NAME:
        track_copy_text(item->name, sizeof item->name, element->text);
        break;
    case MKV_TAG_STRING:
        track_copy_text(item->value, sizeof item->value, element->text);
        item->has_string = true;
        break;
    case MKV_TAG_BINARY:
        item->has_binary = true;
        break;
    case MKV_CHAPTER_TIME_START:
        item->start = element->number;
        break;
    case MKV_CHAPTER_TIME_END:
        item->end = element->number;
        item->has_end = true;
        break;
    default:
        break;
    }
}

static bool is_number(const char *text, bool may_have_fraction)
{
    size_t length = strspn(text, DIGITS);
    if (may_have_fraction && text[length] == '.') {
        length += 1 + strspn(text + length + 1, DIGITS);
    }
    return text[length] == '\0' && strcmp(text, ".") != 0;
}

/* Any number of whole fields may be left off the end. */
static bool is_date(const char *text)
{
    static const char pattern[] = "0000-00-00 00:00:00.000";
    size_t index = 0;
    for (; text[index] && pattern[index]; index++) {
        if (pattern[index] == '0' ? !strchr(DIGITS, text[index]) : text[index] != pattern[index]) {
            return false;
        }
    }
    return text[index] == '\0' && pattern[index] != '0';
}

static void check_tag(struct context *context, const struct matroska_item *tag, uint64_t offset)
{
    struct span name = span_of_string(tag->name);
    if (tag->has_string && tag->has_binary) {
        finding(context, &matroska_rules[MATROSKA_TAG_TWO_VALUES], offset,
                "the tag %s has a TagString and a TagBinary", tag->name);
    }
    if (!tag->value[0]) {
        return; /* An empty value only cancels an inherited one. */
    }
    if ((list_has_word(whole_number_tags, name) && !is_number(tag->value, false)) ||
        (list_has_word(number_tags, name) && !is_number(tag->value, true))) {
        finding(context, &matroska_rules[MATROSKA_TAG_NUMBER], offset,
                "the tag %s is \"%s\"; expected a number", tag->name, tag->value);
    } else if (list_has_word(date_tags, name) && !is_date(tag->value)) {
        finding(context, &matroska_rules[MATROSKA_TAG_DATE], offset,
                "the tag %s is \"%s\"; expected a date such as 2003-05-01", tag->name, tag->value);
    }
}

static void describe_tag(struct context *context, const struct matroska_item *tag)
{
    char text[sizeof tag->name + sizeof tag->value];
    snprintf(text, sizeof text, "%s=%s", tag->name, tag->value);
    property_add_text(context, "matroska.tags", span_of_string(text));
    for (size_t index = 0; index < COUNT_OF(shared_properties); index++) {
        if (strcmp(tag->name, shared_properties[index].tag) == 0) {
            property_string(context, shared_properties[index].property, tag->value);
        }
    }
}

void matroska_end_item(struct matroska_document *document, const struct ebml_element *element)
{
    struct matroska_metadata *metadata = &document->metadata;
    const struct matroska_item *item = &metadata->items[--metadata->depth];
    if (element->head.id == MKV_SIMPLE_TAG) {
        check_tag(document->context, item, element->offset);
        if (metadata->depth == 0 && !metadata->is_tag_targeted && item->value[0]) {
            describe_tag(document->context, item);
        }
        return;
    }
    metadata->chapter_count++;
    if (item->has_end && item->end < item->start) {
        finding(document->context, &matroska_rules[MATROSKA_CHAPTER_TIMES], element->offset,
                "a chapter starts at %s, but ends at %s",
                TIME_TEXT((double)item->start / MATROSKA_NANOSECONDS),
                TIME_TEXT((double)item->end / MATROSKA_NANOSECONDS));
    }
}

void matroska_take_target_value(struct matroska_document *document, const struct ebml_element *element)
{
    if (element->definition->type != EBML_UNSIGNED || element->head.id == MKV_TARGET_TYPE_VALUE ||
        element->number == 0) {
        return;
    }
    document->metadata.is_tag_targeted = true;
    if (element->head.id == MKV_TAG_TRACK_UID && document->segment.has_tracks &&
        !document->segment.is_damaged && !matroska_find_track_by_uid(&document->tracks, element->number)) {
        finding(document->context, &matroska_rules[MATROSKA_TAG_TARGET], element->offset,
                "a tag has the TagTrackUID %" PRIu64 ", which no track has", element->number);
    }
}
