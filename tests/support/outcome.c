#include "tests/support/outcome.h"

#include "tests/support/chunked.h"
#include "tests/support/rule_log.h"
#include "tests/support/seeds.h"

#include "parsers/identify/registry.h"
#include "report/record/record_values.h"

#define CUTS_LIMIT 3000
#define LARGE_INPUT (256 * KIB)

struct kept_outcome {
    struct examine_options options;
    struct context *context;
    struct kept_outcome *next;
};

static struct kept_outcome *all_outcomes;

static bool is_of_type(struct stored_value value, enum property_type type)
{
    enum stored_type found = value_type(value);
    if (type == PROPERTY_INTEGER_LIST || type == PROPERTY_TEXT_LIST) {
        struct value_cursor items = value_items(value);
        bool is_right = found == STORED_LIST;
        for (struct stored_value item; is_right && value_next_item(&items, &item);) {
            is_right = is_of_type(item, type == PROPERTY_TEXT_LIST ? PROPERTY_TEXT : PROPERTY_INTEGER);
        }
        return is_right;
    }
    return (found == STORED_INTEGER && (type == PROPERTY_INTEGER || type == PROPERTY_REAL)) ||
           (found == STORED_REAL && type == PROPERTY_REAL) ||
           (found == STORED_BOOLEAN && type == PROPERTY_BOOLEAN) ||
           (found == STORED_TEXT && type == PROPERTY_TEXT);
}

static bool is_built_in(const struct module *module)
{
    return module && module->name && registry_find_module(module->name) == module;
}

void describe_undeclared_properties(const struct context *outcome, struct buffer *faults)
{
    struct buffer storage = {0};
    struct record record = {0};
    record_take_outcome(&record, outcome, &storage);
    struct value_cursor members = value_members(record_properties(&record));
    struct span name;
    for (struct stored_value value; value_next_member(&members, &name, &value);) {
        const struct property_definition *definition = registry_find_property(name);
        if (!definition) {
            buffer_printf(faults, "no properties.c declares %.*s\n", (int)name.size, name.data);
        } else if (!is_of_type(value, definition->type)) {
            buffer_printf(faults, "%s is declared as %s, but is %.*s\n", definition->name,
                          property_type_name(definition->type), (int)value.json.size, value.json.data);
        }
    }
    buffer_free(&storage);
}

/* A test's own module may set what it likes. */
static void assert_properties_declared(const struct context *outcome)
{
    struct buffer faults = {0};
    if (is_built_in(outcome->module)) {
        describe_undeclared_properties(outcome, &faults);
    }
    if (faults.size) {
        cr_assert_fail("%s", buffer_string(&faults));
    }
}

static void examine_both_ways(struct context *context, struct span content, const char *name, size_t chunk)
{
    struct buffer chunked = {0};
    examine_in_chunks(context, content, name, chunk);
    describe_outcome(context, &chunked);
    struct buffer whole = {0};
    examine_in_chunks(context, content, name, content.size);
    describe_outcome(context, &whole);
    if (!span_equals(buffer_span(&whole), buffer_span(&chunked))) {
        cr_assert_fail("in memory:\n%s\nbut in chunks of %zu:\n%s", buffer_string(&whole), chunk,
                       buffer_string(&chunked));
    }
    buffer_free(&whole);
    buffer_free(&chunked);
    assert_properties_declared(context);
}

static struct context *new_context(struct examine_options options)
{
    struct kept_outcome *kept = must_allocate(sizeof *kept);
    *kept = (struct kept_outcome){options, context_create(&kept->options), all_outcomes};
    all_outcomes = kept;
    return kept->context;
}

static void keep_as_seed(const struct module *module, struct span content)
{
    if (is_built_in(module)) {
        keep_seed(module->name, content);
    }
}

const struct context *check_bytes_with(const struct bytes *bytes, const char *name,
                                       struct examine_options options, struct host host)
{
    struct context *context = new_context(options);
    context->host = host;
    if (bytes_size(bytes) < LARGE_INPUT) {
        examine_both_ways(context, bytes_span(bytes), name, 1);
    }
    examine_both_ways(context, bytes_span(bytes), name, bytes_size(bytes) < LARGE_INPUT ? 67 : 4099);
    keep_as_seed(context->module, bytes_span(bytes));
    return context;
}

const struct context *check_bytes(const struct bytes *bytes, const char *name)
{
    return check_bytes_with(bytes, name, (struct examine_options){0}, (struct host){0});
}

const struct context *check_bytes_deep(const struct bytes *bytes, const char *name)
{
    return check_bytes_with(bytes, name, (struct examine_options){.deep = true}, (struct host){0});
}

const char *outcome_json(const struct context *outcome)
{
    struct bytes *json = bytes_new();
    describe_outcome(outcome, &json->buffer);
    return buffer_string(&json->buffer);
}

const struct finding *find_finding(const struct context *outcome, const char *id)
{
    for (size_t index = 0; index < outcome->findings.count; index++) {
        if (strcmp(outcome->findings.items[index].rule->id, id) == 0) {
            rule_log_add(id);
            return &outcome->findings.items[index];
        }
    }
    return NULL;
}

bool has_message(const struct context *outcome, const char *id, const char *part)
{
    for (size_t index = 0; index < outcome->findings.count; index++) {
        const struct finding *item = &outcome->findings.items[index];
        if (strcmp(item->rule->id, id) == 0 && strstr(finding_message(&outcome->findings, item), part)) {
            rule_log_add(id);
            return true;
        }
    }
    return false;
}

bool has_profile(const struct context *outcome, const char *profile)
{
    for (size_t index = 0; index < outcome->identity.profile_count; index++) {
        if (strcmp(outcome->identity.profiles[index], profile) == 0) {
            return true;
        }
    }
    return false;
}

bool is_clean(const struct context *outcome)
{
    for (size_t index = 0; index < outcome->findings.count; index++) {
        if (outcome->findings.items[index].rule->effect != EFFECT_INFO) {
            return false;
        }
    }
    return outcome->status == STATUS_VALID;
}

const char *property_json(const struct context *outcome, const char *name)
{
    struct record record = {0};
    record_take_outcome(&record, outcome, &bytes_new()->buffer);
    struct stored_value value = record_property(&record, name);
    return value_exists(value) ? buffer_string(&bytes_of(value.json)->buffer) : "absent";
}

void expect_of(const struct context *outcome, bool holds, const char *what, const char *detail)
{
    cr_expect(holds, "expected %s %s in\n%s", what, detail, holds ? "" : outcome_json(outcome));
}

void expect_status(const struct context *outcome, enum status status)
{
    expect_of(outcome, outcome->status == status, "the status", status_name(status));
}

void expect_clean(const struct context *outcome)
{
    expect_of(outcome, is_clean(outcome), "valid,", "with no warning,");
}

void expect_finding(const struct context *outcome, enum status status, const char *id)
{
    expect_of(outcome, find_finding(outcome, id) != NULL, "the finding", id);
    expect_status(outcome, status);
}

void expect_no_finding(const struct context *outcome, const char *id)
{
    expect_of(outcome, find_finding(outcome, id) == NULL, "no finding", id);
}

void expect_message(const struct context *outcome, const char *id, const char *part)
{
    expect_of(outcome, has_message(outcome, id, part), id, part);
}

void expect_property(const struct context *outcome, const char *name, const char *json)
{
    expect_of(outcome, strcmp(property_json(outcome, name), json) == 0, name, json);
}

void expect_profile(const struct context *outcome, const char *profile)
{
    expect_of(outcome, has_profile(outcome, profile), "the profile", profile);
}

void expect_identity(const struct context *outcome, const char *mime, const char *version, const char *puid)
{
    const struct identity *identity = &outcome->identity;
    const char *const pairs[][2] = {
        {mime, identity->mime}, {version, identity->version}, {puid, identity->puid}};
    for (size_t index = 0; index < COUNT_OF(pairs); index++) {
        if (pairs[index][0]) {
            expect_of(outcome, strcmp(pairs[index][0], pairs[index][1]) == 0, "the identity",
                      pairs[index][0]);
        }
    }
}

void expect_every_cut_flagged(const struct bytes *bytes, const char *name)
{
    struct context *context = new_context((struct examine_options){0});
    size_t size = bytes_size(bytes);
    examine_in_chunks(context, bytes_span(bytes), name, size);
    cr_assert(context->status <= STATUS_WELL_FORMED, "the whole file is not sound:\n%s",
              outcome_json(context));
    uint64_t seed = size;
    for (size_t round = 0; round < min_u64(size, CUTS_LIMIT); round++) {
        /* The last bytes are where a cut is likeliest to pass, so they are always tried. */
        size_t kept =
            size <= CUTS_LIMIT || round < CUTS_LIMIT / 4 ? size - 1 - round : random_next(&seed) % size;
        examine_in_chunks(context, span_first(bytes_span(bytes), kept), name, kept);
        if (context->status != STATUS_INVALID && context->status != STATUS_MALFORMED) {
            cr_assert_fail("cut from %zu to %zu bytes:\n%s", size, kept, outcome_json(context));
        }
    }
}

void expect_flips_survived(const struct bytes *bytes, const char *name, unsigned rounds)
{
    static const uint8_t extremes[] = {0x00, 0x01, 0x7F, 0x80, 0xFF};
    struct context *contexts[] = {new_context((struct examine_options){0}),
                                  new_context((struct examine_options){.deep = true})};
    size_t size = bytes_size(bytes);
    cr_assert(size > 0);
    struct bytes *changed = bytes_of(bytes_span(bytes));
    uint64_t seed = size;
    for (unsigned round = 0; round < rounds; round++) {
        memcpy(changed->buffer.data, bytes->buffer.data, size);
        for (uint64_t flips = 1 + random_next(&seed) % 3; flips; flips--) {
            uint8_t *byte = &changed->buffer.data[random_next(&seed) % size];
            uint64_t choice = random_next(&seed);
            *byte = choice & 1 ? *byte ^ (uint8_t)(1 << (choice >> 1) % 8)
                               : extremes[(choice >> 1) % COUNT_OF(extremes)];
        }
        examine_both_ways(contexts[round % 2], bytes_span(changed), name, 1 + random_next(&seed) % 97);
    }
}
