/* What records call remote files. A label holds no user, password or query; addresses that would then look
 * alike are told apart by a fingerprint. All the addresses are noted, the labels are settled, and from then
 * on they are only read. A zeroed struct is empty. */
#ifndef ASSAY_SCANNER_REMOTE_LABELS_H
#define ASSAY_SCANNER_REMOTE_LABELS_H

#include "scanner/remote/address.h"

struct labels {
    bool is_decoded;      /* as names on a disk are; else as they were given */
    size_t count;         /* of the addresses that were noted */
    struct buffer folder; /* the deepest that holds them all, with a final slash; empty if servers differ */
    struct buffer notes;  /* once settled, only of the labels that several addresses share */
};

void labels_note(struct labels *labels, const struct address *address);
void labels_settle(struct labels *labels);
void labels_free(struct labels *labels);

/* These append a label, which starts with the scheme. A folder's ends in a slash. */
void labels_add(struct buffer *label, const struct labels *labels, const struct address *address);
void labels_add_folder(struct buffer *label, const struct labels *labels, const struct address *address);

#endif
