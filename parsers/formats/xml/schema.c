#include "parsers/formats/xml/schema.h"

/* libxml2 joins an element's text in time that grows with the number of pieces, and holds it whole. */
#define TEXT_PIECE (4 * MIB)
#define TEXT_LIMIT (48 * MIB)

static const struct xml_schema_set *set_of(const struct xml_schema_check *check)
{
    return check->grammar->compiled;
}

static void find_schemas(struct xml_schema_check *check)
{
    struct buffer key = {0};
    xml_hints_write(check->hints, &key);
    check->grammar = xml_schema_set_get(check->feed->context, buffer_span(&key));
    buffer_free(&key);
}

static void hold(struct xml_schema_check *check, struct xml_held_findings *held, const char *start,
                 struct span text)
{
    if (held->count < FINDINGS_KEPT_OF_A_RULE) {
        held->offsets[held->count] = xml_feed_offset(check->feed);
        snprintf(held->messages[held->count], MESSAGE_LIMIT, "line %s: %s%.*s",
                 GROUPED(xml_feed_line(check->feed)), start, (int)min_u64(text.size, MESSAGE_LIMIT),
                 text.data);
    }
    held->count++;
}

static void release(struct context *context, const struct xml_held_findings *held, enum xml_rule rule)
{
    for (uint64_t index = 0; index < held->count; index++) {
        size_t kept = min_u64(index, FINDINGS_KEPT_OF_A_RULE - 1);
        finding(context, &xml_rules[rule], held->offsets[kept], "%s", held->messages[kept]);
    }
}

static void give_up(struct xml_schema_check *check, const char *reason)
{
    check->is_on = false;
    check->given_up = reason;
}

void xml_schema_error(struct xml_schema_check *check, const xmlError *error)
{
    if (!check->is_on || error->level < XML_ERR_ERROR) {
        return;
    }
    if (error->code == XML_SCHEMAV_INTERNAL || error->code == XML_ERR_NO_MEMORY) {
        give_up(check, "libxml2 could not go on");
        return;
    }
    bool is_undeclared = error->code == XML_SCHEMAV_CVC_ELT_1 || error->code == XML_SCHEMAV_CVC_ELT_4_2 ||
                         error->code == XML_SCHEMAV_CVC_TYPE_1 || error->code == XML_SCHEMAV_CVC_WILDCARD;
    check->lacks_root |= error->code == XML_SCHEMAV_CVC_ELT_1 && check->feed->parser->nameNr == 0;
    hold(check, is_undeclared ? &check->undeclared : &check->faults, "", xml_error_text(error));
}

static void flush_text(struct xml_schema_check *check)
{
    if (check->text.size && check->is_on) {
        check->handlers->characters(check->handler_data, BAD_CAST buffer_string(&check->text),
                                    (int)check->text.size);
    }
    check->text.size = 0;
}

static void check_ids(struct xml_schema_check *check, const struct xml_element *element)
{
    struct context *context = check->feed->context;
    for (size_t index = 0; index < element->attribute_count; index++) {
        struct xml_attribute attribute = xml_attribute_at(element, index);
        enum xml_id_role role = xml_schema_set_id_role(set_of(check), xml_shown(element->namespace),
                                                       attribute.name, attribute.namespace != NULL);
        struct span value = markup_trimmed(attribute.value);
        check->has_unsure_ids |= role == XML_ID_ROLE_UNSURE;
        if (role == XML_ID_ROLE_ID && !markup_ids_declare(&check->ids, context, value)) {
            hold(check, &check->duplicates, "an ID is given a second time: ", value);
        }
        for (struct span name; role == XML_ID_ROLE_REFERENCES && (name = markup_next_word(&value)).size;) {
            markup_ids_refer(&check->ids, context, name, xml_feed_line(check->feed));
        }
    }
}

void xml_schema_start(struct xml_schema_check *check, const struct xml_element *element)
{
    if (element->depth == 0) {
        find_schemas(check);
        if (set_of(check)->schema && !check->grammar->problem) {
            check->validator = xmlSchemaNewValidCtxt(set_of(check)->schema);
            check->plug = xmlSchemaSAXPlug(check->validator, &check->handlers, &check->handler_data);
            check->is_on = check->plug != NULL;
        }
    }
    flush_text(check);
    check->text_size = 0;
    if (check->is_on) {
        check_ids(check, element);
        check->handlers->startElementNs(check->handler_data, BAD_CAST element->name, BAD_CAST element->prefix,
                                        BAD_CAST element->namespace, (int)element->binding_count,
                                        element->bindings, (int)element->attribute_count, 0,
                                        element->attributes);
    }
}

void xml_schema_text(struct xml_schema_check *check, struct span text)
{
    if (!check->is_on) {
        return;
    }
    check->text_size += text.size;
    if (check->text_size > TEXT_LIMIT) {
        give_up(check, "an element has more than 48 MiB of text");
        return;
    }
    buffer_append(&check->text, text);
    if (check->text.size >= TEXT_PIECE) {
        flush_text(check);
    }
}

void xml_schema_end(struct xml_schema_check *check, const uint8_t *name, const uint8_t *prefix,
                    const uint8_t *namespace)
{
    flush_text(check);
    check->text_size = 0;
    if (check->is_on) {
        check->handlers->endElementNs(check->handler_data, name, prefix, namespace);
    }
}

static void unplug(struct xml_schema_check *check)
{
    xmlSchemaSAXUnplug(check->plug);
    xmlSchemaFreeValidCtxt(check->validator);
    check->plug = NULL;
    check->validator = NULL;
}

bool xml_schema_wants_rereading(struct xml_schema_check *check)
{
    unplug(check);
    if (!check->is_on) {
        return false;
    }
    struct buffer key = {0};
    xml_hints_write(check->hints, &key);
    bool has_grown = !span_equals(buffer_span(&key), buffer_span(&check->grammar->key));
    buffer_free(&key);
    size_t file_count = check->grammar->resolver.count;
    if (has_grown) {
        find_schemas(check);
    }
    return check->grammar->resolver.count != file_count || check->grammar->problem;
}

/* Reports the schemas that are named and needed, but not at hand. Returns the first namespace in use that has
 * no schema, named or not; or NULL. */
static const char *report_missing(const struct xml_schema_check *check, bool *has_reported)
{
    const char *first = NULL;
    for (size_t index = 0; index < check->hints->count; index++) {
        const struct xml_hint *hint = &check->hints->items[index];
        bool is_needed =
            hint->is_used && (index == 0 || check->is_on) && (hint->namespace[0] || hint->location);
        if (!is_needed || xml_schema_set_file(set_of(check), hint->namespace)) {
            continue;
        }
        first = first ? first : hint->namespace;
        if (hint->location) {
            *has_reported = true;
            finding(check->feed->context, &xml_rules[XML_RULE_GRAMMAR_UNAVAILABLE], NO_OFFSET,
                    "the schema \"%s\" is not in the catalogs, --schemas or the tree", hint->location);
        }
    }
    return first;
}

static void report_faults(const struct xml_schema_check *check, const char *lacking)
{
    struct context *context = check->feed->context;
    release(context, &check->faults, XML_RULE_SCHEMA);
    release(context, &check->duplicates, XML_RULE_DUPLICATE_ID);
    if (check->lacks_root && !check->hints->items[0].location) {
        finding(context, &xml_rules[XML_RULE_GRAMMAR_UNAVAILABLE], NO_OFFSET,
                "%s is a schema for the root's namespace, but does not declare the root",
                xml_schema_set_file(set_of(check), check->hints->items[0].namespace));
    } else if (lacking && check->undeclared.count && !check->lacks_root) {
        finding(context, &xml_rules[XML_RULE_GRAMMAR_UNAVAILABLE], NO_OFFSET,
                "no schema for the namespace \"%s\" is in the catalogs, --schemas or the tree", lacking);
    } else {
        release(context, &check->undeclared, XML_RULE_SCHEMA);
    }
    if (check->given_up || check->hints->is_full) {
        finding(context, &xml_rules[XML_RULE_VALIDATION_INCOMPLETE], NO_OFFSET,
                "the schema was applied only in part: %s",
                check->given_up ? check->given_up : "the document has more than 128 namespaces");
    } else if (check->ids.is_full || (!check->has_unsure_ids && !set_of(check)->has_other_ids && !lacking)) {
        xml_report_dangling(context, &check->ids);
    }
}

bool xml_schema_finish(struct xml_schema_check *check, bool has_dtd)
{
    struct context *context = check->feed->context;
    const struct xml_grammar *grammar = check->grammar;
    bool was_applied = check->is_on || check->given_up;
    /* A DTD that the document meets is enough, where its schema is not at hand. */
    if (!grammar || (has_dtd && !was_applied)) {
        return false;
    }
    if (grammar->problem) {
        finding(context, grammar->problem, NO_OFFSET, "%s", grammar->message);
        return true;
    }
    bool has_reported = false;
    const char *lacking = report_missing(check, &has_reported);
    if (was_applied) {
        report_faults(check, lacking);
        for (size_t index = 0; index < check->hints->count; index++) {
            const char *file = xml_schema_set_file(set_of(check), check->hints->items[index].namespace);
            property_add_distinct(context, "xml.validated_against", span_of_string(xml_shown(file)));
        }
    }
    return was_applied || has_reported || set_of(check)->schema;
}

void xml_schema_free(struct xml_schema_check *check)
{
    unplug(check);
    buffer_free(&check->text);
    markup_ids_free(&check->ids, check->feed->context);
}
