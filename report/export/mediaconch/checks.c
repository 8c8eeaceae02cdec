#include "report/export/mediaconch/checks.h"

#include "io/base/numbers.h"

#define POLICY_DEPTH_LIMIT 256

/* What MediaConch 23.03 runs on every Matroska file, in its order. */
static const char ebml_checks[] =
    "EBML-ELEM-START EBML-VER-COH EBML-DOCVER-COH MKV-ELEMENT-VALID-PARENT EBML-MINVER-COHERANT "
    "EBML-MAXVER-COHERANT EBML-NO-JUNK-IN-FIXEDSIZE-ELEMENT EBML-ELEM-UNKNOWN-SIZE EBML-ELEMENT-NONMULTIPLES "
    "EBML-ELEMENT-CONTAINS-MANDATES EBML-ELEMENT-IN-SIZE-RANGE EBML-ELEMENT-VALID-RANGE EBML-VALID-MAXID "
    "EBML-VALID-MAXSIZE EBML-HEADER-ELEMENTS-WITHIN-IDLENGTH-LIMIT EBML-ELEMENTS-WITHIN-MAXIDLENGTH "
    "EBML-HEADER-ELEMENTS-WITHIN-MAXSIZELENGTH EBML-ELEMENTS-WITHIN-MAXSIZELENGTH MKV-SEEK-RESOLVE "
    "EBML-CRC-FIRST EBML-CRC-VALID MKV-VALID-TRACKTYPE-VALUE MKV-NUMERICAL-TAG";

/* Other aliases are those of other tools. */
static const char id_prefixes[] = "FFV1- EBML- MKV- BWF-";

static const char *keep(struct conch_checks *checks, struct span text)
{
    string_list_add(&checks->texts, text);
    return checks->texts.items[checks->texts.count - 1];
}

static struct conch_item *add_item(struct conch_checks *checks, unsigned depth, const char *name)
{
    struct conch_item *item = (struct conch_item *)buffer_extend(&checks->items, sizeof *item);
    *item = (struct conch_item){.depth = depth,
                                .name = name,
                                .reason = "",
                                .offset = NO_OFFSET,
                                .field = "",
                                .comparison = "",
                                .requested = "",
                                .actual = ""};
    return item;
}

/* An id that MediaConch's program gives comes before one that only its documents have. */
static struct span check_id(const struct rule *rule)
{
    const char *aliases = rule->aliases;
    for (struct span alias; (alias = next_word(&aliases)).size;) {
        if (list_has_word(ebml_checks, alias)) {
            return alias;
        }
    }
    const char *prefixes = id_prefixes;
    for (struct span prefix; (prefix = next_word(&prefixes)).size;) {
        aliases = rule->aliases;
        for (struct span alias; (alias = next_word(&aliases)).size;) {
            if (span_starts_with(alias, prefix)) {
                return alias;
            }
        }
    }
    return span_of_string(rule->id);
}

static bool has_check(const struct conch_checks *checks, struct span id)
{
    for (size_t index = 0; index < conch_item_count(checks); index++) {
        const struct conch_item *item = conch_item_at(checks, index);
        if (item->is_group && span_equals(span_of_string(item->name), id)) {
            return true;
        }
    }
    return false;
}

/* What we cannot judge fails if MediaConch has a check for it, as for an unknown version of FFV1. */
static bool fails(const struct rule *rule)
{
    if (rule->effect == EFFECT_UNDETERMINED) {
        return !span_equals(check_id(rule), span_of_string(rule->id));
    }
    return status_is_problem(effect_status(rule->effect));
}

/* Clients take any outcome but "pass" for a failure, so a warning passes, and says what it is. */
static enum outcome add_test(struct conch_checks *checks, const struct record_finding *found)
{
    bool is_failure = fails(found->rule);
    struct buffer reason = {0};
    if (!is_failure) {
        buffer_printf(&reason, "%s: ", effect_level(found->rule->effect));
    }
    buffer_add_string(&reason, found->message);
    if (found->count > 1) {
        buffer_printf(&reason, " (%s times)", GROUPED(found->count));
    }
    struct conch_item *test = add_item(checks, 1, found->rule->id);
    test->outcome = is_failure ? OUTCOME_FAIL : OUTCOME_PASS;
    test->reason = keep(checks, span_of_string(buffer_string(&reason)));
    test->offset = found->offset;
    buffer_free(&reason);
    return test->outcome;
}

static void add_check(struct conch_checks *checks, const struct record *record, struct span id)
{
    if (has_check(checks, id)) {
        return;
    }
    size_t place = conch_item_count(checks);
    add_item(checks, 0, keep(checks, id))->is_group = true;
    for (size_t index = 0; index < record->finding_count; index++) {
        if (span_equals(check_id(record->findings[index].rule), id)) {
            enum outcome outcome = add_test(checks, &record->findings[index]);
            conch_item_at(checks, place)->parts[outcome]++;
        }
    }
    if (conch_item_count(checks) == place + 1) {
        add_item(checks, 1, "");
        conch_item_at(checks, place)->parts[OUTCOME_PASS]++;
    }
    struct conch_item *check = conch_item_at(checks, place);
    check->outcome = check->parts[OUTCOME_FAIL] ? OUTCOME_FAIL : OUTCOME_PASS;
    checks->totals[check->outcome]++;
}

void conch_take_findings(struct conch_checks *checks, const struct record *record)
{
    conch_checks_free(checks);
    bool is_matroska = strcmp(record->kind.module, "matroska") == 0;
    checks->checker = is_matroska ? "MediaConch EBML Implementation Checker" : "assay Implementation Checker";
    if (record->status == STATUS_UNCHECKED) {
        checks->checker = "Unrecognized format";
        return;
    }
    /* After a fault, the other checks may not have seen the whole file, so none is said to have passed. */
    if (!status_is_problem(record->status)) {
        const char *ids = is_matroska ? ebml_checks : record->kind.module;
        for (struct span id; (id = next_word(&ids)).size;) {
            add_check(checks, record, id);
        }
    }
    for (size_t index = 0; index < record->finding_count; index++) {
        add_check(checks, record, check_id(record->findings[index].rule));
    }
}

static const char *keep_value(struct conch_checks *checks, struct stored_value value)
{
    struct buffer text = {0};
    const char *kept = keep(checks, span_of_string(value_string(&text, value)));
    buffer_free(&text);
    return kept;
}

static void add_outcomes(struct conch_checks *checks, struct value_cursor cursor, unsigned depth,
                         uint64_t counts[OUTCOME_COUNT])
{
    for (struct policy_outcome outcome;
         depth <= POLICY_DEPTH_LIMIT && policy_outcome_next(&cursor, &outcome);) {
        size_t place = conch_item_count(checks);
        struct conch_item *item = add_item(checks, depth, keep_value(checks, outcome.name));
        item->is_group = depth == 0 || value_exists(outcome.rules);
        item->outcome = outcome.outcome;
        item->reason = keep_value(checks, outcome.reason);
        item->field = keep_value(checks, outcome.field);
        item->comparison = keep_value(checks, outcome.comparison);
        item->requested = keep_value(checks, outcome.expected);
        item->actual = keep_value(checks, outcome.actual);
        counts[outcome.outcome]++;
        uint64_t parts[OUTCOME_COUNT] = {0};
        add_outcomes(checks, value_items(outcome.rules), depth + 1, parts);
        memcpy(conch_item_at(checks, place)->parts, parts, sizeof parts);
    }
}

void conch_take_policies(struct conch_checks *checks, const struct record *record)
{
    conch_checks_free(checks);
    add_outcomes(checks, policy_outcomes(record->policies), 0, checks->totals);
}

void conch_checks_free(struct conch_checks *checks)
{
    buffer_free(&checks->items);
    string_list_free(&checks->texts);
    *checks = (struct conch_checks){0};
}

uint64_t conch_sum(const uint64_t counts[OUTCOME_COUNT])
{
    return counts[OUTCOME_PASS] + counts[OUTCOME_INFO] + counts[OUTCOME_WARN] + counts[OUTCOME_FAIL];
}

const char *conch_verdict(const struct conch_checks *checks)
{
    for (enum outcome outcome = OUTCOME_COUNT; outcome > OUTCOME_PASS; outcome--) {
        if (checks->totals[outcome - 1]) {
            return outcome_name(outcome - 1);
        }
    }
    return "N/A";
}
