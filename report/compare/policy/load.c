/* Reads a policy's XML. Whatever is not understood is an error, as a rule that was passed over would pass. */
#include "report/compare/policy/policy.h"

#include "io/os/file.h"
#include "io/os/path.h"
#include "io/os/stdio_file.h"
#include "parsers/identify/registry.h"
#include "parsers/shared/libxml2/scope.h"
#include "report/compare/manifest/fields.h"
#include "report/compare/policy/companion.h"
#include "report/compare/policy/fields.h"
#include "report/compare/policy/number.h"
#include "report/store/normal_form.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <xxhash.h>

#define POLICY_SIZE_LIMIT (16 * MIB)
#define MESSAGE_SIZE 512

const char *const operator_names[OPERATOR_COUNT] = {
    "exists",      "must not exist",
    "=",           "!=",
    "<",           "<=",
    ">",           ">=",
    "starts with", "must not start with",
    "contains",    "must not contain",
    "matches",     "must not match",
};

struct loading {
    struct policy_set *set;
    const char *name;
    struct buffer *error;
};

__attribute__((format(printf, 3, 4))) static void refuse(struct loading *loading, long line,
                                                         const char *format, ...)
{
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (!loading->error->size) {
        buffer_printf(loading->error, "%s, line %ld: %.*s", loading->name, line, (int)strcspn(message, "\n"),
                      message);
    }
}

static void warn_of_rule(struct loading *loading, long line, const char *rule_name, const char *field,
                         const char *effect, const char *cause)
{
    struct buffer warning = {0};
    buffer_printf(&warning, "%s, line %ld: the rule '%s' on %s %s: %s", loading->name, line, rule_name, field,
                  effect, cause);
    string_list_add(&loading->set->warnings, buffer_span(&warning));
    buffer_free(&warning);
}

static bool is_named(const xmlNode *element, const char *name)
{
    return strcmp((const char *)element->name, name) == 0;
}

/* The text that stands directly in a list of nodes. */
static char *text_of(struct loading *loading, const xmlNode *nodes, long line)
{
    struct buffer text = {0};
    for (; nodes; nodes = nodes->next) {
        if (nodes->type == XML_TEXT_NODE || nodes->type == XML_CDATA_SECTION_NODE) {
            buffer_add_string(&text, (const char *)nodes->content);
        } else if (nodes->type == XML_ENTITY_REF_NODE) {
            refuse(loading, line, "the entity &%s; is not expanded; write its text out", nodes->name);
        }
    }
    buffer_string(&text);
    return (char *)text.data;
}

/* "" if it is absent. Only a name keeps the blanks at its ends. */
static char *attribute(struct loading *loading, const xmlNode *element, const char *name)
{
    const xmlAttr *found = element->properties;
    while (found && strcmp((const char *)found->name, name) != 0) {
        found = found->next;
    }
    char *text = text_of(loading, found ? found->children : NULL, xmlGetLineNo(element));
    if (strcmp(name, "name") != 0) {
        struct span trimmed = field_trim(span_of_string(text));
        memmove(text, trimmed.data, trimmed.size);
        text[trimmed.size] = '\0';
    }
    return text;
}

/* The attribute's place among the choices, or `absent`. */
static size_t choice(struct loading *loading, const xmlNode *element, const char *name,
                     const char *const *choices, size_t count, size_t absent)
{
    char *value = attribute(loading, element, name);
    size_t index = 0;
    while (index < count && strcasecmp(value, choices[index]) != 0) {
        index++;
    }
    if (index == count && value[0]) {
        struct buffer known = {0};
        for (size_t other = 0; other < count; other++) {
            buffer_printf(&known, "%s%s", other ? ", " : "", choices[other]);
        }
        refuse(loading, xmlGetLineNo(element), "the %s '%s' is none of: %s", name, value,
               buffer_string(&known));
        buffer_free(&known);
    }
    free(value);
    return index < count ? index : absent;
}

static void expect_attributes(struct loading *loading, const xmlNode *element, const char *known)
{
    for (const xmlAttr *found = element->properties; found; found = found->next) {
        if (!found->ns && !list_has_word(known, span_of_string((const char *)found->name))) {
            refuse(loading, xmlGetLineNo(element), "<%s> has no attribute '%s'; it has: %s", element->name,
                   found->name, known);
        }
    }
}

static void read_selector(struct loading *loading, const xmlNode *element, const char *rule_name,
                          struct selector *selector)
{
    static const char *const scopes[] = {"mi", "mmt"};
    long line = xmlGetLineNo(element);
    selector->field = attribute(loading, element, "value");
    selector->track_type = attribute(loading, element, "tracktype");
    selector->is_trace = choice(loading, element, "scope", scopes, COUNT_OF(scopes), 0) == 1;
    char *occurrence = attribute(loading, element, "occurrence");
    char *end = NULL;
    selector->track = strtoull(occurrence, &end, 10);
    selector->needs_all = strcmp(occurrence, "all") == 0;
    selector->says_any = strcmp(occurrence, "any") == 0;
    if (occurrence[0] && (*end || !selector->track) &&
        !list_has_word("* -1 any all", span_of_string(occurrence))) {
        refuse(loading, line, "the occurrence '%s' is not a number from 1, *, any or all", occurrence);
    }
    selector->track = occurrence[0] == '-' ? 0 : selector->track;
    free(occurrence);
    if (!selector->field[0]) {
        refuse(loading, line, "<%s> needs a field's name, as value=\"Width\"", element->name);
    }
    for (const struct module *const *module = loading->set->loaded; module && *module; module++) {
        selector->is_declared |= list_has_word((*module)->properties, span_of_string(selector->field));
    }
    const char *obstacle = field_obstacle(selector);
    if (obstacle) {
        warn_of_rule(loading, line, rule_name, selector->field, "cannot pass", obstacle);
    }
}

/* An editor that puts a value on a line of its own means no white space by that. */
static void trim_layout(char *value)
{
    if (strchr(value, '\n')) {
        size_t start = strspn(value, " \t\r\n");
        size_t size = strlen(value + start);
        while (size && strchr(" \t\r\n", value[start + size - 1])) {
            size--;
        }
        memmove(value, value + start, size);
        value[size] = '\0';
    }
}

static void replace_value(struct policy_node *rule, struct buffer *value)
{
    free(rule->value);
    buffer_string(value);
    rule->value = (char *)value->data;
}

/* Compared as text, 18 would be more than "1 GB". */
static void settle_number(struct loading *loading, long line, struct policy_node *rule)
{
    const char *field = rule->selector.field;
    uint64_t size = 0;
    if (policy_decimal(span_of_string(rule->value), &(long double){0})) {
        return;
    }
    if (list_has_word("size FileSize", span_of_string(field)) &&
        policy_size(span_of_string(rule->value), &size)) {
        struct buffer digits = {0};
        buffer_printf(&digits, "%" PRIu64, size);
        replace_value(rule, &digits);
    } else if (rule->comparison == OPERATOR_EQUAL) {
        warn_of_rule(loading, line, rule->name, field, "cannot pass", "its value is not a plain number");
    } else {
        refuse(loading, line,
               "%s is a number, but '%s' is not; write digits with no unit or comma, as 48000 or 29.97",
               field, rule->value);
    }
}

/* Finds the values with which a rule would pass files that it was meant to stop. */
static void check_value(struct loading *loading, const xmlNode *element, struct policy_node *rule)
{
    long line = xmlGetLineNo(element);
    bool has_value = field_trim(span_of_string(rule->value)).size > 0;
    char *written_operator = attribute(loading, element, "operator");
    if (!written_operator[0] && (has_value || rule->source.field)) {
        warn_of_rule(loading, line, rule->name, rule->selector.field, "ignores its value",
                     "it has no operator");
    }
    free(written_operator);
    if (rule->comparison < OPERATOR_EQUAL || rule->source.field) {
        return;
    }
    if (!rule->value[0] && rule->comparison > OPERATOR_NOT_EQUAL) {
        refuse(loading, line, "the operator '%s' needs a value between <rule> and </rule>",
               operator_names[rule->comparison]);
    } else if (rule->comparison <= OPERATOR_GREATER_OR_EQUAL && field_is_numeric(&rule->selector)) {
        settle_number(loading, line, rule);
    }
}

static void read_applies_to(struct loading *loading, const xmlNode *element, struct string_list *patterns)
{
    static const char separators[] = " ,;|\t\r\n";
    char *text = attribute(loading, element, "applies-to");
    for (const char *rest = text; *(rest += strspn(rest, separators)); rest += strcspn(rest, separators)) {
        string_list_add(patterns, span_of(rest, strcspn(rest, separators)));
        const char *pattern = patterns->items[patterns->count - 1];
        if (!strchr(pattern, '/') && (!strchr(pattern, '*') || strncmp(pattern, "*.", 2) == 0)) {
            refuse(loading, xmlGetLineNo(element),
                   "applies-to takes MIME types, such as image/tiff or video/*, and '%s' is none", pattern);
        }
    }
    free(text);
}

static void read_rule(struct loading *loading, const xmlNode *element, struct policy_node *node)
{
    long line = xmlGetLineNo(element);
    expect_attributes(loading, element, "name value tracktype occurrence operator scope level");
    read_selector(loading, element, node->name, &node->selector);
    node->comparison = (enum policy_comparison)choice(loading, element, "operator", operator_names,
                                                      OPERATOR_COUNT, OPERATOR_EXISTS);
    node->value = text_of(loading, element->children, line);
    trim_layout(node->value);
    struct buffer composed = {0};
    normal_form_add(&composed, span_of_string(node->value), FORM_COMPOSED);
    replace_value(node, &composed);
    if (node->comparison < OPERATOR_MATCHES) {
        return;
    }
    int code = 0;
    size_t offset = 0;
    node->pattern =
        pcre2_compile((PCRE2_SPTR)node->value, PCRE2_ZERO_TERMINATED,
                      PCRE2_UTF | PCRE2_MATCH_INVALID_UTF | PCRE2_DOLLAR_ENDONLY, &code, &offset, NULL);
    if (!node->pattern) {
        PCRE2_UCHAR message[MESSAGE_SIZE / 2];
        pcre2_get_error_message(code, message, sizeof message);
        refuse(loading, line, "the regular expression is wrong at character %zu: %s", offset + 1, message);
    }
}

bool override_names(const struct policy_node *override, const struct rule *rule)
{
    return rule_is_named(rule, override->value) || pattern_matches(override->value, rule->id);
}

static void read_override(struct loading *loading, const xmlNode *element, struct policy_node *node)
{
    expect_attributes(loading, element, "id level");
    node->value = attribute(loading, element, "id");
    const struct rule *rule = NULL;
    for (size_t index = 0; (rule = modules_rule(loading->set->loaded, index)) && !override_names(node, rule);
         index++) {
    }
    if (!rule) {
        refuse(loading, xmlGetLineNo(element), "no rule is named '%s'; 'assay rules' lists them",
               node->value);
    }
}

static void read_companion(struct loading *loading, const xmlNode *element, struct policy_node *node)
{
    long line = xmlGetLineNo(element);
    expect_attributes(loading, element, "name level");
    node->value = text_of(loading, element->children, line);
    trim_layout(node->value);
    struct buffer path = {0};
    struct record sample = {.directory = SPAN("folder/"), .name = SPAN("name")};
    if (!companion_add_path(&path, node->value, &sample) || !path.size || node->value[0] == '/') {
        refuse(loading, line,
               "<companion> needs a path from the file's folder, such as {name}.md5 or ../access/{stem}.jpg; "
               "{name}, {stem} and {folder} are filled in");
    }
    buffer_free(&path);
}

static struct policy_node *read_node(struct loading *loading, const xmlNode *element);

static bool may_hold(const struct policy_node *parent, const xmlNode *element)
{
    struct span name = span_of_string((const char *)element->name);
    if (parent->kind == NODE_FINDINGS) {
        return list_has_word("override", name);
    }
    return parent->kind <= NODE_OR && list_has_word("policy rule findings companion", name);
}

static void read_children(struct loading *loading, const xmlNode *element, struct policy_node *node)
{
    struct policy_node **last = &node->children;
    for (const xmlNode *child = element->children; child; child = child->next) {
        if (child->type == XML_ENTITY_REF_NODE) {
            refuse(loading, xmlGetLineNo(element), "the entity &%s; is not expanded; write its text out",
                   child->name);
        }
        if (child->type != XML_ELEMENT_NODE || is_named(child, "description") || is_named(child, "tag")) {
            continue;
        }
        if (node->kind == NODE_RULE && is_named(child, "source") && !node->source.field && !node->pattern) {
            expect_attributes(loading, child, "name value tracktype occurrence scope");
            read_selector(loading, child, node->name, &node->source);
        } else if (may_hold(node, child)) {
            *last = read_node(loading, child);
            last = &(*last)->next;
        } else {
            refuse(loading, xmlGetLineNo(child), "<%s> cannot stand in this <%s>", child->name,
                   element->name);
        }
    }
}

static struct policy_node *read_node(struct loading *loading, const xmlNode *element)
{
    static const char *const types[] = {[NODE_AND] = "and", [NODE_OR] = "or"};
    static const char *const levels[] = {"mute", "info", "warn", "fail"};
    struct policy_node *node = must_allocate(sizeof *node);
    node->name = attribute(loading, element, "name");
    read_applies_to(loading, element, &node->applies_to);
    node->level = (enum outcome)choice(loading, element, "level", levels, COUNT_OF(levels), OUTCOME_FAIL);
    if (is_named(element, "policy")) {
        expect_attributes(loading, element,
                          element->parent->type == XML_ELEMENT_NODE
                              ? "type name level license version"
                              : "type name level license version applies-to");
        node->kind = (enum node_kind)choice(loading, element, "type", types, COUNT_OF(types), NODE_AND);
    } else if (is_named(element, "rule")) {
        node->kind = NODE_RULE;
        read_rule(loading, element, node);
    } else if (is_named(element, "findings")) {
        expect_attributes(loading, element, "name level");
        node->kind = NODE_FINDINGS;
    } else if (is_named(element, "companion")) {
        node->kind = NODE_COMPANION;
        read_companion(loading, element, node);
    } else {
        node->kind = NODE_OVERRIDE;
        read_override(loading, element, node);
    }
    read_children(loading, element, node);
    if (node->kind == NODE_RULE) {
        check_value(loading, element, node);
    }
    return node;
}

static void note_xml_error(void *loading, const xmlError *problem)
{
    if (problem->ctxt && problem->level >= XML_ERR_ERROR) {
        refuse(loading, problem->line, "not well-formed XML: %s", xml_shown(problem->message));
    }
}

bool policy_set_add(struct policy_set *set, const char *name, struct span xml, struct buffer *error)
{
    struct loading loading = {set, name, error};
    struct xml_scope scope = {.self = &loading, .error = note_xml_error};
    xml_scope_begin(&scope);
    xmlDoc *document = xmlReadMemory((const char *)xml.data, (int)xml.size, NULL, NULL,
                                     XML_PARSE_NONET | XML_PARSE_BIG_LINES);
    xml_scope_end(&scope);
    const xmlNode *root = document ? xmlDocGetRootElement(document) : NULL;
    if (!root || !is_named(root, "policy")) {
        refuse(&loading, root ? xmlGetLineNo(root) : 1, "a policy is an XML file whose root is <policy>");
    } else {
        struct policy_node **last = &set->first;
        while (*last) {
            last = &(*last)->next;
        }
        *last = read_node(&loading, root);
        (*last)->file_name = must_have(strdup(name));
        if (!(*last)->children) {
            refuse(&loading, xmlGetLineNo(root), "the policy has no rule, so every file would pass it");
        }
        set->digest = XXH3_64bits_withSeed(xml.data, xml.size, set->digest);
    }
    xmlFreeDoc(document);
    return error->size == 0;
}

bool policy_set_add_file(struct policy_set *set, const char *path, struct buffer *error)
{
    FILE *file = stdio_for_reading(file_open_input(WORKING_DIRECTORY, path, INPUT_STREAM));
    uint8_t *xml = must_reallocate(NULL, POLICY_SIZE_LIMIT + 1);
    size_t size = file ? fread(xml, 1, POLICY_SIZE_LIMIT + 1, file) : 0;
    if (!file || ferror(file)) {
        buffer_printf(error, "cannot read the policy %s: %s", path, strerror(errno));
    } else if (size > POLICY_SIZE_LIMIT) {
        buffer_printf(error, "%s is larger than the %zu MiB that a policy may have", path,
                      POLICY_SIZE_LIMIT / MIB);
    } else {
        policy_set_add(set, path, span_of(xml, size), error);
    }
    if (file) {
        fclose(file);
    }
    free(xml);
    return error->size == 0;
}

static void free_nodes(struct policy_node *node)
{
    while (node) {
        struct policy_node *next = node->next;
        char *const texts[] = {node->name,
                               node->file_name,
                               node->value,
                               node->selector.field,
                               node->selector.track_type,
                               node->source.field,
                               node->source.track_type};
        for (size_t index = 0; index < COUNT_OF(texts); index++) {
            free(texts[index]);
        }
        string_list_free(&node->applies_to);
        pcre2_code_free(node->pattern);
        free_nodes(node->children);
        free(node);
        node = next;
    }
}

void policy_set_free(struct policy_set *set)
{
    free_nodes(set->first);
    string_list_free(&set->warnings);
    buffer_free(&set->outcomes);
}
