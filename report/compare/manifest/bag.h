/* BagIt 1.0 (RFC 8493) and the drafts up to 0.97. A bag's manifests become the sources of one manifest, and
 * what else the specification requires is reported as results. */
#ifndef ASSAY_REPORT_COMPARE_MANIFEST_BAG_H
#define ASSAY_REPORT_COMPARE_MANIFEST_BAG_H

#include "report/compare/manifest/comparison.h"
#include "report/compare/manifest/lines.h"

#define BAG_DECLARATION "bagit.txt"
#define BAG_METADATA_FILE "bag-info.txt"
#define BAG_FETCH_FILE "fetch.txt"
#define BAG_TAG_PREFIX "tagmanifest-"
#define BAG_PAYLOAD "data/"
#define BAG_ENCODING_SIZE 64

/* The bag's base directory. */
struct bag_folder {
    void *self;
    FILE *(*open)(void *self, const char *name); /* NULL unless it is a regular file that can be read */
    struct string_list names;                    /* of what is in it, sorted */
    bool has_payload_directory;
};

struct bag {
    struct manifest *manifest;
    bool is_draft; /* before 1.0 */
    char encoding[BAG_ENCODING_SIZE];
    bool has_oxum;
    uint64_t oxum_bytes;
    uint64_t oxum_files;
    /* Bits for the manifest's sources. */
    uint64_t payload_manifests;
    uint64_t tag_manifests;
    uint64_t fetch_file;
};

/* Whether this is the name of a tag file that bag_read() opens. */
bool bag_has_tag_name(const char *name);

void bag_read(struct bag *bag, struct manifest *manifest, const struct bag_folder *folder);

/* After near_misses_pair(), and before the missing are reported. `is_whole`: no file was excluded. */
void bag_check(const struct bag *bag, const struct comparison *comparison, bool is_whole);

/* The readers of single tag files, each of which must be the manifest's last source. */
void bag_read_declaration(struct bag *bag, struct lines *lines);
void bag_read_metadata(struct bag *bag, struct lines *lines);
void bag_read_manifest(struct bag *bag, struct lines *lines, enum digest_kind kind);
void bag_read_fetch_file(struct bag *bag, struct lines *lines);

/* Reports on a line of the last source. */
#define BAG_FAULT(bag, warns, number, ...)                                                                 \
    manifest_report((bag)->manifest, (struct result){RESULT_BAG, .is_warning = (warns), .line = (number)}, \
                    __VA_ARGS__)
#define BAG_ERROR(bag, number, ...) BAG_FAULT(bag, false, number, __VA_ARGS__)
#define BAG_WARNING(bag, number, ...) BAG_FAULT(bag, true, number, __VA_ARGS__)
#define BAG_ERROR_UNLESS_DRAFT(bag, number, ...) BAG_FAULT(bag, (bag)->is_draft, number, __VA_ARGS__)

#endif
