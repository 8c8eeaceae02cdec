/* Which files a policy judges, and which policies have judged none. */
#include "report/compare/policy/policy.h"

#include "io/os/path.h"
#include "parsers/core/file/rules.h"
#include "parsers/identify/extension.h"
#include "parsers/identify/registry.h"
#include "report/compare/policy/node.h"

static bool lists_any(const struct string_list *patterns, const char *mime_types)
{
    bool is_listed = false;
    struct buffer type = {0};
    for (struct span word; !is_listed && (word = next_word(&mime_types)).size;) {
        type.size = 0;
        buffer_append(&type, word);
        for (size_t index = 0; index < patterns->count && !is_listed; index++) {
            is_listed = pattern_matches_any_case(patterns->items[index], buffer_string(&type));
        }
    }
    buffer_free(&type);
    return is_listed;
}

static bool is_misnamed(const struct record *record)
{
    for (size_t index = 0; index < record->finding_count; index++) {
        if (strcmp(record->findings[index].rule->id, file_rules[FILE_EXTENSION_MISMATCH].id) == 0) {
            return true;
        }
    }
    return record->size == 0;
}

/* A JPEG named .tif was delivered as a TIFF, so it answers to the policy for TIFFs too. */
static bool is_named_as_listed(const struct policy_set *set, const struct string_list *patterns,
                               const struct record *record)
{
    char extension[EXTENSION_SIZE];
    extension_of(record->name, extension);
    const struct module *module = modules_implied(set->loaded, extension);
    if (module) {
        return lists_any(patterns, module->mime_types);
    }
    for (size_t index = 0; (module = modules_at(set->loaded, index)); index++) {
        if (list_has_word(module->extensions, span_of_string(extension)) &&
            lists_any(patterns, module->mime_types)) {
            return true;
        }
    }
    return false;
}

/* A file that could not be read has no type, and might be of any. */
bool policy_takes(const struct policy_set *set, struct policy_node *policy, const struct record *record)
{
    if (record->type != ENTRY_FILE && record->status != STATUS_ERROR) {
        return false;
    }
    const struct string_list *patterns = &policy->applies_to;
    bool applies = !patterns->count || !record->kind.mime[0] || lists_any(patterns, record->kind.mime) ||
                   (is_misnamed(record) && is_named_as_listed(set, patterns, record));
    policy->has_judged |= applies;
    return applies;
}

bool policy_set_has_idle(const struct policy_set *set)
{
    const struct policy_node *policy = set->first;
    while (policy && policy->has_judged) {
        policy = policy->next;
    }
    return policy != NULL;
}

bool policy_set_note_judged(void *set, const struct record *record)
{
    for (struct policy_node *policy = ((struct policy_set *)set)->first; policy; policy = policy->next) {
        policy_takes(set, policy, record);
    }
    return policy_set_has_idle(set);
}

void policy_set_warn_of_idle(const struct policy_set *set, struct messages *messages)
{
    for (const struct policy_node *policy = set->first; policy; policy = policy->next) {
        if (!policy->has_judged) {
            messages_warn(messages, "%s: the policy '%s' judged no file%s", policy->file_name, policy->name,
                          policy->applies_to.count ? ", as none has a type that its applies-to names" : "");
        }
    }
}
