/* assay verify VIDEO --framemd5 FILE */
#include "io/base/numbers.h"
#include "report/compare/manifest/frames.h"
#include "report/record/json_members.h"
#include "scanner/cli/command.h"
#include "scanner/cli/verify_parts.h"

#include <errno.h>

static void take_frame(void *self, const struct decoded_frame *decoded)
{
    struct frame_check *check = self;
    struct frame frame = {.size = decoded->is_decoded ? (uint32_t)decoded->size : 0};
    memcpy(frame.md5, decoded->md5, sizeof frame.md5);
    sequences_add(&check->decoded, decoded->track, frame);
}

static const char *first_error(const struct record *record)
{
    for (size_t index = 0; index < record->finding_count; index++) {
        if (effect_status(record->findings[index].rule->effect) == record->status) {
            return record->findings[index].message;
        }
    }
    return "see 'assay check --deep'";
}

static size_t count_video_tracks(struct span properties)
{
    size_t count = 0;
    for (struct span name, value; json_next_member(&properties, &name, &value);) {
        count += span_starts_with(name, SPAN("track.")) &&
                 span_equals(span_from(name, name.size - strlen(".type")), SPAN(".type")) &&
                 span_equals(value, SPAN("\"video\""));
    }
    return count;
}

/* Damage may hide frames, which then were not compared. */
static void deliver(void *self, const struct record *record, size_t target)
{
    (void)target;
    struct frame_check *check = self;
    check->track_count = count_video_tracks(record->properties);
    struct result result = {RESULT_UNREADABLE, .path = span_of_string(check->video)};
    if (record->status == STATUS_ERROR) {
        results_add(check->results, result, "%s", first_error(record));
    } else if (status_is_problem(record->status)) {
        result.kind = RESULT_UNVERIFIED;
        result.is_warning = record->status == STATUS_INVALID;
        results_add(check->results, result, "the file is %s: %s", status_name(record->status),
                    first_error(record));
    }
}

/* Returns false after a complaint. */
static bool read_list(struct frame_check *check, const char *encoding)
{
    FILE *stream = strcmp(check->manifest, "-") == 0 ? stdin : fopen(check->manifest, "re");
    if (!stream) {
        return !complain("cannot open %s: %s", check->manifest, strerror(errno));
    }
    struct lines lines;
    lines_open(&lines, stream, encoding);
    bool is_read = framemd5_read(check, &lines);
    lines_close(&lines);
    fclose(stream);
    return is_read || !complain("cannot use %s: %s", check->manifest, buffer_string(&check->error));
}

int verify_frames(const struct options *options)
{
    if (options->root || options->has_database || options->scan || options->columns.count ||
        options->exclusions.count) {
        return complain("--framemd5 does not go with --root, --db, --scan, --column or --exclude");
    }
    struct results results;
    results_open(&results);
    struct frame_check check = {
        .results = &results, .video = options->operands.items[0], .manifest = options->framemd5};
    struct engine_options engine_options = options->engine;
    engine_options.digests = 0;
    engine_options.examine.deep = true;
    struct engine_client client = {.self = &check, .deliver = deliver, .frame_decoded = take_frame};
    int result = EXIT_FATAL;
    if (read_list(&check, options->encoding) && run_on_file(check.video, engine_options, client)) {
        frames_compare(&check);
        struct buffer totals = {0};
        buffer_printf(&totals, "%s of %s listed frames match", GROUPED(check.matched_count),
                      GROUPED(check.listed_count));
        result = verify_conclude(&results, NULL, buffer_string(&totals), options);
        buffer_free(&totals);
    }
    frames_free(&check);
    results_close(&results);
    return result;
}
