/* The named fields of a record (5). */
#include "parsers/shared/http/fields.h"
#include "parsers/formats/warc/record.h"
#include "parsers/formats/warc/rules.h"

#define QUOTED_VALUE 60

static bool is_number(struct span value)
{
    uint64_t number = 0;
    return header_number(value, &number);
}

/* 5.4 */
static bool is_date(struct span value)
{
    int64_t seconds = 0;
    return capture_time(value, &seconds) &&
           (value.size == strlen("2020") || value.data[strlen("2020")] == '-');
}

/* 5.8 */
static bool is_labelled_digest(struct span value)
{
    size_t colon = span_find(value, SPAN(":"));
    return colon > 0 && colon + 1 < value.size;
}

static const struct {
    const char *demanded_of; /* record types; "*" for all */
    bool (*has_form)(struct span value);
} demands[WARC_FIELD_COUNT] = {
    [WARC_ID] = {"*", NULL},
    [WARC_DATE] = {"*", is_date},
    [WARC_ADDRESS] = {"response resource request revisit conversion continuation", NULL},
    [WARC_BLOCK_DIGEST] = {NULL, is_labelled_digest},
    [WARC_PAYLOAD_DIGEST] = {NULL, is_labelled_digest},
    [WARC_PROFILE] = {"revisit", NULL},
    [WARC_SEGMENT] = {"continuation", is_number},
    [WARC_SEGMENT_ORIGIN] = {"continuation", NULL},
    [WARC_SEGMENTS_LENGTH] = {NULL, is_number},
};

static bool is_demanded(const struct warc *warc, enum warc_field field)
{
    const char *types = demands[field].demanded_of;
    return types && (strcmp(types, "*") == 0 || warc_type_is(warc, types));
}

/* 5.20: the first segment has the number 1, and only it is no continuation. */
static bool has_wrong_segment(const struct warc *warc)
{
    uint64_t number = 0;
    return header_number(warc_field(warc, WARC_SEGMENT), &number) &&
           (number == 0 || (number > 1) != warc_type_is(warc, "continuation"));
}

static bool has_wrong_form(const struct warc *warc, enum warc_field field)
{
    struct span value = warc_field(warc, field);
    return (value.size && demands[field].has_form && !demands[field].has_form(value)) ||
           (field == WARC_SEGMENT && has_wrong_segment(warc));
}

void warc_check_fields(const struct warc *warc)
{
    struct context *context = warc->unpacking->context;
    uint64_t offset = unpacking_offset(warc->unpacking, warc->offset);
    for (enum warc_field field = 0; field < WARC_FIELD_COUNT; field++) {
        struct span value = warc_field(warc, field);
        const char *name = warc_field_names[field];
        if (value.size == 0 && is_demanded(warc, field)) {
            bool is_reference = field == WARC_ADDRESS || field == WARC_PROFILE;
            finding(context, &warc_rules[is_reference ? WARC_MISSING_REFERENCE : WARC_MISSING_FIELD], offset,
                    "record %s has no %s", GROUPED(warc->record_count), name);
        } else if (has_wrong_form(warc, field)) {
            finding(context, &warc_rules[WARC_BAD_FIELD], offset, "record %s has \"%.*s\" as its %s",
                    GROUPED(warc->record_count), (int)min_u64(value.size, QUOTED_VALUE),
                    (const char *)value.data, name);
        }
        if (warc->repeated & 1U << field) {
            finding(context, &warc_rules[WARC_REPEATED_FIELD], offset, "record %s has more than one %s",
                    GROUPED(warc->record_count), name);
        }
    }
}
