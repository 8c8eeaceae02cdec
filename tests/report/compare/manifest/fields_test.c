#include "report/compare/manifest/fields.h"
#include "report/compare/manifest/paths.h"

#include <criterion/criterion.h>

Test(manifest_fields, sizes_as_spreadsheets_show_them)
{
    const char *const same[] = {"1234567",    "1,234,567",   "1.234.567",    "1 234 567",   "1'234'567",
                                "1234567.00", "1.234.567,0", "1.234567E+06", "1,2345670e6", "1234567 bytes"};
    for (size_t index = 0; index < COUNT_OF(same); index++) {
        uint64_t size = 0;
        cr_expect(field_size(span_of_string(same[index]), &size) && size == 1234567, "%s", same[index]);
    }
    const char *const refused[] = {"",
                                   "-1",
                                   "1.5",
                                   "12 KB",
                                   "1,23,456",
                                   "1,234.567",
                                   "0.001",
                                   "1.23E+06",
                                   "1.25E+01",
                                   "1234,567",
                                   "18446744073709551616"};
    for (size_t index = 0; index < COUNT_OF(refused); index++) {
        uint64_t size = 0;
        cr_expect_not(field_size(span_of_string(refused[index]), &size), "%s", refused[index]);
    }
}

Test(manifest_fields, a_digest_needs_all_its_digits_in_either_case)
{
    struct digests digests = {0};
    cr_expect_not(field_digest(SPAN("0aF1b2c"), DIGEST_CRC32, &digests));
    cr_expect_not(field_digest(SPAN("0aF1b2cg"), DIGEST_CRC32, &digests));
    cr_expect_eq(digests.present, 0);
    cr_expect(field_digest(SPAN("0aF1b2C9"), DIGEST_CRC32, &digests));
    cr_expect(span_equals(digest_value(&digests, DIGEST_CRC32), SPAN("\x0A\xF1\xB2\xC9")));
}

Test(manifest_paths, only_what_stays_under_the_root_is_resolved)
{
    const char *const cases[][2] = {
        {"a/b", "a/b"},
        {"./a//b/", "a/b"},
        {"a/../b", "b"},
        {".a/..b", ".a/..b"},
        {"a\\b", "a\\b"},
        {"/top/root/a", "a"},
        {"a/..", ""},
        {"..", NULL},
        {"a/../../b", NULL},
        {"/top/rooted/a", NULL},
        {"/top/root/../a", NULL},
        {"C:/a", NULL},
    };
    struct path_style style = {0};
    path_style_observe(&style, SPAN("a/b"));
    path_style_settle(&style, SPAN("/top/root/"));
    struct buffer scratch = {0};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct span path;
        bool is_inside = path_resolve(&style, span_of_string(cases[index][0]), &scratch, &path);
        cr_expect(cases[index][1] ? is_inside && span_equals(path, span_of_string(cases[index][1]))
                                  : !is_inside,
                  "%s", cases[index][0]);
    }
    buffer_free(&scratch);
    path_style_free(&style);
}
