#include "scanner/supervisor/message.h"

#include "parsers/identify/registry.h"

#include <stdalign.h>

/* A record's body is this, then its copy, then the id of each finding's rule with a final zero. */
struct record_head {
    uintptr_t base; /* from which the copy's own pointers count */
    size_t copy_size;
};

size_t message_size(size_t body_size)
{
    const size_t step = alignof(struct record);
    return sizeof(struct message) + (body_size + step - 1) / step * step;
}

static size_t rule_ids_size(const struct record *record)
{
    size_t size = 0;
    for (size_t index = 0; index < record->finding_count; index++) {
        size += strlen(record->findings[index].rule->id) + 1;
    }
    return size;
}

size_t message_record_size(const struct record *record)
{
    return sizeof(struct record_head) + record_copy_size(record) + rule_ids_size(record);
}

void message_put_record(struct message *message, const struct record *record)
{
    struct record_head *head = (struct record_head *)(message + 1);
    struct record *copy = record_copy(head + 1, record);
    *head = (struct record_head){(uintptr_t)copy, message->body_size - sizeof *head - rule_ids_size(record)};
    struct record_finding *findings = (struct record_finding *)copy->findings;
    char *id = (char *)copy + head->copy_size;
    for (size_t index = 0; index < copy->finding_count; index++) {
        id = stpcpy(id, findings[index].rule->id) + 1;
        findings[index].rule = NULL;
    }
}

static const struct rule *find_in_table(const struct rule_table *table, const char *id)
{
    for (size_t index = 0; index < table->count; index++) {
        if (strcmp(table->rules[index].id, id) == 0) {
            return &table->rules[index];
        }
    }
    return NULL;
}

static const struct rule *find_rule(struct rule_index *rules, const char *id)
{
    rules->found.value_size = sizeof(const struct rule *);
    const struct rule **rule = (const struct rule **)map_get(&rules->found, span_of_string(id));
    for (const struct module *const *module = rules->loaded; !*rule && module && *module; module++) {
        *rule = find_in_table((*module)->rules, id);
    }
    for (const struct rule_table *const *table = registry_rule_tables; !*rule && *table; table++) {
        *rule = find_in_table(*table, id);
    }
    return *rule;
}

struct record *message_take_record(struct message *message, struct rule_index *rules)
{
    struct record_head *head = (struct record_head *)(message + 1);
    struct record *record = record_moved(head + 1, head->base);
    struct record_finding *findings = (struct record_finding *)record->findings;
    const char *id = (const char *)record + head->copy_size;
    for (size_t index = 0; index < record->finding_count; index++) {
        findings[index].rule = find_rule(rules, id);
        if (!findings[index].rule) {
            return NULL;
        }
        id += strlen(id) + 1;
    }
    return record;
}

void rule_index_free(struct rule_index *rules)
{
    map_clear(&rules->found);
}
