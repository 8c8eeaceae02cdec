#include "scanner/remote/listing_page.h"
#include "tests/support/bytes.h"
#include "tests/support/seeds.h"

#include <criterion/criterion.h>
#include <inttypes.h>

#define ENTRY                                                                                                \
    "<Contents><Key>a+b%2Bc</Key><LastModified>1970-01-02T00:00:00.000Z</LastModified><ETag>&quot;e&quot;</" \
    "ETag>"                                                                                                  \
    "<Size>12</Size></Contents>"
#define WHOLE "<IsTruncated>false</IsTruncated>"

static void add_object(void *text, const struct listed_object *object)
{
    buffer_append(text, object->key);
    buffer_printf(text, " %" PRIu64 " %jd %.*s;", object->size, (intmax_t)object->modified,
                  (int)object->etag.size, (const char *)object->etag.data);
}

/* The objects and then the token; or NULL for a page that is refused. */
static const char *read_page(const char *body)
{
    struct buffer *page = &bytes_new()->buffer;
    struct buffer *text = &bytes_new()->buffer;
    struct buffer *token = &bytes_new()->buffer;
    buffer_printf(page,
                  "<ListBucketResult xmlns=\"http://s3.amazonaws.com/doc/2006-03-01/\">%s</ListBucketResult>",
                  body);
    keep_seed("remote", buffer_span(page));
    const char *problem = listing_page_read(buffer_span(page), add_object, text, token);
    buffer_append(text, buffer_span(token));
    return problem ? NULL : buffer_string(text);
}

Test(listing_page, keys_are_decoded_only_where_the_page_says_so)
{
    cr_expect_str_eq(read_page(WHOLE ENTRY), "a+b%2Bc 12 86400 \"e\";");
    cr_expect_str_eq(read_page(WHOLE ENTRY "<EncodingType>url</EncodingType>"), "a b+c 12 86400 \"e\";");
}

Test(listing_page, a_page_that_may_hide_keys_is_refused)
{
    cr_expect_str_eq(
        read_page("<IsTruncated>true</IsTruncated><NextContinuationToken>t</NextContinuationToken>"), "t");
    cr_expect_null(read_page("<IsTruncated>true</IsTruncated>" ENTRY));
    cr_expect_null(read_page(ENTRY));
    cr_expect_null(read_page(WHOLE "<CommonPrefixes><Prefix>a/</Prefix></CommonPrefixes>"));
    cr_expect_null(read_page(WHOLE "<Contents><Key>a</Key><Size>-1</Size></Contents>"));
}
