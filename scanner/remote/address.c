#include "scanner/remote/address.h"

#include "io/base/percent.h"
#include "io/base/unicode.h"

#define LONGEST_ADDRESS (64 * KIB)
#define HIGHEST_PORT 65535
#define ESCAPE_SIZE 3

/* What a path or a query may hold as it is (RFC 3986, 3.3 and 3.4), and escapes that are already made. */
#define SPARED_IN_URL "!$&'()*+,;=:@/?%"

static const struct {
    const char *name;
    unsigned port;
} schemes[] = {[SCHEME_HTTP] = {"http", 80}, [SCHEME_HTTPS] = {"https", 443}, [SCHEME_S3] = {"s3", 0},
               [SCHEME_FTP] = {"ftp", 21},   [SCHEME_FTPS] = {"ftps", 990},   [SCHEME_FTPES] = {"ftpes", 21}};

static bool is_alphanumeric_or(uint8_t byte, const char *others)
{
    return ascii_is_digit(byte) || (ascii_lower(byte) >= 'a' && ascii_lower(byte) <= 'z') ||
           (byte && strchr(others, byte));
}

static size_t count_alphanumeric_or(struct span text, const char *others)
{
    size_t count = 0;
    while (count < text.size && is_alphanumeric_or(text.data[count], others)) {
        count++;
    }
    return count;
}

struct span take_until(struct span *text, char separator)
{
    struct span taken = span_first(*text, span_find(*text, span_of(&separator, 1)));
    *text = span_from(*text, taken.size + 1);
    return taken;
}

bool is_address(struct span text)
{
    while (text.size && text.data[0] && strchr(" \t\"'<", text.data[0])) {
        text = span_from(text, 1);
    }
    size_t length = count_alphanumeric_or(text, "+");
    return length > 1 && span_starts_with(span_from(text, length), SPAN("://"));
}

static bool parse_port(struct address *address, struct span digits)
{
    unsigned port = 0;
    for (size_t index = 0; index < digits.size; index++) {
        port = 10 * port + digits.data[index] - '0';
        if (!ascii_is_digit(digits.data[index]) || port > HIGHEST_PORT) {
            return false;
        }
    }
    address->port = port == schemes[address->scheme].port ? 0 : port;
    return port || digits.size == 0;
}

/* A name may be in UTF-8, which libcurl converts. */
static size_t host_length(struct span text)
{
    if (span_starts_with(text, SPAN("["))) {
        size_t inner = count_alphanumeric_or(span_from(text, 1), ":.");
        return span_starts_with(span_from(text, 1 + inner), SPAN("]")) ? inner + 2 : 0;
    }
    size_t length = 0;
    while (length < text.size && (is_alphanumeric_or(text.data[length], "-._") || text.data[length] > 0x7F)) {
        length++;
    }
    return length;
}

static const char *parse_url(struct address *address, struct span text)
{
    address->query = take_until(&text, '#');
    address->path = take_until(&address->query, '?');
    struct span authority = take_until(&address->path, '/');
    const uint8_t *at = memrchr(authority.data, '@', authority.size);
    if (at) {
        address->user = span_first(authority, (size_t)(at - authority.data));
        authority = span_from(authority, address->user.size + 1);
    }
    address->host = span_first(authority, host_length(authority));
    struct span port = span_from(authority, address->host.size);
    if (address->host.size == 0 || take_until(&port, ':').size) {
        return "its host is missing or malformed";
    }
    return parse_port(address, port)
               ? NULL
               : "its port is no number from 1 to 65535 (in a password, write / ? and # "
                 "as %2F %3F and %23)";
}

static const char *parse_key(struct address *address, struct span text)
{
    address->host = take_until(&text, '/');
    address->path = text;
    bool is_name = address->host.size && is_alphanumeric_or(address->host.data[0], "") &&
                   count_alphanumeric_or(address->host, "-._") == address->host.size;
    return is_name ? NULL : "a bucket's name has only letters, digits, dots, hyphens and underscores";
}

const char *address_parse(struct address *address, struct span text)
{
    *address = (struct address){
        .text = text, .user = SPAN(""), .host = SPAN(""), .path = SPAN(""), .query = SPAN("")};
    if (text.size > LONGEST_ADDRESS || span_find(text, SPAN("\0")) < text.size) {
        return "it is longer than 65,536 bytes, or holds a NUL";
    }
    struct span name = take_until(&text, ':');
    for (size_t index = 0; index < COUNT_OF(schemes) && span_starts_with(text, SPAN("//")); index++) {
        if (span_equals_any_case(name, span_of_string(schemes[index].name))) {
            address->scheme = (enum scheme)index;
            if (index == SCHEME_S3) {
                return parse_key(address, span_from(text, 2));
            }
            return parse_url(address, span_from(text, 2));
        }
    }
    return "it does not start with http://, https://, s3://, ftp://, ftps:// or ftpes://";
}

static bool ends_in_folder(const struct address *address)
{
    return path_directory(address->path).size == address->path.size;
}

bool address_is_folder(const struct address *address)
{
    return ends_in_folder(address) && address->query.size == 0;
}

bool address_is_prefix(const struct address *address)
{
    return !address_is_http(address) && ends_in_folder(address);
}

bool address_has_same_server(const struct address *left, const struct address *right)
{
    return left->scheme == right->scheme && left->port == right->port &&
           span_equals_any_case(left->host, right->host);
}

void address_add_host(struct buffer *text, const struct address *address)
{
    for (size_t index = 0; index < address->host.size; index++) {
        uint8_t byte = address->host.data[index];
        buffer_add_byte(text, address->scheme == SCHEME_S3 ? byte : ascii_lower(byte));
    }
    if (address->port) {
        buffer_printf(text, ":%u", address->port);
    }
}

void address_add_server(struct buffer *text, const struct address *address)
{
    buffer_printf(text, "%s://", schemes[address->scheme].name);
    address_add_host(text, address);
}

void address_add_url(struct buffer *text, const struct address *address)
{
    address_add_server(text, address);
    buffer_add_byte(text, '/');
    percent_encode(text, address->path, SPARED_IN_URL);
    buffer_add_string(text, address->query.size ? "?" : "");
    percent_encode(text, address->query, SPARED_IN_URL "[]");
}

void address_add_child(struct buffer *text, const struct address *folder, struct span name)
{
    buffer_printf(text, "%s://", schemes[folder->scheme].name);
    buffer_append(text, folder->user);
    buffer_add_string(text, folder->user.size ? "@" : "");
    address_add_host(text, folder);
    buffer_add_byte(text, '/');
    buffer_append(text, folder->path);
    buffer_add_string(text, ends_in_folder(folder) ? "" : "/");
    if (folder->scheme == SCHEME_S3) {
        buffer_append(text, name);
    } else {
        percent_encode(text, name, "/");
    }
    buffer_add_string(text, folder->query.size ? "?" : "");
    buffer_append(text, folder->query);
}

/* -1 unless the text starts with an escape. */
static int escaped_byte(struct span text)
{
    if (text.size < ESCAPE_SIZE || text.data[0] != '%') {
        return -1;
    }
    const struct span digits = SPAN("0123456789abcdef");
    size_t high = span_find(digits, span_of(&(uint8_t){ascii_lower(text.data[1])}, 1));
    size_t low = span_find(digits, span_of(&(uint8_t){ascii_lower(text.data[2])}, 1));
    return high < digits.size && low < digits.size ? (int)(high << 4 | low) : -1;
}

void percent_decode(struct buffer *bytes, struct span text, struct span spared)
{
    while (text.size) {
        int byte = escaped_byte(text);
        bool is_decoded = byte >= 0 && !memchr(spared.data, byte, spared.size);
        buffer_add_byte(bytes, is_decoded ? (uint8_t)byte : text.data[0]);
        text = span_from(text, is_decoded ? ESCAPE_SIZE : 1);
    }
}
