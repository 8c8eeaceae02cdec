/* Two frame lists: the second part of the input stands for the decoded video. Every listed frame must match,
 * or give an error. */
#include "report/manifest/frames.h"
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
        require(results_error_count(&results) ||
                    (check.matched_count == check.listed_count && check.matched_count == video.listed_count),
                "a frame that does not match gives an error", SPAN(""));
        require_printable_results(&results);
    }
    frames_free(&video);
    frames_free(&check);
    results_close(&results);
}
