/* The addresses of HTTP, S3 and FTP, taken apart and put together. An address borrows its text. */
#ifndef ASSAY_SCANNER_REMOTE_ADDRESS_H
#define ASSAY_SCANNER_REMOTE_ADDRESS_H

#include "io/base/buffer.h"

enum scheme {
    SCHEME_HTTP,
    SCHEME_HTTPS,
    SCHEME_S3,
    SCHEME_FTP,
    SCHEME_FTPS, /* with TLS from the first byte */
    SCHEME_FTPES /* with TLS after AUTH TLS */
};

struct address {
    struct span text; /* all of it; secret */
    enum scheme scheme;
    struct span user;  /* "name:password", still encoded; secret */
    struct span host;  /* or the bucket */
    unsigned port;     /* 0 for the scheme's own */
    struct span path;  /* after the first slash. Encoded as it was given; an S3 key is never encoded */
    struct span query; /* after the question mark; secret */
};

/* Whether it starts with any scheme and "://", even after a stray blank or quote. Such a name may hold a
 * password, so it is never shown. */
bool is_address(struct span text);

/* Returns NULL, or what is wrong, in words that quote nothing of the text. */
const char *address_parse(struct address *address, struct span text);

/* Whether it ends in a folder, with no query; and whether that is one in S3 or FTP, which can be listed. */
bool address_is_folder(const struct address *address);
bool address_is_prefix(const struct address *address);

static inline bool address_is_http(const struct address *address)
{
    return address->scheme == SCHEME_HTTP || address->scheme == SCHEME_HTTPS;
}

static inline bool address_is_ftp(const struct address *address)
{
    return !address_is_http(address) && address->scheme != SCHEME_S3;
}

bool address_has_same_server(const struct address *left, const struct address *right);

/* These append "host:port"; "scheme://host:port"; and all but the user, as a request needs it. */
void address_add_host(struct buffer *text, const struct address *address);
void address_add_server(struct buffer *text, const struct address *address);
void address_add_url(struct buffer *text, const struct address *address);

/* Appends the address, secrets and all, of a file in that folder. `name` is not encoded. */
void address_add_child(struct buffer *text, const struct address *folder, struct span name);

/* An escape stays as it is if it is malformed, or stands for one of `spared`. */
void percent_decode(struct buffer *bytes, struct span text, struct span spared);

/* Splits off what comes before the separator, and leaves what follows it. */
struct span take_until(struct span *text, char separator);

#endif
