#include "report/record/policy_outcome.h"
#include "report/record/record_values.h"
#include "tests/support/bytes.h"

#include <criterion/criterion.h>

#define VALUE(literal) value_from_json(SPAN(literal))

static const char *text_of(struct stored_value value)
{
    return value_string(&bytes_new()->buffer, value);
}

Test(stored_value, members_read_back_as_they_were_written)
{
    struct value_cursor members =
        value_members(VALUE("{\"a\":[1,\"x,]\\\"\"],\"b.c\":\"\\u000a:}\",\"d\":true}"));
    const char *const expected[][2] = {{"a", "1, x,]\""}, {"b.c", "\n:}"}, {"d", "true"}};
    struct span name;
    struct stored_value value;
    for (size_t index = 0; index < COUNT_OF(expected); index++) {
        cr_assert(value_next_member(&members, &name, &value));
        cr_expect(span_equals(name, span_of_string(expected[index][0])));
        cr_expect_str_eq(text_of(value), expected[index][1]);
    }
    cr_expect_not(value_next_member(&members, &name, &value));
}

Test(stored_value, numbers_are_exact_or_the_nearest_in_range)
{
    cr_expect_eq(value_unsigned(VALUE("18446744073709551615")), UINT64_MAX);
    cr_expect_eq(value_integer(VALUE("-9007199254740993")), -9007199254740993);
    cr_expect_eq(value_integer(VALUE("-2.9")), -2);
    cr_expect_eq(value_integer(VALUE("1e+30")), INT64_MAX);
    cr_expect_eq(value_unsigned(VALUE("1e+30")), UINT64_MAX);
    cr_expect_eq(value_unsigned(VALUE("-1")), 0);
    cr_expect_eq(value_real(VALUE("2.5e-01")), 0.25);
}

Test(stored_value, one_type_does_not_pass_for_another)
{
    cr_expect_eq(value_real(VALUE("\"12\"")), 0);
    cr_expect(value_boolean(VALUE("true")) && !value_boolean(VALUE("\"true\"")));
    cr_expect(value_is(VALUE("\"a\\\"\""), "a\"") && !value_is(VALUE("12"), "12"));
    cr_expect(value_holds(VALUE("[\"a\",\"bc\"]"), "bc") && !value_holds(VALUE("[\"a\",\"bc\"]"), "b"));
    cr_expect(value_holds(VALUE("\"a\""), "a"));
    cr_expect(!value_exists(VALUE("null")) && !value_exists((struct stored_value){0}));
    cr_expect_str_eq(text_of(VALUE("null")), "");
    cr_expect_not(value_exists(value_member(VALUE("[\"a\",1]"), "a")));
}

Test(stored_value, a_group_s_properties_are_found_by_their_number)
{
    const struct record record = {
        .properties = SPAN("{\"type\":0,\"track.1.type\":1,\"track.1.subtype\":2,\"track.10.type\":3}")};
    cr_expect_eq(value_integer(record_group_property(&record, "track", 10, "type")), 3);
    cr_expect_not(value_exists(record_group_property(&record, "track", 2, "type")));
    struct value_cursor cursor = value_members(record_properties(&record));
    uint64_t number = 0;
    struct stored_value value;
    cr_expect(properties_next_in_group(&cursor, "track", "type", &number, &value) && number == 1);
    cr_expect(properties_next_in_group(&cursor, "track", "type", &number, &value) && number == 10);
    cr_expect_not(properties_next_in_group(&cursor, "track", "type", &number, &value));
}

Test(stored_value, an_outcome_that_cannot_be_read_has_not_passed)
{
    struct value_cursor policies =
        policy_outcomes(SPAN("[{\"name\":\"p\",\"outcome\":\"warn\"},{\"outcome\":\"passed\"}]"));
    struct policy_outcome policy;
    cr_expect(policy_outcome_next(&policies, &policy) && policy.outcome == OUTCOME_WARN &&
              value_is(policy.name, "p"));
    cr_expect(policy_outcome_next(&policies, &policy) && policy.outcome == OUTCOME_FAIL &&
              !value_exists(policy.name));
    cr_expect_not(policy_outcome_next(&policies, &policy));
}

/* Under AddressSanitizer, a read past the copy would show. */
Test(stored_value, every_cut_of_a_value_gives_no_more_text_than_it_has)
{
    struct span whole = SPAN("{\"a\":[1.5,\"\\u00e9\\\\\",{\"b\":[]}],\"c\":\"\\u0001\"}");
    for (size_t size = 1; size <= whole.size; size++) {
        uint8_t *copy = memcpy(must_allocate(size), whole.data, size);
        struct value_cursor members = value_members(value_from_json(span_of(copy, size)));
        struct span name;
        for (struct stored_value value; value_next_member(&members, &name, &value);) {
            cr_expect_leq(strlen(text_of(value)), size);
        }
        free(copy);
    }
}
