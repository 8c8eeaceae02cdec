/* The digests and sizes of the PREMIS objects that a METS document wraps, kept by the IDs of the sections
 * around them until the files ask for them. Start with a zeroed struct. */
#ifndef ASSAY_REPORT_COMPARE_MANIFEST_PREMIS_FIXITY_H
#define ASSAY_REPORT_COMPARE_MANIFEST_PREMIS_FIXITY_H

#include "report/compare/manifest/xml_manifest.h"

/* How surely a section's object is the file as it is now. */
enum section_claim {
    CLAIM_NONE,
    CLAIM_PROVENANCE,
    CLAIM_TECHNICAL
};

struct premis_fixity {
    struct map sections;
    struct buffer kept; /* of each object: its size, then each algorithm and digest, all ended by NULs */

    struct buffer group_id; /* of the open <amdSec> or <mdGrp> */
    struct buffer section_id;
    enum section_claim claim;
    unsigned object_depth; /* 0 outside the object of a file */
    size_t object_start;   /* in `kept` */
    uint64_t kept_level;
    uint64_t level; /* these three are of the open <objectCharacteristics> */
    struct buffer size;
    struct buffer digests;
    struct buffer algorithm;
};

/* For METS's own elements. */
void premis_fixity_enter(struct premis_fixity *premis, const struct manifest_element *element);
void premis_fixity_leave(struct premis_fixity *premis, const struct manifest_element *element);

/* For those that it wraps. */
void premis_fixity_start(struct premis_fixity *premis, const struct manifest_element *element);
void premis_fixity_end(struct premis_fixity *premis, const struct manifest_element *element,
                       struct span text);

/* Fills the listing in from the best of the sections, whose IDs are separated by blanks. */
void premis_fixity_give(const struct premis_fixity *premis, struct span ids, struct manifest *manifest,
                        struct listing *listing);
void premis_fixity_free(struct premis_fixity *premis);

#endif
