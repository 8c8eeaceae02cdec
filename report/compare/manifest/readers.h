/* The readers of manifests that are one file. Each adds listings to the manifest, and accounts for every line
 * that is not blank: as a listing, a result or a note. */
#ifndef ASSAY_REPORT_COMPARE_MANIFEST_READERS_H
#define ASSAY_REPORT_COMPARE_MANIFEST_READERS_H

#include "report/compare/manifest/lines.h"
#include "report/compare/manifest/manifest.h"

struct reading_options {
    const char *encoding;              /* a known one, or NULL */
    const struct string_list *columns; /* ROLE=HEADER */
    struct span base;                  /* as in struct path_style */
    bool has_file_beside; /* a regular file has the name of the source without its digest's extension */
    struct span namesake; /* if none has: the only file whose name is that and another extension; or empty */
};

/* Adds a source, and tells its format by the content. Returns false, with the manifest's `error` set, if it
 * cannot be used. */
bool manifest_read(struct manifest *manifest, FILE *stream, const char *name, struct reading_options options);

struct span name_without_extension(struct span name);

/* The name of the file that a sidecar of this name would speak for, such as x.tif of x.tif.md5; or empty. */
struct span sidecar_subject(struct span name);

/* Other text is easily mistaken for the forms after the first, so they are tried last. */
enum checksum_form {
    CHECKSUMS_USUAL,
    CHECKSUMS_COMMAS,
    CHECKSUMS_TABLE,
    CHECKSUMS_BARE,
    CHECKSUMS_SFV,
    CHECKSUMS_FORM_COUNT
};

bool checksums_recognise(struct span line, enum checksum_form form);
void checksums_read(struct manifest *manifest, struct lines *lines, enum checksum_form form);

bool certutil_recognise(struct span line);
void certutil_read(struct manifest *manifest, struct lines *lines);

bool powershell_recognise(struct span line);
void powershell_read(struct manifest *manifest, struct lines *lines);

bool json_manifest_recognise(struct span line);
void json_manifest_read(struct manifest *manifest, struct lines *lines);

bool hashdeep_recognise(struct span line);
void hashdeep_read(struct manifest *manifest, struct lines *lines);

bool inventory_recognise(struct span line);
void inventory_read(struct manifest *manifest, struct lines *lines, const struct string_list *columns);

bool xml_manifest_recognise(struct span line);
void xml_manifest_read(struct manifest *manifest, struct lines *lines);

/* For the readers: these two put a value in the listing, or report its line and mark it as faulty. */
void listing_take_digest(struct manifest *manifest, struct listing *listing, enum digest_kind kind,
                         struct span text);
void listing_take_size(struct manifest *manifest, struct listing *listing, struct span text);

/* The same for a digest whose algorithm is named by `label`, or if that is empty is told by its length. */
void listing_take_labelled_digest(struct manifest *manifest, struct listing *listing, struct span label,
                                  struct span text);

#endif
