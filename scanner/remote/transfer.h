/* One GET, or one download by FTP, at a time on libcurl, whose body the caller pulls. It follows no redirect
 * and tries nothing again. Connections stay open for the next request. For one thread at a time; a zeroed
 * struct is ready. */
#ifndef ASSAY_SCANNER_REMOTE_TRANSFER_H
#define ASSAY_SCANNER_REMOTE_TRANSFER_H

#include "io/base/buffer.h"
#include "io/base/string_list.h"
#include "io/read/throttle.h"
#include "scanner/remote/address.h"

#include <curl/curl.h>

#define FIELD_SIZE 256
#define NO_LENGTH UINT64_MAX

/* A field is "" if it is absent, too long, or holds a control. */
struct response_head {
    long status;
    uint64_t length; /* of the body, or NO_LENGTH */
    char etag[FIELD_SIZE];
    char last_modified[FIELD_SIZE];
    char accept_ranges[FIELD_SIZE];
    char content_range[FIELD_SIZE];
    char retry_after[FIELD_SIZE];
    char bucket_region[FIELD_SIZE];
    char checksum_type[FIELD_SIZE];
    char checksum_name[FIELD_SIZE]; /* what follows "x-amz-checksum-" */
    char checksum[FIELD_SIZE];
};

/* What it points to outlives the transfer's use. */
struct transfer_terms {
    const char *authority_file; /* these two replace the system's certificates; either may be NULL */
    const char *authority_folder;
    const struct address *ftp; /* what is asked for, with its user, if that is by FTP; else NULL */
    bool keeps_dots;           /* "a/../b" is asked for as it is */
    int64_t timeout;           /* seconds in which something must arrive; 0 for no limit */
    struct throttle *throttle;
    atomic_uint_fast64_t *steps; /* raised while it waits */
};

struct transfer {
    struct response_head head;
    bool has_ended;
    CURLcode result; /* once it has */
    char detail[CURL_ERROR_SIZE];

    struct transfer_terms terms;
    CURLM *multi;
    CURL *easy;
    struct curl_slist *headers;
    bool has_head;
    struct buffer arrived;
    size_t taken;
    uint64_t received;
};

/* Drops the request before, sends this one, and waits for the head. Returns whether that came. */
bool transfer_begin(struct transfer *transfer, const char *url, const struct string_list *headers,
                    struct transfer_terms terms);

/* Lends up to `most` more bytes of the body, until the next call. Empty once the transfer has ended. */
struct span transfer_next(struct transfer *transfer, size_t most);

/* Closes the connection if the body is still coming. */
void transfer_drop(struct transfer *transfer);

/* Of a transfer that has ended: where it redirects to, or NULL; and the errno value that it failed with, or
 * 0.
 */
const char *transfer_redirect(const struct transfer *transfer);
int transfer_system_error(const struct transfer *transfer);

/* The status with which a proxy answered the request for a tunnel, or 0. */
long transfer_tunnel_status(const struct transfer *transfer);

#endif
