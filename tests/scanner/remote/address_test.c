#include "scanner/remote/labels.h"
#include "tests/support/seeds.h"

#include <criterion/criterion.h>
#include <stdlib.h>

#define TRIALS 3000

Test(address, a_request_has_no_user_no_fragment_and_no_raw_byte)
{
    static const char *const pairs[][2] = {
        {"HTTP://u:p@w@Host.example:80", "http://host.example/"},
        {"https://[::1]:08443/a b/%41\r\n?q=[é]#f", "https://[::1]:8443/a%20b/%41%0D%0A?q=[%C3%A9]"},
        {"http://host.example?a/b@c", "http://host.example/?a/b@c"},
        {"http://host.example:/a#b?c", "http://host.example/a"},
    };
    for (size_t index = 0; index < COUNT_OF(pairs); index++) {
        struct address address;
        struct buffer url = {0};
        keep_seed("remote", span_of_string(pairs[index][0]));
        cr_assert_null(address_parse(&address, span_of_string(pairs[index][0])), "%s", pairs[index][0]);
        address_add_url(&url, &address);
        cr_expect_str_eq(buffer_string(&url), pairs[index][1]);
        buffer_free(&url);
    }
}

Test(address, a_malformed_one_is_refused)
{
    static const char *const texts[] = {
        "http://",        "http://u@/a",          "http://a b/",     "http://a:0/",
        "http://a:65536", "http://a:4294967376/", "http://u:p/w@a/", "http://[::1/",
        "http://a\\b/",   "file:///etc/passwd",   "s3://",           "s3://../a",
        "s3://a?b/c"};
    for (size_t index = 0; index < COUNT_OF(texts); index++) {
        keep_seed("remote", span_of_string(texts[index]));
        cr_expect(is_address(span_of_string(texts[index])), "%s", texts[index]);
        cr_expect_not_null(address_parse(&(struct address){0}, span_of_string(texts[index])), "%s",
                           texts[index]);
    }
    cr_expect_not(is_address(SPAN("./http://a")) || is_address(SPAN("http:/a")) || is_address(SPAN("c://a")));
}

Test(address, any_name_in_a_folder_is_labelled_by_that_name_alone)
{
    static const char alphabet[] = "%%%2Ff0 +?#@:/.&=\\\n\xC3\xFF";
    static const char *const folders[][2] = {{"https://u:p@a.example/b%20c?sig=s", "https://a.example/b c/"},
                                             {"s3://a/b%20c", "s3://a/b%20c/"}};
    unsigned seed = 1;
    for (size_t trial = 0; trial < TRIALS; trial++) {
        char name[] = "12345678x";
        for (size_t index = 0; name[index + 1]; index++) {
            name[index] = alphabet[(size_t)rand_r(&seed) % strlen(alphabet)];
        }
        struct address address;
        struct buffer text = {0};
        struct buffer label = {0};
        struct buffer expected = {0};
        address_parse(&address, span_of_string(folders[trial % 2][0]));
        address_add_child(&text, &address, span_of_string(name));
        cr_assert_null(address_parse(&address, buffer_span(&text)));
        labels_add(&label, &(struct labels){.is_decoded = true}, &address);
        buffer_printf(&expected, "%s%s", folders[trial % 2][1], name);
        cr_assert_str_eq(buffer_string(&label), buffer_string(&expected));
        buffer_free(&text);
        buffer_free(&label);
        buffer_free(&expected);
    }
}
