/* Which column of an inventory holds what: by its header, or as --column says. */
#ifndef ASSAY_REPORT_COMPARE_MANIFEST_COLUMNS_H
#define ASSAY_REPORT_COMPARE_MANIFEST_COLUMNS_H

#include "io/base/string_list.h"
#include "io/digest/kinds.h"
#include "report/compare/manifest/rows.h"

#define NO_COLUMN SIZE_MAX
#define HEADER_KEY_SIZE 64
#define HEADER_SEARCH_LINES 100

enum role {
    ROLE_PATH,
    ROLE_DIRECTORY, /* goes before the path */
    ROLE_SIZE,
    ROLE_MIME,
    ROLE_TYPE,        /* of the entry, such as a folder; this and the next three only bear on other columns */
    ROLE_URI,         /* DROID's, which shows a container's member */
    ROLE_CONTAINER,   /* ours, which does the same */
    ROLE_PATH_BASE64, /* ours, where the path's cell cannot hold its bytes */
    ROLE_DIGEST,      /* of the kind that ROLE_ALGORITHM, a prefix or its length tells */
    ROLE_ALGORITHM,
    ROLE_FIRST_KIND, /* then one for each digest_kind */
    ROLE_COUNT = ROLE_FIRST_KIND + DIGEST_COUNT
};

/* What --column asks for: a header, a column's number from 1, or "-" for none. Borrows from the options. */
struct column_choices {
    struct span of[ROLE_COUNT];
};

struct columns {
    size_t of[ROLE_COUNT]; /* or NO_COLUMN */
    bool is_header;        /* the row that they were found in lists no file */
    size_t rival; /* a column with as good a claim to `disputed` as the one that has it; or NO_COLUMN */
    enum role disputed;
};

/* A header in lower case, with all but its letters and digits removed. */
struct span header_key(struct span header, uint8_t key[HEADER_KEY_SIZE]);

const char *role_name(enum role role);

/* Returns the option that is not ROLE=HEADER, or NULL. */
const char *column_choices_parse(struct column_choices *choices, const struct string_list *options);

/* Whether the row has all the chosen columns, and a path. Unless that was chosen, it needs one more. */
bool columns_find(struct columns *columns, const struct inventory_row *row,
                  const struct column_choices *choices);

#endif
