/* The values of a directory's entries. A NULL entry, an index out of range or a type that does not fit gives
 * the fallback, so that a visitor need not ask first. */
#ifndef ASSAY_PARSERS_SHARED_IFD_VALUES_H
#define ASSAY_PARSERS_SHARED_IFD_VALUES_H

#include "parsers/shared/ifd/ifd.h"

/* Whether there is an entry with the tag, whatever its state. */
bool ifd_has(const struct ifd *ifd, uint16_t tag);

/* The entry, if it has values that can be read. */
const struct ifd_entry *ifd_find(const struct ifd *ifd, uint16_t tag);

/* The entry, if it also has an integer type. */
const struct ifd_entry *ifd_find_integers(const struct ifd *ifd, uint16_t tag);

/* Whether there is an entry with any of the tags, which end in 0. */
bool ifd_has_any(const struct ifd *ifd, const uint16_t *tags);

/* Where a finding about the tag points: its entry, or else the directory. */
uint64_t ifd_offset_of(const struct ifd *ifd, uint16_t tag);

/* A reader of all the entry's values. */
struct reader ifd_values(const struct ifd *ifd, const struct ifd_entry *entry);

uint64_t ifd_integer_at(const struct ifd *ifd, const struct ifd_entry *entry, uint64_t index,
                        uint64_t fallback);

/* Of any numeric type; NaN if there is none, or the denominator is zero. */
double ifd_real_at(const struct ifd *ifd, const struct ifd_entry *entry, uint64_t index);

/* The tag's first value. */
uint64_t ifd_integer(const struct ifd *ifd, uint16_t tag, uint64_t fallback);
double ifd_real(const struct ifd *ifd, uint16_t tag);

/* Lends the start of a value that is made of bytes: more than a property holds, if there is that much. */
struct span ifd_text(const struct ifd *ifd, const struct ifd_entry *entry);

#endif
