#include "report/views/text.h"

#include "io/base/escape.h"
#include "report/compare/policy/policy.h"
#include "report/record/record_values.h"
#include "report/write/style.h"

#define STATUS_WIDTH 13
#define INDENT "    "

static void add_field(struct buffer *text, bool colour, struct span name, struct span value)
{
    if (value.size) {
        buffer_add_string(text, INDENT);
        style_add(text, colour, TONE_FAINT, name);
        buffer_add_string(text, ": ");
        escape_for_display(text, value);
        buffer_add_byte(text, '\n');
    }
}

static void add_details(struct buffer *text, const struct record *record, bool colour, struct buffer *scratch)
{
    add_field(text, colour, SPAN("size"), span_of_string(GROUPED(record->size)));
    add_field(text, colour, SPAN("mime"), span_of_string(record->kind.mime));
    add_field(text, colour, SPAN("puid"), span_of_string(record->kind.puid));
    scratch->size = 0;
    value_add_text(scratch, kind_profiles(&record->kind));
    add_field(text, colour, SPAN("profiles"), buffer_span(scratch));
    struct value_cursor properties = value_members(record_properties(record));
    struct span name;
    for (struct stored_value value; value_next_member(&properties, &name, &value);) {
        scratch->size = 0;
        value_add_text(scratch, value);
        add_field(text, colour, name, buffer_span(scratch));
    }
}

void text_add_finding(struct buffer *text, const struct record_finding *item, bool colour)
{
    style_add(text, colour, effect_tone(item->rule->effect),
              span_of_string(effect_level(item->rule->effect)));
    buffer_add_byte(text, ' ');
    escape_for_display(text, span_of_string(item->rule->id));
    if (item->offset != NO_OFFSET) {
        buffer_printf(text, " at byte %s", GROUPED(item->offset));
    }
    buffer_add_string(text, ": ");
    escape_for_display(text, span_of_string(item->message));
    if (item->count > 1) {
        buffer_printf(text, " (and %s more)", GROUPED(item->count - 1));
    }
    buffer_add_byte(text, '\n');
}

void text_add_record(struct buffer *text, const struct record *record, struct text_options options)
{
    struct buffer scratch = {0};
    const char *status = status_name(record->status);
    style_add(text, options.colour, status_tone(record->status), span_of_string(status));
    buffer_printf(text, "%*s", STATUS_WIDTH - (int)strlen(status), "");
    record_add_path(&scratch, record);
    escape_for_display(text, buffer_span(&scratch));
    const struct kind *kind = &record->kind;
    if (kind->mime[0]) {
        scratch.size = 0;
        buffer_printf(&scratch, "  (%s%s%s)", kind->format[0] ? kind->format : kind->mime,
                      kind->version[0] ? " " : "", kind->version);
        style_add(text, options.colour, TONE_FAINT, buffer_span(&scratch));
    }
    buffer_add_byte(text, '\n');

    for (size_t index = 0; index < record->finding_count; index++) {
        buffer_add_string(text, INDENT);
        text_add_finding(text, &record->findings[index], options.colour);
    }
    policy_add_text(text, record->policies, options.colour);
    if (options.details) {
        add_details(text, record, options.colour, &scratch);
    }
    for (enum digest_kind digest = 0; digest < DIGEST_COUNT && (options.digests || options.details);
         digest++) {
        scratch.size = 0;
        escape_as_hex(&scratch, digest_value(&record->digests, digest));
        add_field(text, options.colour, span_of_string(digest_name(digest)), buffer_span(&scratch));
    }
    buffer_free(&scratch);
}
