/* Where S3 is, and who we are to it: the AWS variables, the URLs of objects and listings, and Signature
 * Version
 * 4. Nothing here touches the network. */
#ifndef ASSAY_SCANNER_REMOTE_S3_H
#define ASSAY_SCANNER_REMOTE_S3_H

#include "io/base/string_list.h"
#include "scanner/remote/address.h"

#include <time.h>

#define REGION_SIZE 64
#define S3_CHECKSUM_HEADER "x-amz-checksum-mode:ENABLED"

/* The strings are borrowed, or lie in `profile_text`, which the owner frees. */
struct s3_account {
    const char *endpoint; /* NULL for Amazon's */
    const char *region;
    const char *key_id; /* NULL to be anonymous */
    const char *secret;
    const char *token; /* or NULL */
    bool asks_for_checksum;
    struct buffer profile_text;
};

/* The value of the first of these variables, separated by spaces, that is set and not empty; or NULL. */
const char *first_variable(const char *names);

/* `endpoint` may be NULL. Returns NULL, or what is wrong. */
const char *s3_account_init(struct s3_account *account, const char *endpoint);

/* Both append a URL in the canonical form that a signature needs. `token` is empty for the first page. */
void s3_add_object_url(struct buffer *url, const struct s3_account *account, const struct address *object);
void s3_add_listing_url(struct buffer *url, const struct s3_account *account, const struct address *prefix,
                        struct span token);

bool s3_is_region(const char *name);

/* Whether the URL is https, to one of the hosts of Amazon's S3. */
bool s3_is_amazon(const struct address *url);

/* Appends a URL that we made for Amazon's S3, as it is in that region. */
void s3_add_url_in_region(struct buffer *text, const struct address *url, const char *region);

/* Adds the header lines that sign a GET of such a URL. */
void s3_sign(struct string_list *headers, const struct s3_account *account, const struct address *url,
             time_t now);

#endif
