#include "report/record/policy_outcome.h"

const char *outcome_name(enum outcome outcome)
{
    static const char *const names[OUTCOME_COUNT] = {"pass", "info", "warn", "fail"};
    return names[outcome];
}

/* What cannot be read has not passed. */
static enum outcome outcome_from_value(struct stored_value value)
{
    enum outcome outcome = OUTCOME_PASS;
    while (outcome < OUTCOME_FAIL && !value_is(value, outcome_name(outcome))) {
        outcome++;
    }
    return outcome;
}

struct value_cursor policy_outcomes(struct span policies)
{
    return value_items(value_from_json(policies));
}

bool policy_outcome_next(struct value_cursor *cursor, struct policy_outcome *outcome)
{
    *outcome = (struct policy_outcome){0};
    struct stored_value object;
    if (!value_next_item(cursor, &object)) {
        return false;
    }
    struct stored_value word = {0};
    const struct {
        struct span name;
        struct stored_value *value;
    } places[] = {
        {SPAN("name"), &outcome->name},           {SPAN("outcome"), &word},
        {SPAN("rules"), &outcome->rules},         {SPAN("field"), &outcome->field},
        {SPAN("operator"), &outcome->comparison}, {SPAN("expected"), &outcome->expected},
        {SPAN("actual"), &outcome->actual},       {SPAN("reason"), &outcome->reason},
        {SPAN("type"), &outcome->type},           {SPAN("tracktype"), &outcome->track_type},
    };
    struct value_cursor members = value_members(object);
    struct span name;
    for (struct stored_value value; value_next_member(&members, &name, &value);) {
        for (size_t index = 0; index < COUNT_OF(places); index++) {
            if (span_equals(name, places[index].name)) {
                *places[index].value = value;
            }
        }
    }
    outcome->outcome = outcome_from_value(word);
    return true;
}
