#include "report/compare/sequence/film.h"

#include "io/base/unicode.h"
#include "report/record/stored_value.h"
#include "report/store/frames.h"
#include "report/store/scans.h"

#define FILM_MODULE "dpx"
#define FILM_EXTENSION ".dpx"

/* What the frames of a sequence must share, with the words around each value. */
static const struct {
    const char *before;
    const char *property;
    const char *after;
} shared_properties[] = {
    {"", "image.width", ""},
    {"x", "image.height", ""},
    {", ", "dpx.descriptors", ""},
    {", ", "image.bits_per_sample", " bits"},
    {", ", "dpx.packing", ""},
    {", ", "byte_order", ""},
    {", transfer ", "dpx.transfer", ""},
    {", colorimetric ", "dpx.colorimetric", ""},
    {", orientation ", "image.orientation", ""},
    {", line padding ", "dpx.line_padding", ""},
};

bool film_has_frame_name(struct span name)
{
    struct span extension = SPAN(FILM_EXTENSION);
    return name.size > extension.size &&
           span_equals_any_case(span_from(name, name.size - extension.size), extension);
}

static void add_frame(struct numbering *sequences, struct span directory, struct span name,
                      struct span properties, bool is_wanted)
{
    struct buffer traits = {0};
    for (size_t index = 0; index < COUNT_OF(shared_properties); index++) {
        struct stored_value value =
            value_member(value_from_json(properties), shared_properties[index].property);
        if (value_exists(value)) {
            buffer_add_string(&traits, shared_properties[index].before);
            value_add_text(&traits, value);
            buffer_add_string(&traits, shared_properties[index].after);
        }
    }
    numbering_add(sequences, directory, name, buffer_span(&traits), is_wanted);
    buffer_free(&traits);
}

bool film_add_record(struct numbering *sequences, const struct record *record)
{
    bool is_frame = record->kind.module && strcmp(record->kind.module, FILM_MODULE) == 0;
    if (!is_frame && !film_has_frame_name(record->name)) {
        return false;
    }
    add_frame(sequences, record->directory, record->name, record->properties, is_frame);
    return true;
}

bool film_add_scan(struct numbering *sequences, struct database *database, int64_t scan,
                   const struct filter *filter)
{
    if (!frames_exist(database, FILM_MODULE)) {
        return true;
    }
    struct scan_facts facts = scan_facts(database, scan);
    if (!facts.is_complete || facts.shard[0] ||
        value_exists(value_member(value_from_json(facts.options), "files_from"))) {
        return false;
    }
    struct query query = frames_of_scan(database, scan, filter, FILM_MODULE, "%" FILM_EXTENSION);
    for (struct stored_frame frame; frames_next(&query, &frame);) {
        add_frame(sequences, frame.directory, frame.name, frame.properties, frame.is_chosen);
    }
    return true;
}
