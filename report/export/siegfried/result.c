#include "report/export/siegfried/result.h"

#include "io/base/unicode.h"

#include <inttypes.h>

#define PLAIN_TEXT_PUID "x-fmt/111"

static const char *const special_types[ENTRY_TYPE_COUNT] = {[ENTRY_SYMLINK] = "symlink",
                                                            [ENTRY_FIFO] = "named pipe",
                                                            [ENTRY_SOCKET] = "socket",
                                                            [ENTRY_DEVICE] = "device"};

static void take_errors(struct siegfried_result *result, const struct record *record)
{
    if (special_types[record->type]) {
        buffer_printf(&result->errors, "file is of type %s; only regular files can be scanned",
                      special_types[record->type]);
        return;
    }
    bool is_document = record_pronom_basis(record) == PRONOM_BY_CONTAINER;
    for (size_t index = 0; index < record->finding_count; index++) {
        enum effect effect = record->findings[index].rule->effect;
        if (effect == EFFECT_FAILURE || (!is_document && status_is_problem(effect_status(effect)))) {
            buffer_printf(&result->errors, "%s%s",
                          effect == EFFECT_FAILURE ? "" : "error occurred during decompression: ",
                          record->findings[index].message);
            return;
        }
    }
    buffer_add_string(&result->errors, record->size ? "" : "empty source");
}

/* Without a match by content, siegfried names one format or none. Plain text needs content that is text, and
 * yields to another format of that extension. */
static void settle_weak_matches(struct siegfried_result *result, const struct record *record)
{
    struct format_matches *matches = &result->matches;
    bool has_text_extension = false;
    for (size_t index = 0; index < matches->count; index++) {
        has_text_extension |= strcmp(matches->items[index].puid, PLAIN_TEXT_PUID) == 0;
    }
    if (strcmp(record->kind.mime, SIEGFRIED_TEXT_TYPE) == 0 && (has_text_extension || matches->count == 0)) {
        matches->items[0] = (struct format_match){PLAIN_TEXT_PUID, "Plain Text File", "", SIEGFRIED_TEXT_TYPE,
                                                  !has_text_extension};
        matches->count = 1;
        matches->method = has_text_extension ? "Extension" : "Text";
        result->is_text = true;
    } else if (matches->count != 1 || has_text_extension) {
        buffer_add_string(&result->doubt, "no match");
        for (size_t index = 0; index < matches->count; index++) {
            buffer_printf(&result->doubt, "%s%s", index ? ", " : "; possibilities based on extension are ",
                          matches->items[index].puid);
        }
        matches->count = 0;
        matches->method = "";
    }
}

void siegfried_take(struct siegfried_result *result, const struct record *record)
{
    result->errors.size = 0;
    result->doubt.size = 0;
    result->is_text = false;
    take_errors(result, record);
    format_matches_take(&result->matches, record);
    enum pronom_basis basis = record_pronom_basis(record);
    result->was_read = basis != PRONOM_NOT_ASKED;
    if (result->was_read && basis < PRONOM_BY_SIGNATURE) {
        settle_weak_matches(result, record);
    }
}

void siegfried_result_free(struct siegfried_result *result)
{
    format_matches_free(&result->matches);
    buffer_free(&result->errors);
    buffer_free(&result->doubt);
    buffer_free(&result->basis);
    buffer_free(&result->mime);
}

static void add_ranges(struct buffer *basis, const struct record *record, const struct stored_match *match)
{
    uint64_t offset = 0;
    uint64_t size = 0;
    bool has_several = stored_match_range(record, match, 1, &offset, &size);
    buffer_add_string(basis, "byte match");
    for (size_t index = 0; stored_match_range(record, match, index, &offset, &size); index++) {
        if (has_several) {
            buffer_printf(basis, "%s[%" PRIu64 " %" PRIu64 "]", index ? " " : " at [", offset, size);
        } else {
            buffer_printf(basis, " at %" PRIu64 ", %" PRIu64, offset, size);
        }
    }
    buffer_add_string(basis, has_several ? "]" : "");
}

static const char *describe_basis(struct siegfried_result *result, const struct record *record, size_t index)
{
    struct buffer *basis = &result->basis;
    struct span extension = record_extension(record);
    basis->size = 0;
    if (extension.size && !result->matches.items[index].has_other_extension) {
        buffer_add_string(basis, "extension match ");
        for (size_t place = 0; place < extension.size; place++) {
            buffer_add_byte(basis, ascii_lower(extension.data[place]));
        }
    }
    const char *separator = basis->size ? "; " : "";
    enum pronom_basis kind = record_pronom_basis(record);
    struct stored_match match;
    if (result->is_text) {
        buffer_printf(basis, "%stext match %s", separator, record->kind.format);
    } else if (kind == PRONOM_BY_SIGNATURE && record_pronom_match(record, index, &match)) {
        buffer_add_string(basis, separator);
        add_ranges(basis, record, &match);
    } else if (kind == PRONOM_BY_CONTAINER && record_pronom_match(record, index, &match)) {
        buffer_printf(basis, "%scontainer name ", separator);
        value_add_text(basis, match.evidence);
    }
    return buffer_string(basis);
}

static const char *warning_of(const struct siegfried_result *result, const struct record *record,
                              size_t index)
{
    if (result->matches.items[index].has_other_extension) {
        return result->is_text ? "match on text only; extension mismatch" : "extension mismatch";
    }
    return !result->is_text && record_pronom_basis(record) == PRONOM_BY_EXTENSION ? "match on extension only"
                                                                                  : "";
}

bool siegfried_match(struct siegfried_result *result, const struct record *record, size_t index,
                     const char *fields[SIEGFRIED_FIELD_COUNT])
{
    for (size_t field = 0; field < SIEGFRIED_FIELD_COUNT; field++) {
        fields[field] = "";
    }
    if (!result->was_read || index >= max_u64(result->matches.count, 1)) {
        return false;
    }
    fields[SIEGFRIED_NAMESPACE] = "pronom";
    if (result->matches.count == 0) {
        fields[SIEGFRIED_ID] = "UNKNOWN";
        fields[SIEGFRIED_WARNING] = buffer_string(&result->doubt);
        return true;
    }
    const struct format_match *match = &result->matches.items[index];
    result->mime.size = 0;
    buffer_append(&result->mime, span_of(match->mime_types, strcspn(match->mime_types, ",")));
    fields[SIEGFRIED_ID] = match->puid;
    fields[SIEGFRIED_FORMAT] = match->name;
    fields[SIEGFRIED_VERSION] = match->version;
    fields[SIEGFRIED_MIME] = buffer_string(&result->mime);
    fields[SIEGFRIED_BASIS] = describe_basis(result, record, index);
    fields[SIEGFRIED_WARNING] = warning_of(result, record, index);
    return true;
}
