#include "scanner/library/assay.h"
#include "tests/support/scratch.h"

#include <criterion/criterion.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sys/stat.h>
#include <unistd.h>

#define CUT_JPEG "\xFF\xD8\xFF\xFE\xFF\xFF"

static struct assay *assay;
static struct assay_result *result;

static void set_up(void)
{
    assay = assay_create();
}

static void tear_down(void)
{
    assay_result_free(result);
    assay_destroy(assay);
}

TestSuite(library, .init = set_up, .fini = tear_down);

static struct assay_result **fresh(void)
{
    assay_result_free(result);
    return &result;
}

static void expect_error(const char *id)
{
    cr_assert_eq(assay_result_status(result), ASSAY_ERROR, "%s", assay_result_json(result));
    cr_assert_str_eq(assay_result_finding(result, 0)->id, id);
    cr_assert_null(assay_result_digest(result, "xxh3"));
}

Test(library, a_result_gives_each_part_and_outlives_its_handle)
{
    cr_assert_eq(assay_set(assay, "digest", "md5,sha1", NULL, 0), 0);
    cr_assert_eq(assay_check_buffer(assay, "abc", 3, "in/\xFF.jpg", fresh()), 0);
    assay_destroy(assay);
    assay = NULL;
    cr_expect_eq(assay_result_status(result), ASSAY_MALFORMED);
    cr_expect_str_eq(assay_result_field(result, "path"), "in/\xFF.jpg");
    cr_expect_str_eq(assay_result_field(result, "size"), "3");
    cr_expect_str_eq(assay_result_field(result, "mime"), "image/jpeg");
    cr_expect_str_eq(assay_result_field(result, "format"), "JPEG");
    cr_expect_str_eq(assay_result_field(result, "status"), "malformed");
    cr_expect_null(assay_result_field(result, "modified"));
    cr_expect_null(assay_result_field(result, "colour"));
    cr_expect_str_eq(assay_result_digest(result, "md5"), "900150983cd24fb0d6963f7d28e17f72"); /* RFC 1321 */
    cr_expect_str_eq(assay_result_digest(result, "SHA-1"), "a9993e364706816aba3e25717850c26c9cd0d89d");
    cr_expect_null(assay_result_digest(result, "sha256"));
    const struct assay_finding *first = assay_result_finding(result, 0);
    cr_expect_str_eq(first->id, "file.wrong-signature");
    cr_expect_str_eq(first->level, "error");
    cr_expect(strstr(first->message, ".jpg") && first->offset == 0 && first->count == 1);
    cr_expect_null(assay_result_finding(result, SIZE_MAX));
}

Test(library, a_property_comes_as_text_and_as_json)
{
    const char page[] = "<!DOCTYPE html><title>\"a\\b\"</title>\r\n\n";
    cr_assert_eq(assay_check_buffer(assay, page, strlen(page), NULL, fresh()), 0);
    size_t found = 0;
    const struct assay_property *property = NULL;
    for (size_t index = 0; (property = assay_result_property(result, index)); index++) {
        found += !strcmp(property->text, "\"a\\b\"") && !strcmp(property->json, "\"\\\"a\\\\b\\\"\"");
        found += !strcmp(property->name, "text.line_ends") && strstr(property->text, ", ") &&
                 property->json[0] == '[';
    }
    cr_expect_eq(found, 2, "%s", assay_result_json(result));
}

Test(library, a_regular_descriptor_is_checked_whole_and_keeps_its_offset)
{
    int descriptor = open(scratch_write("a", SPAN(CUT_JPEG)), O_RDONLY);
    lseek(descriptor, 3, SEEK_SET);
    cr_assert_eq(assay_check_descriptor(assay, descriptor, NULL, fresh()), 0);
    cr_expect_str_eq(assay_result_field(result, "mime"), "image/jpeg");
    cr_expect_not_null(assay_result_field(result, "modified"));
    cr_expect_eq(lseek(descriptor, 0, SEEK_CUR), 3);
    cr_expect_eq(close(descriptor), 0);
    cr_expect_eq(assay_check_descriptor(assay, descriptor, NULL, fresh()), EBADF);

    cr_assert_eq(assay_check_descriptor(assay, open(scratch_path("a"), O_WRONLY), NULL, fresh()), 0);
    expect_error("file.unreadable");
}

struct writing {
    int descriptor;
    struct span bytes;
};

static void *write_and_close(void *argument)
{
    const struct writing *writing = argument;
    cr_assert_eq(write(writing->descriptor, writing->bytes.data, writing->bytes.size),
                 (ssize_t)writing->bytes.size);
    close(writing->descriptor);
    return NULL;
}

Test(library, a_pipe_a_file_and_a_buffer_give_one_result)
{
    const size_t sizes[] = {0, 10, 9 * MIB + 1}; /* the last is held in a temporary file */
    for (size_t index = 0; index < COUNT_OF(sizes); index++) {
        struct bytes *content = bytes_new();
        put_repeated(content, 'a', sizes[index]);
        struct span bytes = bytes_span(content);
        struct assay_result *expected = NULL;
        cr_assert_eq(assay_check_buffer(assay, bytes.data, bytes.size, "a", &expected), 0);

        int ends[2];
        cr_assert_eq(pipe(ends), 0);
        fcntl(ends[0], F_SETFL, O_NONBLOCK);
        pthread_t writer;
        struct writing writing = {ends[1], bytes};
        pthread_create(&writer, NULL, write_and_close, &writing);
        cr_assert_eq(assay_check_descriptor(assay, ends[0], "a", fresh()), 0);
        pthread_join(writer, NULL);
        cr_expect_eq(close(ends[0]), 0);
        cr_expect_str_eq(assay_result_json(result), assay_result_json(expected));

        cr_assert_eq(assay_check_path(assay, scratch_write("a", bytes), fresh()), 0);
        cr_expect_str_eq(strstr(assay_result_json(result), "\"mime\""),
                         strstr(assay_result_json(expected), "\"mime\""));
        assay_result_free(expected);
    }
}

Test(library, what_is_no_regular_file_is_described_and_not_opened)
{
    cr_assert_eq(mkfifo(scratch_path("fifo"), 0600), 0);
    cr_assert_eq(assay_check_path(assay, scratch_path("fifo"), fresh()), 0);
    cr_expect_str_eq(assay_result_field(result, "type"), "fifo");
    cr_assert_eq(assay_check_path(assay, scratch_path("absent/a"), fresh()), 0);
    expect_error("file.vanished");
    cr_assert_eq(assay_check_path(assay, "", fresh()), 0);
    expect_error("file.vanished");
    cr_assert_eq(assay_check_path(assay, scratch_path(""), fresh()), 0);
    expect_error("file.unreadable");
}

Test(library, options_take_effect_on_a_handle_that_has_been_used)
{
    const char document[] = "<!DOCTYPE a SYSTEM \"a.dtd\"><a/>";
    cr_assert_eq(assay_check_buffer(assay, document, strlen(document), "a.xml", fresh()), 0);
    cr_expect_eq(assay_result_status(result), ASSAY_WELL_FORMED);
    scratch_write("grammars/a.dtd", SPAN("<!ELEMENT a EMPTY>"));
    cr_assert_eq(assay_set(assay, "schemas", scratch_path("grammars"), NULL, 0), 0);
    cr_assert_eq(assay_check_buffer(assay, document, strlen(document), "a.xml", fresh()), 0);
    cr_expect_eq(assay_result_status(result), ASSAY_VALID);

    const char *const formats[][2] = {{"png", "image/png"}, {"", "text/xml"}};
    for (size_t index = 0; index < COUNT_OF(formats); index++) {
        cr_assert_eq(assay_set(assay, "as", formats[index][0], NULL, 0), 0);
        cr_assert_eq(assay_check_buffer(assay, document, strlen(document), "a.xml", fresh()), 0);
        cr_expect_str_eq(assay_result_field(result, "mime"), formats[index][1]);
    }
}

Test(library, a_wrong_option_is_refused_with_its_reason_and_changes_nothing)
{
    const char *const cases[][3] = {
        {"digest", "md5,md6", "'md6'"},   {"deep", "1", "yes or no"},
        {"as", "xyz", "'xyz'"},           {"jobs", "0", "from 1"},
        {"jobs", "-1", "from 1"},         {"io", "mmap", "auto or pread"},
        {"schemas", "/dev/null", "none"}, {"module", "absent.so", "No such file"},
        {"speed", "9", "no option"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        char message[128];
        cr_expect_eq(assay_set(assay, cases[index][0], cases[index][1], message, sizeof message), EINVAL);
        cr_expect(strstr(message, cases[index][2]), "%s", message);
    }
    char few[4];
    cr_expect_eq(assay_set(assay, "deep", "1", few, sizeof few), EINVAL);
    cr_expect_str_eq(few, "dee");
    cr_assert_eq(assay_check_buffer(assay, NULL, 0, NULL, fresh()), 0);
    cr_expect(assay_result_digest(result, "sha256") && !assay_result_digest(result, "md5"));
}

Test(library, null_arguments_are_refused)
{
    cr_expect_eq(assay_set(NULL, "deep", "yes", NULL, 0), EINVAL);
    cr_expect_eq(assay_set(assay, "deep", NULL, NULL, 0), EINVAL);
    cr_expect_eq(assay_check_path(assay, NULL, fresh()), EINVAL);
    cr_expect_eq(assay_check_path(NULL, "a", fresh()), EINVAL);
    cr_expect_eq(assay_check_path(assay, "a", NULL), EINVAL);
    cr_expect_eq(assay_check_buffer(assay, NULL, 1, NULL, fresh()), EINVAL);
    cr_expect_eq(assay_scan(assay, "a", NULL, NULL), EINVAL);
}

Test(library, the_rule_of_a_finding_can_be_looked_up)
{
    cr_assert_eq(assay_check_buffer(assay, CUT_JPEG, strlen(CUT_JPEG), NULL, fresh()), 0);
    const struct assay_rule *rule = NULL;
    for (size_t index = 0;
         (rule = assay_rule_at(assay, index)) && strcmp(rule->id, assay_result_finding(result, 0)->id) != 0;
         index++) {
    }
    cr_assert_not_null(rule);
    cr_expect(rule->effect == ASSAY_EFFECT_MALFORMED && rule->clause[0] && rule->advice[0]);
}
