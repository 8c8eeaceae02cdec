#include "scanner/remote/s3.h"

#include <criterion/criterion.h>

static void expect_urls(struct s3_account account, const char *text, const char *object, const char *listing)
{
    struct address address;
    cr_assert_null(address_parse(&address, span_of_string(text)));
    struct buffer url = {0};
    s3_add_object_url(&url, &account, &address);
    cr_expect_str_eq(buffer_string(&url), object);
    url.size = 0;
    s3_add_listing_url(&url, &account, &address, SPAN(""));
    cr_expect_str_eq(buffer_string(&url), listing);
    buffer_free(&url);
}

#define LIST "?encoding-type=url&list-type=2&prefix="

Test(s3, amazon_has_a_host_for_each_bucket_whose_name_allows_it)
{
    struct s3_account account = {.region = "eu-west-2"};
    expect_urls(account, "s3://my-masters/a b/c+", "https://my-masters.s3.eu-west-2.amazonaws.com/a%20b/c%2B",
                "https://my-masters.s3.eu-west-2.amazonaws.com/" LIST "a%20b%2Fc%2B");
    expect_urls(account, "s3://my.masters/a", "https://s3.eu-west-2.amazonaws.com/my.masters/a",
                "https://s3.eu-west-2.amazonaws.com/my.masters" LIST "a");
    expect_urls(account, "s3://Old_One/a", "https://s3.eu-west-2.amazonaws.com/Old_One/a",
                "https://s3.eu-west-2.amazonaws.com/Old_One" LIST "a");
    account.region = "cn-north-1";
    expect_urls(account, "s3://masters/a", "https://masters.s3.cn-north-1.amazonaws.com.cn/a",
                "https://masters.s3.cn-north-1.amazonaws.com.cn/" LIST "a");
}

Test(s3, an_endpoint_has_the_bucket_in_its_path)
{
    expect_urls((struct s3_account){.endpoint = "HTTPS://Store.example:443/s3/"}, "s3://masters//a?#",
                "https://store.example/s3/masters//a%3F%23",
                "https://store.example/s3/masters" LIST "%2Fa%3F%23");
}

/* "GET Bucket (List Objects)" among the examples of Signature Version 4 in the S3 API reference. */
Test(s3, the_published_example_is_signed_alike)
{
    struct s3_account account = {.region = "us-east-1",
                                 .key_id = "AKIAIOSFODNN7EXAMPLE",
                                 .secret = "wJalrXUtnFEMI/K7MDENG/bPxRfiCYEXAMPLEKEY"};
    const time_t may_24_2013 = 1369353600;
    struct address url;
    address_parse(&url, SPAN("https://examplebucket.s3.amazonaws.com/?max-keys=2&prefix=J"));
    struct string_list headers = {0};
    s3_sign(&headers, &account, &url, may_24_2013);
    cr_assert_eq(headers.count, 4);
    cr_expect_str_eq(headers.items[3],
                     "Authorization: AWS4-HMAC-SHA256 Credential=AKIAIOSFODNN7EXAMPLE/20130524/us-east-1/s3/"
                     "aws4_request, SignedHeaders=host;x-amz-content-sha256;x-amz-date, "
                     "Signature=34b48302e7b5fa45bde8084f4b7868a86f0a534bc59db6670ed5711ef69dc6f7");
    string_list_free(&headers);
}

static bool is_amazon(const char *url)
{
    struct address address;
    cr_assert_null(address_parse(&address, span_of_string(url)));
    return s3_is_amazon(&address);
}

Test(s3, only_the_hosts_of_s3_itself_count_as_amazon)
{
    cr_expect(is_amazon("https://masters.s3.eu-west-2.amazonaws.com/a"));
    cr_expect(is_amazon("https://masters.s3-eu-west-2.amazonaws.com/a"));
    cr_expect(is_amazon("https://s3.amazonaws.com/masters/a"));
    cr_expect(is_amazon("https://s3.cn-north-1.amazonaws.com.cn/masters/a"));
    cr_expect_not(is_amazon("http://masters.s3.eu-west-2.amazonaws.com/a"));
    cr_expect_not(is_amazon("https://rented.compute-1.amazonaws.com/a"));
    cr_expect_not(is_amazon("https://s3.amazonaws.com.example/a"));
    cr_expect_not(is_amazon("https://s3.notamazonaws.com/a"));
}

Test(s3, a_url_moves_to_another_region)
{
    struct address address;
    cr_assert_null(address_parse(&address, SPAN("https://masters.s3.us-east-1.amazonaws.com/a%20b?c=d")));
    struct buffer url = {0};
    s3_add_url_in_region(&url, &address, "eu-west-2");
    cr_expect_str_eq(buffer_string(&url), "https://masters.s3.eu-west-2.amazonaws.com/a%20b?c=d");
    buffer_free(&url);
}
