/* A scan's files, counted by type, rule, directory and kind of image. The filter may be NULL: then all but
 * the images are read from the roll-ups, and so come at once whatever the scan's size. */
#ifndef ASSAY_REPORT_STORE_TOTALS_H
#define ASSAY_REPORT_STORE_TOTALS_H

#include "parsers/identify/loss.h"
#include "report/record/tally.h"
#include "report/store/filter.h"

struct type_total {
    const char *mime;
    const char *format; /* from totals_by_format() alone; empty if the type has many names, or none */
    struct tally tally;
};

/* The commonest first. */
struct query totals_by_type(struct database *database, int64_t scan, const struct filter *filter);

/* Those with the most problems first. */
struct query totals_by_format(struct database *database, int64_t scan);
bool totals_next_type(struct query *query, struct type_total *total);

/* A text is empty if it is not known, or if the files differ in it. */
struct puid_total {
    const char *puid;
    const char *format;
    const char *version;
    const char *mime;
    uint64_t files;
    uint64_t bytes;
    uint64_t problems;
};

/* By PRONOM id, name and version; the commonest first. */
struct query totals_by_puid(struct database *database, int64_t scan, const struct filter *filter);
bool totals_next_puid(struct query *query, struct puid_total *total);

struct rule_total {
    int64_t id;
    enum gravity gravity;
    const char *name;
    const char *level;
    const char *summary;
    uint64_t files;
};

/* Errors and warnings by their gravity, and of each the commonest first. */
struct query totals_of_problems(struct database *database, int64_t scan, const struct filter *filter,
                                int64_t limit);

/* All rules, in the same order. */
struct query totals_by_rule(struct database *database, int64_t scan);
bool totals_next_rule(struct query *query, struct rule_total *total);

uint64_t totals_policy_failures(struct database *database, int64_t scan, const struct filter *filter);

struct directory_total {
    const char *label; /* its path, as the public views show it */
    struct tally all;  /* in it and below it */
    uint64_t own_files;
    uint64_t own_bytes;
    uint64_t rows; /* that there would be without the limit */
};

/* Down to that depth, in the order of their paths. */
struct query totals_by_directory(struct database *database, int64_t scan, const struct filter *filter,
                                 int64_t depth, int64_t limit);
bool totals_next_directory(struct query *query, struct directory_total *total);

struct branch_total {
    int64_t id;
    int64_t parent;
    struct span name;
    struct tally own;
    struct tally below;
};

/* Directories with problems come before the rest; of each, the top two levels, then those with the most
 * problems and files. No directory has more of either than its parent, or a lower id, so each comes after its
 * parent. */
struct query totals_by_branch(struct database *database, int64_t scan, int64_t limit);
bool totals_next_branch(struct query *query, struct branch_total *total);
uint64_t totals_count_directories(struct database *database, int64_t scan);

/* The type, colour space, compression, samples per pixel and bits per sample. */
#define IMAGE_TRAITS 5

struct image_total {
    const char *traits[IMAGE_TRAITS];
    uint64_t levels; /* of JPEG 2000 decomposition, that bring the longer side down to a thumbnail; or 0 */
    uint64_t files;
    uint64_t bytes;
    uint64_t rows; /* that there would be without the limit */
};

struct query totals_of_images(struct database *database, int64_t scan, const struct filter *filter,
                              int64_t thumbnail_pixels, int64_t limit);
bool totals_next_images(struct query *query, struct image_total *total);

#endif
