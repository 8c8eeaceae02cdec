/* An embedded XMP packet (ISO 16684-1): whether its XML holds together, and its simple properties. */
#ifndef ASSAY_PARSERS_SHARED_XMP_XMP_H
#define ASSAY_PARSERS_SHARED_XMP_XMP_H

#include "parsers/core/module.h"

/* Sets `xmp.size`, and the `metadata.` properties that are not yet set. Reports faults as warnings. */
void xmp_check(struct context *context, struct reader packet);

/* Copies the value of a top-level property, or the first item of an array, as UTF-8 with a NUL after it and
 * cut to `capacity`. Either form is read, attribute or element, under any prefix:
 *     xmp_find(packet, "http://www.aiim.org/pdfa/ns/id/", "part", value, sizeof value) */
bool xmp_find(struct reader packet, const char *namespace_uri, const char *name, char *value,
              size_t capacity);

#define XMP_MOST_VALUES 16

/* Lends the values, as written, of all fields of that name at any depth, and returns their number. */
size_t xmp_find_all(struct reader packet, const char *namespace_uri, const char *name, struct span *values,
                    size_t capacity);

#endif
