/* The items of a Meta box, which the file's arena holds. */
#ifndef ASSAY_PARSERS_FORMATS_HEIF_ITEMS_H
#define ASSAY_PARSERS_FORMATS_HEIF_ITEMS_H

#include "parsers/formats/heif/rules.h"
#include "parsers/shared/boxes/boxes.h"

#define HEIF_FINDING(heif, rule, ...) finding((heif)->context, &heif_rules[rule], __VA_ARGS__)

#define HEIF_DERIVED_TYPES "gridideniovltmap"

struct heif_item {
    uint32_t id;
    uint32_t type;
    bool is_xmp;
    bool is_protected;
    bool is_elsewhere; /* in another file, or in another item */
    bool is_cut;
    bool is_in_idat;
    bool is_alpha;
    bool has_alpha;

    uint64_t base;
    struct reader extents; /* its entries in the Item Location box */
    uint64_t size;

    uint32_t width; /* 0 if it has no 'ispe' property */
    uint32_t height;
    struct reader setup; /* its decoder's configuration; without a source if it has none */

    /* Of a derived image. */
    uint32_t input_count;
    const struct heif_item *first_input;
    bool has_uneven_inputs;
    bool has_derived_input;
    bool is_derived_input;
};

struct heif {
    struct context *context;
    struct reader file;
    struct reader idat;
    struct heif_item *items; /* in the order of their ids */
    size_t count;
    struct heif_item *primary; /* or NULL */
    bool has_groups;           /* of entities, which have ids and properties as items do */
    unsigned index_width;      /* these three are of an extent's fields */
    unsigned offset_width;
    unsigned length_width;
    uint64_t data_end; /* of the last extent in the file */
    double pixels;     /* that a decoder has to make */
};

/* Reports an id that no item has, and returns NULL. */
struct heif_item *heif_item_named(struct heif *heif, const struct box *box, uint32_t id);

/* Reads the first four bytes of a full box, and returns the version. */
unsigned heif_read_version(struct box *box, uint32_t *flags);

void heif_read_meta(struct heif *heif, struct box *meta);
void heif_read_iprp(struct heif *heif, struct box *iprp);

/* The next of an item's extents; it has failed if the file does not hold it. */
struct reader heif_next_extent(const struct heif *heif, const struct heif_item *item, struct reader *extents);

void heif_check_items(struct heif *heif);
void heif_check_by_decoding(struct heif *heif);

#endif
