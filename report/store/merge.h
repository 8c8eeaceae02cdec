/* Joins the shards of a scan into one scan, equal to an unsharded one. */
#ifndef ASSAY_REPORT_STORE_MERGE_H
#define ASSAY_REPORT_STORE_MERGE_H

#include "io/base/string_list.h"
#include "report/store/ledger/collections.h"

struct merge;

/* Takes each database's latest scan. Returns NULL, with the reason and the shard's name in `error`, unless
 * they are all the shards of one scan, each once and finished. Borrows the paths. */
struct merge *merge_plan(const struct string_list *paths, struct buffer *error);

/* In one transaction. The choice's root is that of the shards. Returns the new scan's id; a failure, a
 * shard's too, is left in `output`. It refuses a shard that it has merged before, and shards that ended
 * before the collection's latest scan began, as the ledger would take their old news for changes. */
int64_t merge_into(struct merge *merge, struct collection_choice choice, struct database *output);

void merge_free(struct merge *merge);

#endif
