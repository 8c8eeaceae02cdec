/* The readers of manifests that are one file. Each adds listings to the manifest, and accounts for every line
 * that is not blank: as a listing, a result or a note. */
#ifndef ASSAY_REPORT_COMPARE_MANIFEST_READERS_H
#define ASSAY_REPORT_COMPARE_MANIFEST_READERS_H

#include "report/compare/manifest/lines.h"
#include "report/compare/manifest/manifest.h"

struct reading_options {
    const char *encoding;              /* a known one, or NULL */
    const struct string_list *columns; /* ROLE=HEADER */
};

/* Tells the format by the content. Returns false, with the manifest's `error` set, if it cannot be used. */
bool manifest_read(struct manifest *manifest, FILE *stream, const char *name, struct reading_options options);

bool checksums_recognise(struct span line);
void checksums_read(struct manifest *manifest, struct lines *lines);

bool hashdeep_recognise(struct span line);
void hashdeep_read(struct manifest *manifest, struct lines *lines);

bool inventory_recognise(struct span line);
void inventory_read(struct manifest *manifest, struct lines *lines, const struct string_list *columns);

bool mets_recognise(struct span line);
void mets_read(struct manifest *manifest, struct lines *lines);

/* For the readers: these two put a value in the listing, or report its line and mark it as faulty. */
void listing_take_digest(struct manifest *manifest, struct listing *listing, enum digest_kind kind,
                         struct span text);
void listing_take_size(struct manifest *manifest, struct listing *listing, struct span text);

/* The same for a digest whose algorithm is named by `label`, or if that is empty is told by its length. */
void listing_take_labelled_digest(struct manifest *manifest, struct listing *listing, struct span label,
                                  struct span text);

#endif
