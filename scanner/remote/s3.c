/* libcurl 7.88 can sign too, but sends no x-amz-content-sha256, which S3 requires. */
#include "scanner/remote/s3.h"
#include "io/base/percent.h"

#include "io/base/calendar.h"
#include "io/base/escape.h"
#include "parsers/core/rule.h"
#include "scanner/remote/aws_profile.h"

#include <openssl/hmac.h>
#include <openssl/sha.h>
#include <stdio.h>
#include <stdlib.h>

#define DEFAULT_REGION "us-east-1"
#define HOST_CHARACTERS "abcdefghijklmnopqrstuvwxyz0123456789-"
#define LONGEST_VARIABLE_NAME 64
#define SHORTEST_HOSTED_BUCKET 3
#define LONGEST_HOSTED_BUCKET 63

#define ALGORITHM "AWS4-HMAC-SHA256"
#define HASH_OF_NO_BODY "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855"
#define DATE_SIZE 8

const char *first_variable(const char *names)
{
    for (struct span word; (word = next_word(&names)).size;) {
        char name[LONGEST_VARIABLE_NAME];
        snprintf(name, sizeof name, "%.*s", (int)word.size, (const char *)word.data);
        const char *value = getenv(name);
        if (value && value[0]) {
            return value;
        }
    }
    return NULL;
}

static bool fits_in_header(const char *value)
{
    for (; value && *value; value++) {
        if ((uint8_t)*value <= ' ' || (uint8_t)*value > '~') {
            return false;
        }
    }
    return true;
}

static bool is_endpoint(const char *text)
{
    struct address address;
    return !address_parse(&address, span_of_string(text)) && address_is_http(&address) &&
           address.user.size == 0 && address.query.size == 0;
}

bool s3_is_region(const char *name)
{
    size_t length = strspn(name, HOST_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZ_");
    return length && length < REGION_SIZE && !name[length];
}

/* Takes the last label, and the dot before it, off a host's name. */
static struct span take_last_label(struct span *host)
{
    size_t start = host->size;
    while (start && host->data[start - 1] != '.') {
        start--;
    }
    struct span label = span_from(*host, start);
    *host = span_first(*host, start ? start - 1 : 0);
    return label;
}

/* Leaves what stands before amazonaws.com or amazonaws.com.cn. */
static bool take_amazon_domain(struct span *host)
{
    struct span label = take_last_label(host);
    if (span_equals(label, SPAN("cn"))) {
        label = take_last_label(host);
    }
    return span_equals(label, SPAN("com")) && span_equals(take_last_label(host), SPAN("amazonaws"));
}

/* Other hosts in that domain are rented out. */
bool s3_is_amazon(const struct address *url)
{
    struct span host = url->host;
    if (url->scheme != SCHEME_HTTPS || url->port || !take_amazon_domain(&host)) {
        return false;
    }
    struct span label = take_last_label(&host);
    return span_equals(label, SPAN("s3")) || span_starts_with(label, SPAN("s3-")) ||
           span_equals(take_last_label(&host), SPAN("s3"));
}

static const char *amazon_domain(const char *region)
{
    return span_starts_with(span_of_string(region), SPAN("cn-")) ? "amazonaws.com.cn" : "amazonaws.com";
}

void s3_add_url_in_region(struct buffer *text, const struct address *url, const char *region)
{
    struct address moved = *url;
    take_amazon_domain(&moved.host);
    take_last_label(&moved.host);
    struct buffer host = {0};
    buffer_append(&host, moved.host);
    buffer_printf(&host, ".%s.%s", region, amazon_domain(region));
    moved.host = buffer_span(&host);
    address_add_url(text, &moved);
    buffer_free(&host);
}

const char *s3_account_init(struct s3_account *account, const char *endpoint)
{
    const char *region = first_variable("AWS_REGION AWS_DEFAULT_REGION");
    *account = (struct s3_account){
        .endpoint = endpoint ? endpoint : first_variable("AWS_ENDPOINT_URL_S3 AWS_ENDPOINT_URL"),
        .region = region ? region : DEFAULT_REGION,
        .key_id = first_variable("AWS_ACCESS_KEY_ID"),
        .secret = first_variable("AWS_SECRET_ACCESS_KEY"),
        .token = first_variable("AWS_SESSION_TOKEN"),
    };
    if (account->endpoint && !is_endpoint(account->endpoint)) {
        return "the S3 endpoint must be an http:// or https:// URL, with no user and no query";
    }
    if (!s3_is_region(account->region)) {
        return "the AWS region may have only letters, digits, hyphens and underscores";
    }
    if (!account->key_id != !account->secret) {
        return "set both AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or neither";
    }
    const char *problem = account->key_id ? NULL : aws_profile_read(account);
    if (problem) {
        return problem;
    }
    return fits_in_header(account->key_id) && fits_in_header(account->token)
               ? NULL
               : "AWS_ACCESS_KEY_ID or AWS_SESSION_TOKEN holds a space, a line end or another stray "
                 "character";
}

/* A dot in the name would not match Amazon's certificate. */
static bool can_be_host(struct span bucket)
{
    for (size_t index = 0; index < bucket.size; index++) {
        if (!strchr(HOST_CHARACTERS, bucket.data[index])) {
            return false;
        }
    }
    return bucket.size >= SHORTEST_HOSTED_BUCKET && bucket.size <= LONGEST_HOSTED_BUCKET;
}

/* With no final slash. Returns whether the bucket is part of the path. */
static bool add_bucket_url(struct buffer *url, const struct s3_account *account, struct span bucket)
{
    bool is_in_path = account->endpoint || !can_be_host(bucket);
    if (account->endpoint) {
        struct address endpoint;
        address_parse(&endpoint, span_of_string(account->endpoint));
        address_add_url(url, &endpoint);
        url->size -= url->data[url->size - 1] == '/';
    } else {
        buffer_printf(url, "https://%.*s%ss3.%s.%s", is_in_path ? 0 : (int)bucket.size,
                      (const char *)bucket.data, is_in_path ? "" : ".", account->region,
                      amazon_domain(account->region));
    }
    if (is_in_path) {
        buffer_add_byte(url, '/');
        buffer_append(url, bucket);
    }
    return is_in_path;
}

void s3_add_object_url(struct buffer *url, const struct s3_account *account, const struct address *object)
{
    add_bucket_url(url, account, object->host);
    buffer_add_byte(url, '/');
    percent_encode(url, object->path, "/");
}

/* The parameters stand in the order of their names. */
void s3_add_listing_url(struct buffer *url, const struct s3_account *account, const struct address *prefix,
                        struct span token)
{
    buffer_add_string(url, add_bucket_url(url, account, prefix->host) ? "?" : "/?");
    if (token.size) {
        buffer_add_string(url, "continuation-token=");
        percent_encode(url, token, "");
        buffer_add_byte(url, '&');
    }
    buffer_add_string(url, "encoding-type=url&list-type=2&prefix=");
    percent_encode(url, prefix->path, "");
}

/* Replaces the key by its HMAC of the text. */
static void derive(struct buffer *key, struct span text)
{
    uint8_t digest[SHA256_DIGEST_LENGTH] = {0};
    HMAC(EVP_sha256(), key->data, (int)key->size, text.data, text.size, digest, NULL);
    key->size = 0;
    buffer_append(key, span_of(digest, sizeof digest));
}

static void add_signature(struct buffer *line, const char *secret, const char *stamp, struct span scope,
                          struct span request)
{
    uint8_t digest[SHA256_DIGEST_LENGTH];
    SHA256(request.data, request.size, digest);
    struct buffer text = {0};
    buffer_printf(&text, ALGORITHM "\n%s\n%.*s\n", stamp, (int)scope.size, (const char *)scope.data);
    escape_as_hex(&text, span_of(digest, sizeof digest));
    struct buffer key = {0};
    buffer_printf(&key, "AWS4%s", secret);
    while (scope.size) {
        derive(&key, take_until(&scope, '/'));
    }
    derive(&key, buffer_span(&text));
    escape_as_hex(line, buffer_span(&key));
    buffer_free(&key);
    buffer_free(&text);
}

/* "name:value" lines, in the order of their names. */
static void add_signed_headers(struct buffer *lines, const struct s3_account *account,
                               const struct address *url, const char *stamp)
{
    buffer_add_string(lines, "host:");
    address_add_host(lines, url);
    buffer_add_string(lines, account->asks_for_checksum ? "\n" S3_CHECKSUM_HEADER : "");
    buffer_printf(lines, "\nx-amz-content-sha256:" HASH_OF_NO_BODY "\nx-amz-date:%s\n", stamp);
    if (account->token) {
        buffer_printf(lines, "x-amz-security-token:%s\n", account->token);
    }
}

void s3_sign(struct string_list *headers, const struct s3_account *account, const struct address *url,
             time_t now)
{
    char stamp[sizeof "20130524T000000Z"] = "";
    struct tm parts;
    if (calendar_split(now, &parts)) {
        strftime(stamp, sizeof stamp, "%Y%m%dT%H%M%SZ", &parts);
    }
    struct buffer lines = {0};
    struct buffer names = {0};
    add_signed_headers(&lines, account, url, stamp);
    for (struct span rest = buffer_span(&lines); rest.size;) {
        struct span line = take_until(&rest, '\n');
        string_list_add(headers, line);
        buffer_add_string(&names, names.size ? ";" : "");
        buffer_append(&names, take_until(&line, ':'));
    }
    struct buffer request = {0};
    buffer_printf(&request, "GET\n/%.*s\n%.*s\n%s\n%s\n" HASH_OF_NO_BODY, (int)url->path.size,
                  (const char *)url->path.data, (int)url->query.size, (const char *)url->query.data,
                  buffer_string(&lines), buffer_string(&names));
    struct buffer scope = {0};
    buffer_printf(&scope, "%.*s/%s/s3/aws4_request", DATE_SIZE, stamp, account->region);
    lines.size = 0;
    buffer_printf(&lines, "Authorization: " ALGORITHM " Credential=%s/%s, SignedHeaders=%s, Signature=",
                  account->key_id, buffer_string(&scope), buffer_string(&names));
    add_signature(&lines, account->secret, stamp, buffer_span(&scope), buffer_span(&request));
    string_list_add(headers, buffer_span(&lines));
    buffer_free(&scope);
    buffer_free(&request);
    buffer_free(&names);
    buffer_free(&lines);
}
