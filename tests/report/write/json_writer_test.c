#include "report/write/json_writer.h"
#include "tests/support/bytes.h"

#include <criterion/criterion.h>
#include <math.h>

static struct json_writer new_writer(void)
{
    return (struct json_writer){.output = &bytes_new()->buffer};
}

Test(json_writer, places_commas_and_brackets_and_starts_afresh_after_a_whole_value)
{
    struct json_writer json = new_writer();
    json_begin_object(&json, NULL);
    json_begin_array(&json, "a");
    json_begin_object(&json, NULL);
    json_end(&json);
    json_words(&json, NULL, NULL);
    json_break_line(&json);
    json_boolean(&json, NULL, false);
    json_break_line(&json);
    json_end(&json);
    json_words(&json, "b\"", "x y");
    json_end_line(&json);
    json_null(&json, NULL);
    cr_expect_str_eq(buffer_string(json.output), "{\"a\":[{},[],\nfalse\n],\"b\\\"\":[\"x\",\"y\"]}\nnull");
}

Test(json_writer, writes_the_extreme_numbers)
{
    struct json_writer json = new_writer();
    json_begin_array(&json, NULL);
    json_integer(&json, NULL, INT64_MIN);
    json_unsigned(&json, NULL, UINT64_MAX);
    json_real(&json, NULL, 1.0 / 3, 3);
    json_fixed(&json, NULL, 2, 2);
    json_real(&json, NULL, NAN, 3);
    json_end(&json);
    cr_expect_str_eq(buffer_string(json.output),
                     "[-9223372036854775808,18446744073709551615,0.333,2.00,null]");
}

Test(json_writer, gives_a_path_that_is_not_utf8_in_base64_too)
{
    struct json_writer json = new_writer();
    json_begin_object(&json, NULL);
    json_path(&json, "good", SPAN("\xC3\xA9"));
    json_path(&json, "bad", SPAN("\xE9"));
    json_string_or_null(&json, "empty", "");
    json_end(&json);
    cr_expect_str_eq(buffer_string(json.output),
                     "{\"good\":\"\xC3\xA9\",\"bad\":\"\\\\xE9\",\"bad_base64\":\"6Q==\",\"empty\":null}");
}

Test(json_writer, closes_each_level_with_its_own_bracket_up_to_the_limit)
{
    struct json_writer json = new_writer();
    for (size_t depth = 0; depth < JSON_DEPTH_LIMIT; depth++) {
        if (depth % 3) {
            json_begin_array(&json, depth % 3 == 1 ? "a" : NULL);
        } else {
            json_begin_object(&json, NULL);
        }
    }
    for (size_t depth = JSON_DEPTH_LIMIT; depth--;) {
        json_end(&json);
        cr_assert_eq(json.output->data[json.output->size - 1], depth % 3 ? ']' : '}');
    }
}
