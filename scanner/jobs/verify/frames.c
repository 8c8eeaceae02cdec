/* Checks a video's decoded frames against FFmpeg's framemd5 output. */
#include "report/compare/manifest/frames.h"
#include "report/record/record_values.h"
#include "scanner/jobs/one_file.h"
#include "scanner/jobs/verify/job.h"

static void take_frame(void *self, const struct decoded_frame *decoded)
{
    struct frame_check *check = self;
    struct frame frame = {.size = decoded->is_decoded ? (uint32_t)decoded->size : 0};
    memcpy(frame.md5, decoded->md5, sizeof frame.md5);
    frames_add_decoded(check, decoded->track, decoded->number, frame);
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

static size_t count_video_tracks(const struct record *record)
{
    struct value_cursor cursor = value_members(record_properties(record));
    size_t count = 0;
    uint64_t track = 0;
    for (struct stored_value type; properties_next_in_group(&cursor, "track", "type", &track, &type);) {
        count += value_is(type, "video");
    }
    return count;
}

/* Damage may hide frames, which then were not compared. */
static void deliver(void *self, struct record *record, size_t target)
{
    (void)target;
    struct frame_check *check = self;
    check->track_count = count_video_tracks(record);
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

static bool read_list(struct frame_check *check, const struct verify_job *job)
{
    FILE *stream = verify_open_list(check->manifest, job->messages);
    if (!stream) {
        return false;
    }
    struct lines lines;
    lines_open(&lines, stream, job->request->encoding);
    bool is_read = framemd5_read(check, &lines);
    lines_close(&lines);
    fclose(stream);
    if (!is_read) {
        messages_fail(job->messages, "cannot use %s: %s", check->manifest, buffer_string(&check->error));
    }
    return is_read;
}

static bool decode(struct frame_check *check, const struct verify_job *job)
{
    struct supervisor supervisor = {
        .options = job->request->engine,
        .client = {.self = check, .deliver = deliver, .frame_decoded = take_frame},
        .messages = job->messages,
        .timeout = job->request->timeout,
    };
    supervisor.options.digests = 0;
    supervisor.options.examine.deep = true;
    return one_file_run(&supervisor, check->video);
}

bool verify_frames(const struct verify_job *job)
{
    const struct verify_request *request = job->request;
    if (request->root || request->database || request->columns.count || request->exclusions.count) {
        return messages_fail(job->messages,
                             "--framemd5 does not go with --root, --db, --scan, --column or --exclude");
    }
    if (request->more_path_count) {
        return messages_fail(job->messages, "--framemd5 takes one video");
    }
    struct frame_check check = {
        .results = &job->result->results, .video = request->path, .manifest = request->framemd5};
    bool is_decoded = read_list(&check, job) && decode(&check, job);
    if (is_decoded) {
        frames_compare(&check);
        job->result->listed = check.listed_count;
        job->result->is_compared = check.matched_count > 0;
        job->result->matched = check.matched_count;
    }
    frames_free(&check);
    return is_decoded;
}
