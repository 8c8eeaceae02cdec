#include "report/compare/manifest/premis_fixity.h"

#include "io/base/unicode.h"
#include "parsers/core/rule.h"
#include "report/compare/manifest/fields.h"
#include "report/compare/manifest/readers.h"

/* How far below <object> its parts lie. What an extension holds lies deeper, or in another namespace. */
enum {
    CHARACTERISTICS_DEPTH = 1,
    SIZE_DEPTH,
    DIGEST_DEPTH
};

struct premis_section {
    size_t start; /* in `kept` */
    size_t end;
    enum section_claim claim;
    bool is_shared; /* by several objects, so that it does not tell which is the file's */
};

void premis_fixity_enter(struct premis_fixity *premis, const struct manifest_element *element)
{
    if (element_is_one_of(element, "amdSec mdGrp")) {
        field_keep(&premis->group_id, attribute_of_element(element, "ID"));
    } else if (element_is_one_of(element, "techMD digiprovMD md")) {
        struct span use = attribute_of_element(element, "USE");
        field_keep(&premis->section_id, attribute_of_element(element, "ID"));
        if (list_has_word("superseded deleted", attribute_of_element(element, "STATUS")) ||
            list_has_word("source", use)) {
            premis->claim = CLAIM_NONE;
        } else if (element_is_one_of(element, "digiprovMD") || list_has_word("provenance", use)) {
            premis->claim = CLAIM_PROVENANCE;
        } else {
            premis->claim = CLAIM_TECHNICAL;
        }
    }
}

void premis_fixity_leave(struct premis_fixity *premis, const struct manifest_element *element)
{
    if (element_is_one_of(element, "amdSec mdGrp")) {
        premis->group_id.size = 0;
    } else if (element_is_one_of(element, "techMD digiprovMD md")) {
        premis->claim = CLAIM_NONE;
    }
}

/* Each version's namespace has the word in it. */
static bool is_premis(const struct manifest_element *element, const char *name)
{
    return strcmp(element->name, name) == 0 &&
           (!element->namespace[0] || strstr(element->namespace, "premis"));
}

void premis_fixity_start(struct premis_fixity *premis, const struct manifest_element *element)
{
    if (premis->claim == CLAIM_NONE || premis->object_depth || !is_premis(element, "object")) {
        return;
    }
    struct span type = attribute_of_element(element, "type");
    if (type.size == 0 || span_find(type, SPAN("file")) < type.size) {
        premis->object_depth = element->depth;
        premis->object_start = premis->kept.size;
        premis->kept_level = 0;
    }
}

static void add_text(struct buffer *texts, struct span text)
{
    buffer_append(texts, element_trim(text));
    buffer_add_byte(texts, '\0');
}

/* The highest composition level is the file as it is stored, and the others are what it unpacks to. */
static void end_characteristics(struct premis_fixity *premis)
{
    if (premis->kept.size == premis->object_start || premis->level > premis->kept_level) {
        premis->kept.size = premis->object_start;
        premis->kept_level = premis->level;
        add_text(&premis->kept, buffer_span(&premis->size));
    }
    if (premis->level == premis->kept_level) {
        buffer_append(&premis->kept, buffer_span(&premis->digests));
    }
    premis->level = 0;
    premis->size.size = 0;
    premis->digests.size = 0;
}

static void file_object_under(struct premis_fixity *premis, const struct buffer *id)
{
    if (id->size == 0) {
        return;
    }
    premis->sections.value_size = sizeof(struct premis_section);
    struct premis_section *section = map_get(&premis->sections, buffer_span(id));
    if (premis->claim > section->claim) {
        *section = (struct premis_section){premis->object_start, premis->kept.size, premis->claim, false};
    } else if (premis->claim == section->claim) {
        section->is_shared = true;
    }
}

void premis_fixity_end(struct premis_fixity *premis, const struct manifest_element *element, struct span text)
{
    if (!premis->object_depth) {
        return;
    }
    unsigned depth = element->depth - premis->object_depth;
    if (depth == 0) {
        file_object_under(premis, &premis->section_id);
        file_object_under(premis, &premis->group_id);
        premis->object_depth = 0;
    } else if (depth == CHARACTERISTICS_DEPTH && is_premis(element, "objectCharacteristics")) {
        end_characteristics(premis);
    } else if (depth == SIZE_DEPTH && is_premis(element, "compositionLevel")) {
        field_number(element_trim(text), &premis->level);
    } else if (depth == SIZE_DEPTH && is_premis(element, "size")) {
        field_keep(&premis->size, text);
    } else if (depth == DIGEST_DEPTH && is_premis(element, "messageDigestAlgorithm")) {
        field_keep(&premis->algorithm, text);
    } else if (depth == DIGEST_DEPTH && is_premis(element, "messageDigest") && element_trim(text).size) {
        add_text(&premis->digests, buffer_span(&premis->algorithm));
        add_text(&premis->digests, text);
        premis->algorithm.size = 0;
    }
}

void premis_fixity_give(const struct premis_fixity *premis, struct span ids, struct manifest *manifest,
                        struct listing *listing)
{
    struct premis_section best = {0};
    while (ids.size) {
        const struct premis_section *section = map_find(&premis->sections, field_split_word(&ids));
        if (section && !section->is_shared && section->claim > best.claim) {
            best = *section;
        }
    }
    struct span texts = span_from(span_first(buffer_span(&premis->kept), best.end), best.start);
    struct span size = field_split(&texts, '\0');
    if (size.size && !listing->has_size) {
        listing_take_size(manifest, listing, size);
    }
    /* An algorithm that we lack is a fault only if there is no other. */
    while (texts.size) {
        struct span algorithm = field_split(&texts, '\0');
        struct span digest = field_split(&texts, '\0');
        enum digest_kind kind = DIGEST_MD5;
        if (algorithm.size == 0 || digest_from_label(algorithm, &kind) ||
            (texts.size == 0 && !listing->digests.present)) {
            listing_take_labelled_digest(manifest, listing, algorithm, digest);
        }
    }
}

void premis_fixity_free(struct premis_fixity *premis)
{
    map_clear(&premis->sections);
    buffer_free(&premis->kept);
    buffer_free(&premis->group_id);
    buffer_free(&premis->section_id);
    buffer_free(&premis->size);
    buffer_free(&premis->digests);
    buffer_free(&premis->algorithm);
}
