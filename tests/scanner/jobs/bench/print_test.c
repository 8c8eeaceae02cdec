#include "scanner/jobs/bench/figures.h"

#include <criterion/criterion.h>

static bool warns_of_read_ahead(struct measurement result)
{
    struct benchmark benchmark = {.path = "tree", .trial_count = 1};
    result.is_sound = true;
    result.seconds = 1;
    benchmark.trials[0] = (struct trial){STAGE_READ, SIZE_LARGE, .is_cold = true, .result = result};
    struct string_list warnings = bench_warnings(&benchmark);
    bool warns = false;
    for (size_t index = 0; index < warnings.count; index++) {
        warns |= strstr(warnings.items[index], "read ahead") != NULL;
    }
    string_list_free(&warnings);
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
