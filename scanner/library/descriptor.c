#include "scanner/library/descriptor.h"

#include "io/base/unicode.h"
#include "parsers/identify/registry.h"

#define NAME_LIMIT 64
#define RULE_LIMIT 10000

struct text_field {
    const char *name;
    const char *text;
    bool is_needed;
};

bool is_one_line_of_text(const char *text)
{
    for (const char *next = text; *next; next++) {
        if ((uint8_t)*next < ' ' || *next == '\x7F') {
            return false;
        }
    }
    return utf8_is_valid(span_of_string(text));
}

static bool has_texts(const char *owner, const struct text_field *fields, size_t count,
                      struct buffer *refusal)
{
    for (const struct text_field *field = fields; field < fields + count; field++) {
        if (field->is_needed && (!field->text || !field->text[0])) {
            buffer_printf(refusal, "%s has no `%s`", owner, field->name);
            return false;
        }
        if (field->text && !is_one_line_of_text(field->text)) {
            buffer_printf(refusal, "the `%s` of %s is not one line of UTF-8", field->name, owner);
            return false;
        }
    }
    return true;
}

static bool is_plain_word(const char *word)
{
    size_t length = strspn(word, "abcdefghijklmnopqrstuvwxyz0123456789-");
    return length && length <= NAME_LIMIT && !word[length] && word[0] != '-';
}

/* Whether the id is the name, a dot, and more. */
static bool is_of_family(const char *id, const char *name)
{
    return strncmp(id, name, strlen(name)) == 0 && id[strlen(name)] == '.';
}

static bool is_taken(const char *name, const struct module *const *loaded)
{
    if (modules_replace(loaded, name)) {
        return true;
    }
    const struct module *built_in = registry_find_module(name);
    if (built_in && strcmp(built_in->name, name) == 0) {
        return false;
    }
    const struct rule *rule = NULL;
    for (size_t index = 0; (rule = registry_rule(index)); index++) {
        if (is_of_family(rule->id, name)) {
            return true;
        }
    }
    return false;
}

static bool has_sound_rule(const struct assay_module *descriptor, size_t index, struct buffer *refusal)
{
    const struct assay_rule *rule = &descriptor->rules[index];
    if (!rule->id || !is_of_family(rule->id, descriptor->name) ||
        !is_plain_word(rule->id + strlen(descriptor->name) + 1)) {
        buffer_printf(
            refusal, "the id of rule %zu, '%s', is not '%s.' and then lower-case letters, digits and hyphens",
            index, rule->id ? rule->id : "", descriptor->name);
        return false;
    }
    for (size_t earlier = 0; earlier < index; earlier++) {
        if (strcmp(descriptor->rules[earlier].id, rule->id) == 0) {
            buffer_printf(refusal, "two rules have the id %s", rule->id);
            return false;
        }
    }
    if ((unsigned)rule->effect > ASSAY_EFFECT_FAILURE) {
        buffer_printf(refusal, "%s has the unknown effect %d", rule->id, (int)rule->effect);
        return false;
    }
    bool accuses = rule->effect == ASSAY_EFFECT_INVALID || rule->effect == ASSAY_EFFECT_MALFORMED;
    const struct text_field fields[] = {{"summary", rule->summary, true},
                                        {"clause", rule->clause, accuses},
                                        {"advice", rule->advice, true},
                                        {"aliases", rule->aliases, false}};
    return has_texts(rule->id, fields, COUNT_OF(fields), refusal);
}

static bool has_sound_texts(const struct assay_module *descriptor, struct buffer *refusal)
{
    const struct text_field fields[] = {
        {"name", descriptor->name, true},
        {"version", descriptor->version, true},
        {"format", descriptor->format, true},
        {"mime_types", descriptor->mime_types, true},
        {"summary", descriptor->summary, false},
        {"extensions", descriptor->extensions, false},
        {"implied_by", descriptor->implied_by, false},
        {"signatures", descriptor->signatures, false},
        {"specifications", descriptor->specifications, false},
        {"profiles", descriptor->profiles, false},
        {"properties", descriptor->properties, false},
    };
    return has_texts("the descriptor", fields, COUNT_OF(fields), refusal);
}

bool descriptor_is_sound(const struct assay_module *descriptor, const struct module *const *loaded,
                         struct buffer *refusal)
{
    if (descriptor->interface_version != ASSAY_MODULE_INTERFACE) {
        buffer_printf(refusal, "it is written for module interface %u, and assay %s has interface %d",
                      descriptor->interface_version, ASSAY_VERSION, ASSAY_MODULE_INTERFACE);
        return false;
    }
    if (!has_sound_texts(descriptor, refusal)) {
        return false;
    }
    if (!is_plain_word(descriptor->name)) {
        buffer_printf(refusal, "the name '%s' is not up to %d lower-case letters, digits and hyphens",
                      descriptor->name, NAME_LIMIT);
    } else if (is_taken(descriptor->name, loaded)) {
        buffer_printf(refusal, "the name '%s' is taken by another module or its rules", descriptor->name);
    } else if (!descriptor->probe || !descriptor->validate) {
        buffer_printf(refusal, "the descriptor has no `%s`", descriptor->probe ? "validate" : "probe");
    } else if (!descriptor->rules || !descriptor->rule_count || descriptor->rule_count > RULE_LIMIT) {
        buffer_printf(refusal, "a module needs from 1 to %d rules", RULE_LIMIT);
    } else {
        size_t index = 0;
        while (index < descriptor->rule_count && has_sound_rule(descriptor, index, refusal)) {
            index++;
        }
        return index == descriptor->rule_count;
    }
    return false;
}
