/* A ZIP archive, for its own module and for the formats that are packed in one. Such a format's module bids
 * BID_CERTAIN on ZIP_LOCAL_SIGNATURE, which beats ZIP's own bid, and goes on like this:
 *
 *     zip_open(&zip, context, *file);
 *     if (!zip_find(&zip, SPAN("mimetype")) && context_decline(context)) { return; }
 *     ... zip_load() or zip_content_open() for the entries that it reads ...
 *     zip_check_document(&zip);
 *
 * The archive's memory is the arena's, so it needs no closing. */
#ifndef ASSAY_PARSERS_SHARED_ZIP_ZIP_H
#define ASSAY_PARSERS_SHARED_ZIP_ZIP_H

#include "parsers/shared/container/libarchive.h"
#include "parsers/shared/decoders/decoder.h"
#include "parsers/shared/zip/records.h"

struct zip_archive {
    struct context *context;
    struct reader file;
    enum zip_search search;
    struct zip_directory directory; /* lists the entries; only some, or none, unless `search` is ZIP_FOUND */
    struct zip_entry **by_name;     /* made by the first zip_find() */
};

/* Reads the central directory, and reports what is wrong with it. */
void zip_open(struct zip_archive *zip, struct context *context, struct reader file);

/* The entry of that name; else one that differs only in ASCII letter case; else NULL. */
struct zip_entry *zip_find(struct zip_archive *zip, struct span name);

/* The unpacked bytes of an entry. The flow ends in a flaw if they are not all there with the right CRC. It
 * must not move while it is open. */
struct zip_content {
    struct flow flow;
    struct context *context;
    struct zip_entry *entry;
    bool has_values; /* the entry's sizes and CRC are known */
    uint64_t produced;
    uint32_t crc;
    struct range_flow packed;
    struct flow *decoded;
    struct flow *decoder; /* or NULL */
    struct library_reader library;
    struct buffer header;
};

/* Gives little more than `entry->size` bytes: compare that with your limit first. Closing reports the flaw.
 */
struct flow *zip_content_open(struct zip_content *content, struct zip_archive *zip, struct zip_entry *entry);
void zip_content_close(struct zip_content *content);

/* The whole entry, in the arena. `data` is NULL if it has a flaw or is over `limit`; both are reported. */
struct span zip_load(struct zip_archive *zip, struct zip_entry *entry, uint64_t limit);

/* Compares the directory with the local headers, and decodes the entries that are wanted. Call one of these
 * once, last: an entry that was read to its end is not decoded again. The second hands over no members. */
void zip_check(struct zip_archive *zip, struct unpacking *unpacking);
void zip_check_document(struct zip_archive *zip);

/* NULL if the method is obsolete or unknown. */
const char *zip_method_name(uint16_t method);

/* For zip_check(): the same flow from the entry's packed data, with nothing reported at the end. */
struct flow *zip_content_begin(struct zip_content *content, struct context *context, struct zip_entry *entry,
                               struct reader data, bool has_values);
void zip_content_end(struct zip_content *content);

#endif
