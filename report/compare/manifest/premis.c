/* A PREMIS document on its own: each object of a file that has a digest or a size. */
#include "report/compare/manifest/fields.h"
#include "report/compare/manifest/premis_fixity.h"

#include <stdlib.h>

#define OBJECT_DEPTH 2
#define OBJECT_KEY "object"

struct premis_reading {
    struct manifest *manifest;
    struct buffer root_id; /* of the first object, if that is a representation */

    /* Of the open object. */
    struct premis_fixity fixity;
    uint64_t line;
    bool is_representation;
    bool is_ours;
    bool is_in_another; /* than the root */
    bool is_local_id;
    struct buffer local_name;
    struct buffer original_name;
};

static void start_element(void *self, const struct manifest_element *element)
{
    struct premis_reading *premis = self;
    if (element->depth == OBJECT_DEPTH && element_is_one_of(element, "object")) {
        struct span type = attribute_of_element(element, "type");
        premis->is_representation = span_find(type, SPAN("representation")) < type.size;
        premis->line = element->line;
        premis->is_ours = false;
        premis->is_in_another = false;
        premis->local_name.size = 0;
        premis->original_name.size = 0;
        premis->fixity = (struct premis_fixity){.claim = CLAIM_TECHNICAL};
        buffer_add_string(&premis->fixity.section_id, OBJECT_KEY);
    }
    premis_fixity_start(&premis->fixity, element);
}

/* XML cannot hold every name, so our own documents have the exact path in an identifier. */
static void end_object(struct premis_reading *premis)
{
    struct listing listing = {.path =
                                  buffer_span(premis->is_ours ? &premis->local_name : &premis->original_name),
                              .line = premis->line};
    premis_fixity_give(&premis->fixity, SPAN(OBJECT_KEY), premis->manifest, &listing);
    manifest_current_style(premis->manifest)->is_exact |= premis->is_ours;
    if (premis->is_ours && premis->is_in_another) {
        manifest_pass_over(premis->manifest, premis->line, "a container's member", listing.path);
    } else if (listing.digests.present || listing.has_size || listing.is_faulty) {
        manifest_add(premis->manifest, &listing);
    } else if (!premis->is_representation) {
        manifest_pass_over(premis->manifest, premis->line, "an object with no digest or size", listing.path);
    }
    premis_fixity_free(&premis->fixity);
    premis->fixity = (struct premis_fixity){0};
}

static void end_element(void *self, const struct manifest_element *element, struct span text)
{
    struct premis_reading *premis = self;
    premis_fixity_end(&premis->fixity, element, text);
    if (element->depth == OBJECT_DEPTH && element_is_one_of(element, "object")) {
        end_object(premis);
    } else if (element_is_one_of(element, "objectIdentifierType")) {
        premis->is_local_id = span_equals(text, SPAN("local"));
    } else if (element_is_one_of(element, "objectIdentifierValue") && premis->is_local_id) {
        field_percent_decode(&premis->local_name, text, NULL);
    } else if (element_is_one_of(element, "objectIdentifierValue") && premis->is_representation &&
               !premis->root_id.size) {
        field_keep(&premis->root_id, text);
    } else if (element_is_one_of(element, "originalName")) {
        field_keep(&premis->original_name, element_trim(text));
    } else if (element_is_one_of(element, "messageDigestOriginator")) {
        premis->is_ours = span_equals(text, SPAN("assay"));
    } else if (element_is_one_of(element, "relatedObjectIdentifierValue")) {
        premis->is_in_another = !span_equals(text, buffer_span(&premis->root_id));
    }
}

static void finish(void *self)
{
    struct premis_reading *premis = self;
    premis_fixity_free(&premis->fixity);
    buffer_free(&premis->root_id);
    buffer_free(&premis->local_name);
    buffer_free(&premis->original_name);
    free(premis);
}

struct element_reader premis_reader(struct manifest *manifest)
{
    struct premis_reading *premis = must_allocate(sizeof *premis);
    premis->manifest = manifest;
    return (struct element_reader){premis, start_element, end_element, finish};
}
