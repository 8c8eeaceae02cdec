/* What JHOVE calls representation information: all that its handlers say of one file. A zeroed struct is
 * ready for use, and serves one file after another. It borrows from the record and the request. */
#ifndef ASSAY_REPORT_EXPORT_JHOVE_REP_INFO_H
#define ASSAY_REPORT_EXPORT_JHOVE_REP_INFO_H

#include "io/base/string_list.h"
#include "report/export/jhove/modules.h"
#include "report/export/jhove/tree.h"

enum verdict {
    VERDICT_VALID,
    VERDICT_WELL_FORMED,
    VERDICT_NOT_VALID,
    VERDICT_NOT_WELL_FORMED,
    VERDICT_UNKNOWN,
};

struct rep_message {
    const char *severity; /* "error", "warning" or "info" */
    uint64_t offset;      /* or NO_OFFSET */
    char id[64];
    char text[2 * MESSAGE_LIMIT];
};

struct rep_request {
    const struct jhove_module *module; /* -m, whose parser made the record; or NULL */
    bool is_raw;                       /* -r */
    bool is_signature_only;            /* -s */
};

struct rep_info {
    struct span uri;
    const struct record *record; /* for the size, the time and the digests */
    bool has_module;
    struct jhove_module module;
    enum verdict verdict;
    char mime[160]; /* "" if unknown, and so for the next three */
    char format[96];
    char version[32];
    char note[160];
    bool has_signature;
    struct buffer messages; /* of struct rep_message */
    struct string_list profiles;
    struct jhove_tree properties;
};

/* JHOVE's four digests, in its order. Ends with a NULL type. */
extern const struct rep_checksum {
    const char *type;
    enum digest_kind kind;
} rep_checksums[];

/* Sets as much as an audit needs: all up to `mime`. */
void rep_info_summarize(struct rep_info *info, struct span uri, const struct record *record,
                        const struct rep_request *request);

/* Sets the rest. `file` holds the bytes that the record was made of, or is NULL if they cannot be had. */
void rep_info_complete(struct rep_info *info, const struct rep_request *request, struct source *file);

void rep_info_free(struct rep_info *info);

/* "Well-Formed and valid", ... */
const char *verdict_text(enum verdict verdict);

static inline size_t rep_message_count(const struct rep_info *info)
{
    return info->messages.size / sizeof(struct rep_message);
}

static inline const struct rep_message *rep_message_at(const struct rep_info *info, size_t index)
{
    return (const struct rep_message *)info->messages.data + index;
}

#endif
