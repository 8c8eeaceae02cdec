/* What the ledger compares of a stored state. Private to this folder. */
#ifndef ASSAY_REPORT_STORE_LEDGER_CONTENT_H
#define ASSAY_REPORT_STORE_LEDGER_CONTENT_H

#include "report/record/path_key.h"
#include "report/record/record.h"
#include "report/store/database.h"

/* The size of a baseline from a manifest that gives none. */
#define UNKNOWN_SIZE (-1)

struct content {
    int64_t state;
    enum entry_type type;
    enum status status;
    bool is_member;
    int64_t size;
    bool has_time;
    int64_t modified;
    struct digests digests;
    struct path_key name;
    struct path_key mime;
    struct path_key target; /* of a link */
};

void content_load(struct database *database, int64_t state, struct content *content);

/* False for what a scan met and could not read. */
bool content_is_known(const struct content *content);

/* Whether it is a manifest's word, and no read of ours. */
bool content_is_listed(const struct content *content);

/* False only for a manifest's word and a read that share no digest. */
bool contents_can_be_compared(const struct content *left, const struct content *right);
bool contents_agree(const struct content *left, const struct content *right);

/* Some storage keeps whole seconds only, so a time without a fraction equals any in the same second. */
bool contents_have_same_time(const struct content *left, const struct content *right);

#endif
