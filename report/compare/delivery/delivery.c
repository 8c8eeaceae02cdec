#include "report/compare/delivery/delivery.h"

#include "io/base/numbers.h"
#include "parsers/core/file/rules.h"
#include "report/compare/manifest/fields.h"
#include "report/compare/sequence/film.h"

#include <inttypes.h>

#define SMALLEST_NOTED_SERIES 3

static struct results *results_of(const struct delivery *delivery)
{
    return delivery->comparison->manifest->results;
}

static void add_fault(struct delivery *delivery, struct result result, const char *message)
{
    if (delivery->only_advises && !result.is_warning) {
        result.is_warning = true;
        delivery->advised_count++;
    }
    results_add(results_of(delivery), result, "%s", message);
}

static void add_finding(struct delivery *delivery, const struct record *record,
                        const struct record_finding *finding)
{
    const struct rule *rule = finding->rule;
    bool is_misnamed = rule == &file_rules[FILE_EXTENSION_MISMATCH];
    enum outcome outcome = is_misnamed ? OUTCOME_WARN : OUTCOME_PASS;
    if (status_is_problem(effect_status(rule->effect))) {
        outcome = policy_set_weigh_error(delivery->policies, record, rule);
    }
    if (outcome < OUTCOME_WARN) {
        return;
    }
    struct buffer asked = {0};
    struct buffer found = {0};
    struct result result = {RESULT_DAMAGED, .is_warning = outcome == OUTCOME_WARN,
                            .path = buffer_span(&delivery->path), .causes = rule->id};
    if (is_misnamed) {
        result.kind = RESULT_WRONG_TYPE;
        buffer_add_string(&asked, "content that fits the file's extension");
    } else if (rule->effect == EFFECT_FAILURE) {
        result.kind = RESULT_UNVERIFIED;
        buffer_add_string(&asked, "a file that can be checked");
    } else {
        buffer_printf(&asked, "a sound %s%sfile", record->kind.format, record->kind.format[0] ? " " : "");
    }
    buffer_printf(&found, "%s (%s)", rule->summary, finding->message);
    result.expected = buffer_string(&asked);
    result.actual = buffer_string(&found);
    add_fault(delivery, result, result.actual);
    buffer_free(&asked);
    buffer_free(&found);
}

static void add_breach(void *self, const struct policy_breach *breach)
{
    struct delivery *delivery = self;
    struct buffer message = {0};
    buffer_printf(&message, "asked: %s; found: %s", breach->asked, breach->found);
    add_fault(delivery,
              (struct result){RESULT_POLICY, .is_warning = breach->outcome != OUTCOME_FAIL,
                              .path = buffer_span(&delivery->path), .expected = breach->asked,
                              .actual = breach->found},
              buffer_string(&message));
    buffer_free(&message);
}

static bool is_payload(const struct comparison *comparison, struct span path)
{
    return span_starts_with(path, comparison->payload) && !manifest_owns(comparison->manifest, path);
}

void delivery_add(struct delivery *delivery, struct record *record)
{
    delivery->path.size = 0;
    record_add_path(&delivery->path, record);
    if (record->type != ENTRY_FILE || !is_payload(delivery->comparison, buffer_span(&delivery->path))) {
        return;
    }
    if (!film_add_record(&delivery->numbering, record)) {
        numbering_add(&delivery->numbering, record->directory, record->name, SPAN(""), true);
    }
    if (!record->digests.present && record->status == STATUS_ERROR) {
        return; /* The comparison says that it could not be read. */
    }
    uint64_t errors_before = results_error_count(results_of(delivery));
    delivery->unchecked_count += record->status == STATUS_UNCHECKED;
    for (size_t index = 0; index < record->finding_count; index++) {
        if (!record_repeats_rule(record, index)) {
            add_finding(delivery, record, &record->findings[index]);
        }
    }
    if (delivery->policies->first && record->status != STATUS_ERROR) {
        policy_set_apply(delivery->policies, record);
        policy_each_breach(record, add_breach, delivery);
        /* A muted error may still be why a rule fails. */
        if (record->fails_policy && results_error_count(results_of(delivery)) == errors_before) {
            add_breach(delivery, &(struct policy_breach){OUTCOME_FAIL, "a file without errors",
                                                         "an error because of which a policy is not met"});
        }
    }
}

/* A file that is listed but absent is reported as missing, and is no gap as well. */
static void add_absent_files(struct delivery *delivery)
{
    struct comparison *comparison = delivery->comparison;
    struct manifest *manifest = comparison->manifest;
    for (uint32_t entry = 0; entry < manifest->count; entry++) {
        if (manifest->places[entry].state == STATE_UNSEEN) {
            struct span path = manifest_load(manifest, entry, &comparison->loaded)->path;
            numbering_add(&delivery->numbering, path_directory(path), path_name(path), SPAN(""), false);
        }
    }
}

static void add_numbers(struct buffer *text, const struct sequence_row *row)
{
    if (row->first == row->last) {
        buffer_printf(text, "number %" PRIu64, row->first);
    } else {
        buffer_printf(text, "numbers %" PRIu64 " to %" PRIu64, row->first, row->last);
    }
}

static void add_series_fault(struct delivery *delivery, const struct sequence_row *series,
                             const struct sequence_row *row)
{
    struct buffer asked = {0};
    struct buffer found = {0};
    struct result result = {RESULT_ODD_FRAME, .path = row->pattern};
    if (row->kind == SEQUENCE_GAP) {
        result.kind = RESULT_GAP;
        result.is_warning = delivery->allows_gaps;
        buffer_add_string(&asked, "a file for each of the ");
        add_numbers(&asked, series);
        buffer_add_string(&found, "no file has the ");
        add_numbers(&found, row);
    } else {
        buffer_printf(&asked, "frames like the rest: %.*s", (int)series->traits.size, series->traits.data);
        add_numbers(&found, row);
        buffer_printf(&found, ": %.*s", (int)row->traits.size, row->traits.data);
    }
    result.expected = buffer_string(&asked);
    result.actual = buffer_string(&found);
    add_fault(delivery, result, result.actual);
    buffer_free(&asked);
    buffer_free(&found);
}

/* Names also hold years, barcodes and shelf marks. Frames of film are a series however few are there. */
static bool is_counted_through(const struct sequence_row *series)
{
    return series->traits.size || series->files > (series->last - series->first + 1) / 2;
}

void delivery_finish(struct delivery *delivery)
{
    add_absent_files(delivery);
    size_t count = 0;
    const struct sequence_row *rows = numbering_finish(&delivery->numbering, &count);
    const struct sequence_row *series = rows;
    for (const struct sequence_row *row = rows; row < rows + count; row++) {
        if (row->kind != SEQUENCE_WHOLE) {
            if (is_counted_through(series)) {
                add_series_fault(delivery, series, row);
            }
            continue;
        }
        series = row;
        if (!is_counted_through(row) && row->files >= SMALLEST_NOTED_SERIES && !delivery->only_advises) {
            results_note(results_of(delivery),
                         "the %s numbers of %.*s lie too far apart to be checked for gaps",
                         GROUPED(row->files), QUOTED(row->pattern));
        }
    }
}

void delivery_free(struct delivery *delivery)
{
    numbering_free(&delivery->numbering);
    buffer_free(&delivery->path);
}
