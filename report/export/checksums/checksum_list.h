/* A record as a line of the lists that md5sum and sha256sum write, and check with -c. */
#ifndef ASSAY_REPORT_EXPORT_CHECKSUMS_CHECKSUM_LIST_H
#define ASSAY_REPORT_EXPORT_CHECKSUMS_CHECKSUM_LIST_H

#include "report/record/record.h"

/* Appends the line, with its end. Returns false, and appends nothing, if the record lacks that digest.
 * A container's member has no line, as it is no file that md5sum could open. For a terminal, the bytes that
 * it would act on become \xNN. */
bool checksum_list_add(struct buffer *list, const struct record *record, enum digest_kind kind,
                       bool is_for_terminal);

#endif
