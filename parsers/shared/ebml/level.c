#include "parsers/shared/ebml/level.h"

#include "parsers/shared/ebml/rules.h"

const char *ebml_level_name(const struct ebml_level *level)
{
    return level->entry ? level->entry->definition->name : "the file";
}

bool ebml_level_holds(const struct ebml_level *level, const struct ebml_entry *child)
{
    unsigned flags = child->definition->flags;
    if (flags & EBML_GLOBAL) {
        return level->entry || child->definition->id != EBML_ID_CRC;
    }
    return child->parent == level->entry || (flags & EBML_RECURSIVE && child == level->entry);
}

bool ebml_level_is_ended_by(const struct ebml_level *level, const struct ebml_entry *entry)
{
    if (entry->definition->flags & EBML_GLOBAL || ebml_level_holds(level, entry)) {
        return false;
    }
    const struct ebml_level *outer = level->parent;
    while (outer && !ebml_level_holds(outer, entry)) {
        outer = outer->parent;
    }
    return outer != NULL;
}

uint64_t ebml_level_find_end(struct ebml_schema *schema, const struct ebml_level *level, struct reader data)
{
    struct ebml_head head;
    while (ebml_head_of(reader_peek(&data, EBML_LONGEST_HEAD), &head) == EBML_HEAD_SOUND) {
        const struct ebml_entry *entry = ebml_schema_find(schema, head.id);
        if (entry && ebml_level_is_ended_by(level, entry)) {
            break;
        }
        uint64_t length = (uint64_t)head.id_length + head.size_length + (head.is_unsized ? 0 : head.size);
        reader_skip(&data, min_u64(length, reader_remaining(&data)));
    }
    return data.offset;
}

void ebml_level_count(struct context *context, struct ebml_level *level, const struct ebml_entry *entry,
                      struct ebml_element *child)
{
    if (entry == level->entry) {
        return; /* Its bit is that among its first parent's children. */
    }
    if (child->head.id == EBML_ID_HEADER) {
        level->seen = 0; /* A new document starts. */
        return;
    }
    unsigned flags = entry->definition->flags;
    child->is_repeat = flags & EBML_OPTIONAL && level->seen & entry->bit;
    if (child->is_repeat && !(flags & EBML_RECURRING)) {
        finding(context, &ebml_rules[EBML_REPEATED], child->offset, "%s occurs more than once in %s",
                entry->definition->name, ebml_level_name(level));
    }
    level->seen |= entry->bit;
}

void ebml_level_compare_copy(struct context *context, struct ebml_level *level,
                             const struct ebml_element *child, uint32_t crc)
{
    size_t index = 0;
    while (index < EBML_RECURRING_LIMIT - 1 && level->recurring[index].id &&
           level->recurring[index].id != child->head.id) {
        index++;
    }
    if (level->recurring[index].id != child->head.id) {
        level->recurring[index].id = child->head.id;
        level->recurring[index].crc = crc;
    } else if (level->recurring[index].crc != crc) {
        finding(context, &ebml_rules[EBML_REPEATED], child->offset,
                "%s occurs again in %s, with other content", child->definition->name, ebml_level_name(level));
    }
}

void ebml_level_report_absent(struct context *context, const struct ebml_schema *schema,
                              const struct ebml_level *level)
{
    uint64_t absent = level->entry->wanted & ~level->seen;
    for (const struct ebml_entry *entry = level->entry; absent && entry < schema->entries + schema->count;
         entry++) {
        if (entry->parent == level->entry && absent & entry->bit) {
            unsigned flags = entry->definition->flags;
            enum ebml_rule rule = EBML_DEFAULT_OMITTED;
            if (flags & EBML_TOLERATED) {
                rule = EBML_MISSING_TOLERATED;
            } else if (flags & EBML_SOME) {
                rule = EBML_MISSING;
            }
            finding(context, &ebml_rules[rule], level->offset, "%s has no %s", ebml_level_name(level),
                    entry->definition->name);
            absent &= ~entry->bit;
        }
    }
}
