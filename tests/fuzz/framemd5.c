/* Two frame lists: the second part of the input stands for the decoded video. Every frame must match,
 * or give an error. */
#include "report/compare/manifest/frames.h"
#include "tests/fuzz/targets.h"

static bool read_list(struct frame_check *check, struct span text)
{
    struct lines lines;
    FILE *stream = stream_of(text);
    lines_open(&lines, stream, NULL);
    bool is_read = framemd5_read(check, &lines);
    lines_close(&lines);
    fclose(stream);
    return is_read;
}

void fuzz_framemd5(struct span input)
{
    struct results results;
    results_open(&results);
    struct frame_check check = {.results = &results, .video = "video", .manifest = "list"};
    struct frame_check video = check;
    if (read_list(&check, next_part(&input))) {
        read_list(&video, input);
        check.decoded = video.listed;
        check.track_count = check.decoded.by_number.count;
        video.listed = (struct sequences){0};
        frames_compare(&check);
        uint64_t paired = check.matched_count + results.errors[RESULT_WRONG_FRAME];
        require(results.errors[RESULT_UNVERIFIED] ||
                    (paired + results.errors[RESULT_MISSING_FRAME] == check.listed_count &&
                     paired + results.errors[RESULT_EXTRA_FRAME] == video.listed_count),
                "each frame matches or is reported", SPAN(""));
        require_printable_results(&results);
    }
    frames_free(&video);
    frames_free(&check);
    results_close(&results);
}
