/* Walks JSON that we wrote ourselves, which has no white space: a record's properties, or its profiles.
 * Other text gives no sense, but is safe. */
#ifndef ASSAY_REPORT_RECORD_JSON_MEMBERS_H
#define ASSAY_REPORT_RECORD_JSON_MEMBERS_H

#include "io/base/buffer.h"

/* `*rest` starts as the whole array. Gives each item's JSON text in turn. */
bool json_next_item(struct span *rest, struct span *item);

/* `*rest` starts as the whole object. The name comes without its quotes. */
bool json_next_member(struct span *rest, struct span *name, struct span *value);

/* The JSON text of an object's member; empty if it has none of that name. */
struct span json_member(struct span object, const char *name);

/* Appends a value as plain text: a string without quotes or escapes, an array with ", " between its items. */
void json_add_plain(struct buffer *text, struct span value);

#endif
