/* All that is known of one file, as every store and output takes it. A record borrows what it points to. */
#ifndef ASSAY_REPORT_RECORD_RECORD_H
#define ASSAY_REPORT_RECORD_RECORD_H

#include "io/digest/kinds.h"
#include "parsers/core/context.h"

/* Stored in databases: never renumber. */
enum entry_type {
    ENTRY_FILE,
    ENTRY_DIRECTORY, /* has a record only when it cannot be listed */
    ENTRY_SYMLINK,
    ENTRY_FIFO,
    ENTRY_SOCKET,
    ENTRY_DEVICE,
    ENTRY_TYPE_COUNT
};

struct record_finding {
    const struct rule *rule;
    uint64_t offset; /* or NO_OFFSET */
    uint64_t count;
    const char *message;
};

#define KIND_PARTS 7

/* What many files have in common. An unknown part is "". */
struct kind {
    union {
        struct {
            const char *mime;
            const char *format;
            const char *version;
            const char *puid;
            const char *module;
            const char *module_version;
            const char *profiles; /* a JSON array */
        };
        const char *parts[KIND_PARTS];
    };
};

struct record {
    struct span directory; /* with a final slash, or empty */
    struct span name;
    size_t container_size; /* of a member: the length of its container's path, with which `directory` starts;
                              else 0 */
    enum entry_type type;
    uint64_t size;
    bool has_times;
    int64_t modified; /* nanoseconds since 1970 */
    int64_t changed;  /* the same, of the last change to content or attributes */
    enum status status;
    struct kind kind;
    struct span properties; /* a JSON object */
    const struct record_finding *findings;
    size_t finding_count;
    struct span policies; /* a JSON array of their outcomes; empty if none was applied */
    bool fails_policy;
    bool is_carried; /* from an earlier scan, without being read */
    struct digests digests;
};

const char *entry_type_name(enum entry_type type);

/* Copies the outcome that the context holds into `storage`, which it clears first, and points the record at
 * it. */
void record_take_outcome(struct record *record, const struct context *context, struct buffer *storage);

/* Adds a finding to a finished record, whose status follows. The findings, and a copy of the message, which
 * must be safe to show, move to `storage`; they may lie there already. */
void record_add_finding(struct record *record, const struct rule *rule, const char *message,
                        struct buffer *storage);

/* A copy that borrows nothing but its rules, laid out in `memory`: record_copy_size() bytes, aligned for a
 * record. */
size_t record_copy_size(const struct record *record);
struct record *record_copy(void *memory, const struct record *record);

/* Mends a copy whose bytes were moved to `memory` from `address`. */
struct record *record_moved(void *memory, uintptr_t address);

/* Whether an earlier finding has the same rule as this one. */
bool record_repeats_rule(const struct record *record, size_t finding);

/* Appends the directory and the name. */
void record_add_path(struct buffer *path, const struct record *record);

/* A hash of all but the path, to tell whether two records of one file say the same. */
uint64_t record_fingerprint(const struct record *record, struct buffer *scratch);

#endif
