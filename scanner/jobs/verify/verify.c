#include "scanner/jobs/verify/verify.h"

#include "io/os/file.h"
#include "io/os/stdio_file.h"
#include "report/store/exclusion.h"
#include "scanner/jobs/verify/job.h"

#include <errno.h>

FILE *verify_open_list(const char *path, struct messages *messages)
{
    if (strcmp(path, "-") == 0) {
        return stdin;
    }
    FILE *stream = stdio_for_reading(file_open_input(WORKING_DIRECTORY, path, INPUT_STREAM));
    if (!stream) {
        messages_fail(messages, "cannot open %s: %s", path, strerror(errno));
    }
    return stream;
}

bool verify_run(const struct verify_request *request, struct progress_listener progress,
                struct verify_result *result, struct messages *messages)
{
    *result = (struct verify_result){0};
    results_open(&result->results);
    if (request->framemd5 && request->is_delivery) {
        return messages_fail(messages, "--framemd5 checks one video, and does not judge a delivery");
    }
    struct verify_job job = {request, progress, result, messages};
    exclusions_begin_watch(&request->exclusions);
    bool is_checked = request->framemd5 ? verify_frames(&job) : verify_files(&job);
    exclusions_end_watch(is_checked, messages);
    if (is_checked && result->results.database.failed) {
        return messages_fail(messages, "%s", buffer_string(&result->results.database.error));
    }
    return is_checked;
}

void verify_result_free(struct verify_result *result)
{
    results_close(&result->results);
    mime_table_free(&result->mime_table);
}
