/* Checks a video's decoded frames against FFmpeg's framemd5 output. */
#include "report/compare/manifest/frames.h"
#include "io/os/file.h"
#include "report/record/json_members.h"
#include "scanner/jobs/preparation.h"
#include "scanner/jobs/verify/job.h"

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
    struct file_status status;
    int error = file_link_status_at(WORKING_DIRECTORY, check->video, &status);
    if (error) {
        return messages_fail(job->messages, "cannot open %s: %s", check->video, strerror(error));
    }
    if (status.type != FILE_TYPE_REGULAR) {
        return messages_fail(job->messages, "%s is not a regular file", check->video);
    }
    struct engine_options options = job->request->engine;
    options.digests = 0;
    options.examine.deep = true;
    prepare_engine(&options, job->messages);
    struct engine *engine = engine_start(
        &options, (struct engine_client){.self = check, .deliver = deliver, .frame_decoded = take_frame});
    if (!engine) {
        return messages_fail(job->messages, "cannot start a thread: %s", strerror(errno));
    }
    engine_add(engine, (struct target){.path = check->video, .shown_path = check->video});
    engine_wait(engine);
    engine_destroy(engine);
    return true;
}

bool verify_frames(const struct verify_job *job)
{
    const struct verify_request *request = job->request;
    if (request->root || request->database || request->columns.count || request->exclusions.count) {
        return messages_fail(job->messages,
                             "--framemd5 does not go with --root, --db, --scan, --column or --exclude");
    }
    struct frame_check check = {
        .results = &job->result->results, .video = request->path, .manifest = request->framemd5};
    bool is_decoded = read_list(&check, job) && decode(&check, job);
    if (is_decoded) {
        frames_compare(&check);
        job->result->listed = check.listed_count;
        job->result->matched = check.matched_count;
    }
    frames_free(&check);
    return is_decoded;
}
