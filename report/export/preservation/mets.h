/* METS 1.12. mets_export() is declared in report/export/export.h. */
#ifndef ASSAY_REPORT_EXPORT_PRESERVATION_METS_H
#define ASSAY_REPORT_EXPORT_PRESERVATION_METS_H

#include "io/digest/kinds.h"

/* The digest that a <file> shows, out of those whose DIGEST_BITs are given; DIGEST_COUNT if METS can name
 * none.
 */
enum digest_kind mets_checksum_kind(unsigned digests);

#endif
