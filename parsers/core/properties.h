/* What a file's headers say, as flat names ("image.width") with a value or a list of values;
 * docs/properties.md has the shared vocabulary. Names and text are copied. The first value given to a name
 * stands. */
#ifndef ASSAY_PARSERS_CORE_PROPERTIES_H
#define ASSAY_PARSERS_CORE_PROPERTIES_H

#include "io/base/buffer.h"

/* Past these, values are dropped or cut, and `properties.truncated` is set. */
#define PROPERTY_NAME_LIMIT 2048
#define PROPERTY_LIST_LIMIT 128
#define PROPERTY_TEXT_LIMIT 2048
#define PROPERTY_TOTAL_LIMIT (256 * KIB)

struct context;

struct property {
    uint32_t hash; /* of the name */
    bool is_list;
    size_t value_count;
    struct buffer name;   /* with a NUL after it */
    struct buffer values; /* each as JSON, by whose size the limit goes, and with a NUL after it */
};

struct properties {
    struct property *items; /* those past `count` keep their buffers for the next file */
    size_t count;
    size_t capacity;
    size_t total_size;
    bool truncated;
    char group[48];
    struct buffer scratch;
};

void property_integer(struct context *context, const char *name, int64_t value);
void property_unsigned(struct context *context, const char *name, uint64_t value);
void property_real(struct context *context, const char *name, double value); /* dropped unless finite */
void property_boolean(struct context *context, const char *name, bool value);

/* Text from the file: read as UTF-8 if it is that, else as Latin-1. It ends at the first NUL, loses its
 * trailing white space, and is dropped if nothing is left. */
void property_text(struct context *context, const char *name, struct span text);
void property_string(struct context *context, const char *name, const char *text); /* dropped if NULL */
void property_printf(struct context *context, const char *name, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Lists. The `distinct` form leaves out a value that the list already holds. */
void property_add_integer(struct context *context, const char *name, int64_t value);
void property_add_text(struct context *context, const char *name, struct span text);
void property_add_distinct(struct context *context, const char *name, struct span text);

/* Until property_group_end(), names get the prefix "GROUP.NUMBER.", as in "track.1.video.width". No nesting.
 */
void property_group_begin(struct context *context, const char *group, uint64_t number);
void property_group_end(struct context *context);

/* The whole number that was set under a name; 0 if none was. */
uint64_t properties_unsigned(const struct properties *properties, const char *name);

void properties_clear(struct properties *properties);
void properties_free(struct properties *properties);

#endif
