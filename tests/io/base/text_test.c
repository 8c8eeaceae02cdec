#include "io/base/escape.h"
#include "io/base/map.h"
#include "io/base/numbers.h"
#include "report/write/csv.h"
#include "tests/support/bytes.h"

#include <criterion/criterion.h>

static const char *through(void (*add)(struct buffer *, struct span), struct span bytes)
{
    struct bytes *result = bytes_new();
    add(&result->buffer, bytes);
    return buffer_string(&result->buffer);
}

Test(escape, untrusted_bytes_stay_text)
{
    struct span name = SPAN("\x1B[2J\"caf\xE9\"\\é\xC2\x9B\n");
    cr_expect_str_eq(through(escape_for_display, name), "\\x1B[2J\"caf\\xE9\"\\é\\xC2\\x9B\\x0A");
    cr_expect_str_eq(through(escape_as_json, name), "\"\\u001b[2J\\\"caf\\\\xE9\\\"\\\\é\\u009b\\u000a\"");
    cr_expect_str_eq(through(escape_as_base64, SPAN("fooba")), "Zm9vYmE=");
    cr_expect_str_eq(through(escape_as_base64, SPAN("f")), "Zg==");
    cr_expect_str_eq(through(csv_add_text, SPAN("=1+1")), "'=1+1,");
    cr_expect_str_eq(through(csv_add_text, SPAN(" @a,\"b\"")), "\"' @a,\"\"b\"\"\",");
}

static bool reads(const char *text, const char *expected)
{
    return strcmp(text, expected) == 0;
}

Test(numbers, are_written_for_people)
{
    cr_expect(reads(GROUPED(0), "0") && reads(GROUPED(90112), "90,112") &&
              reads(GROUPED(UINT64_MAX), "18,446,744,073,709,551,615"));
    cr_expect(reads(BYTES(999), "999 B") && reads(BYTES(1550000), "1.5 MB") &&
              reads(BYTES(UINT64_MAX), "18.4 EB"));
    cr_expect(reads(DURATION(0.5), "0.50 s") && reads(DURATION(185), "3 min 05 s") &&
              reads(DURATION(7800), "2 h 10 min"));
    cr_expect(reads(UTC_TIME(-1), "1969-12-31T23:59:59Z"));
}

Test(map, values_stay_in_place_as_it_grows)
{
    struct map map = {.value_size = sizeof(uint64_t)};
    uint64_t *first = map_get(&map, SPAN(""));
    for (uint64_t key = 1; key < 1000; key++) {
        *(uint64_t *)map_get(&map, span_of(&key, sizeof key)) = key * 3;
    }
    uint64_t key = 777;
    cr_expect_eq(*(uint64_t *)map_find(&map, span_of(&key, sizeof key)), 2331);
    cr_expect(map_find(&map, SPAN("")) == first && !map_find(&map, SPAN("absent")) && map.count == 1000);
    map_clear(&map);
}

Test(escape, a_byte_is_escaped_alike_at_every_place_in_a_long_text)
{
    struct buffer alone = {0};
    struct buffer among = {0};
    for (unsigned byte = 0; byte <= UINT8_MAX; byte++) {
        alone.size = 0;
        escape_as_json(&alone, span_of(&(uint8_t){(uint8_t)byte}, 1));
        struct span escaped = span_of(alone.data + 1, alone.size - 2);
        for (size_t place = 0; place < 16; place++) {
            uint8_t text[] = "!#[] ~abcdefghijklm";
            text[place] = (uint8_t)byte;
            among.size = 0;
            escape_as_json(&among, span_of(text, sizeof text - 1));
            cr_assert(among.size == sizeof text + escaped.size &&
                      span_starts_with(span_from(buffer_span(&among), 1 + place), escaped));
        }
    }
    buffer_free(&alone);
    buffer_free(&among);
}
