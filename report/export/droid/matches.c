#include "report/export/droid/matches.h"

#include "parsers/identify/registry.h"

static const char *const methods[PRONOM_BASIS_COUNT] = {[PRONOM_NOT_ASKED] = "Signature",
                                                        [PRONOM_BY_EXTENSION] = "Extension",
                                                        [PRONOM_BY_SIGNATURE] = "Signature",
                                                        [PRONOM_BY_CONTAINER] = "Container"};

static const char *keep(struct format_matches *matches, struct buffer *scratch, struct stored_value value)
{
    string_list_add(&matches->texts, span_of_string(value_string(scratch, value)));
    return matches->texts.items[matches->texts.count - 1];
}

void format_matches_take(struct format_matches *matches, const struct record *record)
{
    format_matches_free(matches);
    enum pronom_basis basis = record_pronom_basis(record);
    const struct kind *kind = &record->kind;
    if (basis == PRONOM_NOT_ASKED && kind->puid[0]) {
        matches->items[matches->count++] =
            (struct format_match){kind->puid, kind->format, kind->version, kind->mime, false};
    }
    struct buffer scratch = {0};
    for (struct stored_match match; basis > PRONOM_NO_MATCH && matches->count < PRONOM_MATCH_LIMIT &&
                                    record_pronom_match(record, matches->count, &match);) {
        struct format_match *item = &matches->items[matches->count++];
        item->puid = keep(matches, &scratch, match.puid);
        item->name = keep(matches, &scratch, match.name);
        item->version = keep(matches, &scratch, match.version);
        item->mime_types = keep(matches, &scratch, match.mime_types);
        item->has_other_extension = match.has_other_extension;
    }
    buffer_free(&scratch);
    matches->method = matches->count ? methods[basis] : "";
}

void format_matches_free(struct format_matches *matches)
{
    string_list_free(&matches->texts);
    *matches = (struct format_matches){0};
}

struct span record_extension(const struct record *record)
{
    size_t start = record->name.size;
    while (start && record->name.data[start - 1] != '.') {
        start--;
    }
    return start ? span_from(record->name, start) : SPAN("");
}

bool record_is_container(const struct record *record)
{
    for (const struct module *const *module = registry_modules; *module; module++) {
        if ((*module)->has_members && strcmp((*module)->name, record->kind.module) == 0) {
            return true;
        }
    }
    return false;
}
