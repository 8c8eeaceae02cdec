#include "report/record/pronom_values.h"

#include <stdlib.h>

static const char *const basis_names[PRONOM_BASIS_COUNT] = {"", "none", "extension", "signature",
                                                            "container"};

/* Leaves out a list that would hold only empty texts. */
static void write_texts(struct json_writer *json, const char *name, const char *const *texts, size_t count)
{
    bool has_any = false;
    for (size_t index = 0; index < count; index++) {
        has_any |= texts[index][0] != '\0';
    }
    if (has_any) {
        json_begin_array(json, name);
        for (size_t index = 0; index < count; index++) {
            json_string(json, NULL, texts[index]);
        }
        json_end(json);
    }
}

void json_pronom_properties(struct json_writer *json, const struct pronom_outcome *outcome)
{
    static const char *const names[] = {"pronom.puids",    "pronom.names",
                                        "pronom.versions", "pronom.mime_types",
                                        "pronom.evidence", "pronom.extension_mismatches"};
    if (outcome->basis == PRONOM_NOT_ASKED) {
        return;
    }
    json_string(json, "pronom.basis", basis_names[outcome->basis]);
    const char *lists[COUNT_OF(names)][PRONOM_MATCH_LIMIT];
    for (size_t index = 0; index < outcome->count; index++) {
        const struct pronom_match *match = &outcome->matches[index];
        const char *const texts[] = {match->puid,     match->name,
                                     match->version,  match->mime_types,
                                     match->evidence, match->has_other_extension ? match->puid : ""};
        for (size_t list = 0; list < COUNT_OF(names); list++) {
            lists[list][index] = texts[list];
        }
    }
    for (size_t list = 0; list < COUNT_OF(names); list++) {
        write_texts(json, names[list], lists[list], outcome->count);
    }
}

/* Most records have none, and a search is quicker than a walk through the members. */
static struct stored_value pronom_property(const struct record *record, const char *name)
{
    bool has_any = span_find(record->properties, SPAN("\"pronom.basis\":")) < record->properties.size;
    return has_any ? record_property(record, name) : (struct stored_value){0};
}

enum pronom_basis record_pronom_basis(const struct record *record)
{
    struct stored_value value = pronom_property(record, "pronom.basis");
    for (enum pronom_basis basis = PRONOM_NO_MATCH; basis < PRONOM_BASIS_COUNT; basis++) {
        if (value_is(value, basis_names[basis])) {
            return basis;
        }
    }
    return PRONOM_NOT_ASKED;
}

const char *pronom_basis_name(enum pronom_basis basis)
{
    return basis == PRONOM_NO_MATCH ? "" : basis_names[basis];
}

struct stored_value record_puids(const struct record *record)
{
    return record_pronom_basis(record) == PRONOM_NO_MATCH ? value_from_json(SPAN("[]"))
                                                          : pronom_property(record, "pronom.puids");
}

static struct stored_value text_at(const struct record *record, const char *name, size_t index)
{
    struct value_cursor items = value_items(pronom_property(record, name));
    for (struct stored_value item; value_next_item(&items, &item); index--) {
        if (index == 0) {
            return item;
        }
    }
    return value_from_json(SPAN("\"\""));
}

bool record_pronom_match(const struct record *record, size_t index, struct stored_match *match)
{
    *match = (struct stored_match){
        .puid = text_at(record, "pronom.puids", index),
        .name = text_at(record, "pronom.names", index),
        .version = text_at(record, "pronom.versions", index),
        .mime_types = text_at(record, "pronom.mime_types", index),
        .evidence = text_at(record, "pronom.evidence", index),
        .has_other_extension = !value_is(text_at(record, "pronom.extension_mismatches", index), ""),
    };
    return !value_is(match->puid, "");
}

bool stored_match_range(const struct record *record, const struct stored_match *match, size_t index,
                        uint64_t *offset, uint64_t *size)
{
    struct buffer text = {0};
    const char *next = value_string(&text, match->evidence);
    bool is_found = record_pronom_basis(record) == PRONOM_BY_SIGNATURE;
    for (size_t range = 0; is_found && range <= index; range++) {
        char *end = NULL;
        long long start = strtoll(next, &end, 10);
        is_found = *end == '+';
        *offset = (uint64_t)start + (start < 0 ? record->size : 0);
        *size = strtoull(end, &end, 10);
        next = end;
    }
    buffer_free(&text);
    return is_found;
}
