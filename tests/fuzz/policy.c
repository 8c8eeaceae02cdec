/* A policy, loaded and applied to records. The second part of the input is their properties. The outcomes
 * must be JSON and agree with the verdict, and a file that could not be checked must fail. */
#include "report/compare/policy/policy.h"

#include "parsers/identify/registry.h"
#include "tests/fuzz/targets.h"

static const struct kind kinds[] = {
    {.parts = {"video/matroska", "Matroska", "4", "fmt/569", "matroska", "1", "[]"}},
    {.parts = {"audio/vnd.wave", "WAVE", "", "fmt/141", "wave", "1", "[\"RF64\",\"BWF\"]"}},
    {.parts = {"image/tiff", "TIFF", "6.0", "fmt/353", "tiff", "1", "[\"Baseline\"]"}},
};

static void apply(struct policy_set *set, struct record *record)
{
    policy_set_apply(set, record);
    if (record->policies.size) {
        require_json(record->policies);
    }
    require(!record->fails_policy || !policies_all_pass(record->policies), "a failure shows in the outcomes",
            record->policies);
    struct buffer text = {0};
    policy_add_text(&text, record->policies, false);
    require_plain_text(buffer_span(&text));
    buffer_free(&text);
}

static void apply_to_records(struct policy_set *set, struct span properties)
{
    const struct record_finding findings[] = {{registry_rule(0), NO_OFFSET, 1, "first"},
                                              {registry_rule(1), 8, 2, "second"}};
    struct record record = {
        .directory = SPAN("box/"),
        .name = SPAN("caf\xE9 \x1B\"1\".tif"),
        .size = 1000,
        .properties = properties,
        .findings = findings,
    };
    for (size_t index = 0; index < COUNT_OF(kinds); index++) {
        record.kind = kinds[index];
        record.finding_count = index % (COUNT_OF(findings) + 1);
        apply(set, &record);
    }
    record.status = STATUS_ERROR;
    record.kind.mime = "";
    apply(set, &record);
    require(record.fails_policy, "a file that could not be checked fails", record.policies);
}

void fuzz_policy(struct span input)
{
    struct policy_set set = {0};
    struct buffer error = {0};
    if (policy_set_add(&set, "policy.xml", next_part(&input), &error)) {
        apply_to_records(&set, input);
    }
    buffer_free(&error);
    policy_set_free(&set);
}
