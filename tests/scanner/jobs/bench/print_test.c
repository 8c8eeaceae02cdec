#include "scanner/jobs/bench/print.h"

#include <criterion/criterion.h>
#include <stdlib.h>

static bool warns_of_read_ahead(struct measurement result)
{
    struct benchmark benchmark = {.path = "tree", .trial_count = 1};
    result.is_sound = true;
    result.seconds = 1;
    benchmark.trials[0] = (struct trial){STAGE_READ, SIZE_LARGE, .is_cold = true, .result = result};
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    benchmark_print_json(&benchmark, stream);
    fclose(stream);
    bool warns = strstr(text, "read ahead") != NULL;
    free(text);
    return warns;
}

Test(benchmark, a_trial_that_ends_far_behind_its_read_ahead_is_warned_of)
{
    cr_expect(warns_of_read_ahead((struct measurement){.bytes = 70, .ramp_bytes = 30, .storage_bytes = 151}));
    cr_expect_not(
        warns_of_read_ahead((struct measurement){.bytes = 70, .ramp_bytes = 30, .storage_bytes = 150}));
    cr_expect_not(
        warns_of_read_ahead((struct measurement){.bytes = 70, .is_whole = true, .storage_bytes = 151}));
}
