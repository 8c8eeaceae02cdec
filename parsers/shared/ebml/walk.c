#include "parsers/shared/ebml/walk.h"

#include "parsers/shared/ebml/level.h"
#include "parsers/shared/ebml/resync.h"
#include "parsers/shared/ebml/rules.h"

#include <inttypes.h>
#include <stdio.h>

#define LONGEST_SIZE_IN_HEADER 4

/* What the size byte 0xFF would say, were it not reserved. */
#define RESERVED_SIZE 127

/* The children of the root element: the walk finds its way back at these. */
#define TOP_LEVEL_DEPTH 2

struct ebml_walk {
    struct context *context;
    const struct ebml_visitor *visitor;
    struct ebml_tap *tap;
    struct ebml_level *level; /* the innermost */
    uint64_t end;             /* of the file */
    uint64_t stray;           /* the offset of the last element that ended a level out of turn */
    bool in_header;
    bool is_foreign; /* the last header was not the visitor's */
    struct ebml_header header;
    struct ebml_schema schema;
    uint8_t text[EBML_TEXT_LIMIT];
};

enum step {
    STEP_GO_ON,
    STEP_END_LEVEL, /* the reader stands at what comes after it */
    STEP_LOST,      /* the reader stands past the start of bytes that make no sense */
};

struct ebml_name_text {
    char text[40];
};

static struct ebml_name_text name_of(const struct ebml_element *element)
{
    struct ebml_name_text name;
    if (element->definition) {
        snprintf(name.text, sizeof name.text, "%s", element->definition->name);
    } else {
        snprintf(name.text, sizeof name.text, "element 0x%" PRIX32, element->head.id);
    }
    return name;
}

#define NAME_OF(element) (name_of(element).text)

static void walk_children(struct ebml_walk *walk, struct ebml_level *level, struct reader *reader);

static void note_damage(struct ebml_walk *walk)
{
    for (struct ebml_level *level = walk->level; level && !level->is_damaged; level = level->parent) {
        level->is_damaged = true;
    }
    walk->visitor->damage(walk->visitor->self);
}

static void check_head(const struct ebml_walk *walk, const struct ebml_element *element)
{
    const struct ebml_head *head = &element->head;
    if (head->has_long_id) {
        finding(walk->context, &ebml_rules[EBML_LONG_ID], element->offset,
                "the id 0x%" PRIX32 " has a shorter form", head->id);
    }
    uint64_t longest = walk->in_header ? LONGEST_SIZE_IN_HEADER : walk->header.max_size_length;
    if (longest && head->size_length > longest && head->id != EBML_ID_HEADER) {
        finding(walk->context, &ebml_rules[walk->in_header ? EBML_LONG_HEADER_SIZE : EBML_LONG_SIZE],
                element->offset, "the size of %s takes %u bytes; expected at most %" PRIu64, NAME_OF(element),
                head->size_length, longest);
    }
}

static void check_version(const struct ebml_walk *walk, struct ebml_entry *entry, uint64_t offset)
{
    const struct ebml_definition *definition = entry->definition;
    uint64_t version = walk->header.doctype_version;
    bool is_too_new = definition->since > version;
    if (version && !entry->is_version_reported &&
        (is_too_new || (definition->gone && version >= definition->gone))) {
        entry->is_version_reported = true;
        finding(walk->context, &ebml_rules[is_too_new ? EBML_TOO_NEW : EBML_DEPRECATED], offset,
                "%s is %s version %u, and DocTypeVersion is %" PRIu64, definition->name,
                is_too_new ? "new in" : "no longer in", is_too_new ? definition->since : definition->gone,
                version);
    }
}

/* Settles an unknown size. Returns false if the element's end cannot be found. */
static bool check_unknown_size(const struct ebml_walk *walk, struct ebml_element *element)
{
    const struct ebml_definition *definition = element->definition;
    if (definition && definition->flags & EBML_UNSIZED) {
        finding(walk->context, &ebml_rules[EBML_UNKNOWN_SIZE], element->offset, "%s has an unknown size",
                definition->name);
        return true;
    }
    finding(walk->context, &ebml_rules[EBML_UNKNOWN_SIZE_FORBIDDEN], element->offset,
            "%s at byte %s has an unknown size", NAME_OF(element), GROUPED(element->offset));
    if (definition && definition->type != EBML_MASTER && element->head.size == RESERVED_SIZE) {
        finding(walk->context, &ebml_rules[EBML_SIZE_127], element->offset, "%s is read as having 127 bytes",
                definition->name);
        element->head.is_unsized = false;
        return true;
    }
    return definition && definition->type == EBML_MASTER;
}

/* Reports an element that ends past its parent, unless the file's end has already cut that. */
static void report_excess(struct ebml_walk *walk, const struct ebml_element *element, uint64_t end)
{
    const struct ebml_level *level = walk->level;
    if (level->declared_end == UINT64_MAX) {
        finding(walk->context, &ebml_rules[EBML_CUT], element->offset,
                "%s ends at byte %s, past the end of the file (%s)", NAME_OF(element), GROUPED(end),
                GROUPED(walk->end));
    } else if (end > level->declared_end) {
        finding(walk->context, &ebml_rules[EBML_OVERRUN], element->offset,
                "%s ends at byte %s, past the end of %s (%s)", NAME_OF(element), GROUPED(end),
                ebml_level_name(level), GROUPED(level->declared_end));
    }
}

static void finish_crc(struct ebml_walk *walk, const struct ebml_level *level, struct ebml_element *master,
                       bool is_complete)
{
    uint32_t computed = ebml_tap_end(walk->tap, level->checksum, master->end);
    master->has_crc = true;
    master->fails_crc = is_complete && computed != level->stored_crc;
    if (master->fails_crc) {
        finding(walk->context, &ebml_rules[EBML_CRC_MISMATCH], master->offset,
                "%s, from byte %s to %s, has the CRC-32 %08" PRIX32 ", but stores %08" PRIX32,
                master->definition->name, GROUPED(master->offset), GROUPED(master->end), computed,
                level->stored_crc);
    } else if (is_complete && level->child_count == 1 && !level->is_damaged) {
        finding(walk->context, &ebml_rules[EBML_CRC_ALONE], master->offset, "%s holds nothing but a CRC-32",
                master->definition->name);
    }
}

/* An outline needs the end of an element before its children. It is sought round the tap, which must not run
 * ahead. */
static uint64_t foreseen_end(struct ebml_walk *walk, const struct ebml_level *level, struct reader data)
{
    if (!level->is_unsized) {
        return data.end;
    }
    data.source = walk->tap->inner;
    ebml_tap_forget_window(walk->tap);
    return ebml_level_find_end(&walk->schema, level, data);
}

/* Leaves `master->end` where the parent goes on. */
static void walk_master(struct ebml_walk *walk, const struct ebml_entry *entry, struct ebml_element *master)
{
    struct ebml_level *parent = walk->level;
    uint64_t start = master->data.start;
    struct ebml_level level = {.parent = parent,
                               .entry = entry,
                               .depth = parent->depth + 1,
                               .offset = master->offset,
                               .declared_end = master->head.is_unsized
                                                   ? parent->declared_end
                                                   : min_u64(start + master->head.size, parent->declared_end),
                               .is_unsized = master->head.is_unsized};
    if (level.depth > EBML_DEPTH_LIMIT) {
        limit_exceeded(walk->context, master->offset, "elements are nested more than %d deep",
                       EBML_DEPTH_LIMIT);
    }
    if (master->head.id == EBML_ID_HEADER) {
        walk->in_header = true;
        walk->header = ebml_default_header(master->offset);
    } else if (!walk->in_header) {
        walk->visitor->enter(walk->visitor->self, walk, master);
    }
    OUTLINE(walk->context, master->offset, foreseen_end(walk, &level, master->data) - master->offset, "%s",
            master->definition->name);
    bool is_recurring = master->definition->flags & EBML_RECURRING;
    struct ebml_checksum copy = is_recurring ? ebml_tap_begin(walk->tap, start) : (struct ebml_checksum){0};

    struct reader children = master->data;
    walk_children(walk, &level, &children);
    master->end = children.offset;
    bool is_complete = level.is_unsized ? !level.is_damaged : master->end == start + master->head.size;
    master->is_whole = is_complete && !level.is_damaged;
    if (level.has_crc) {
        finish_crc(walk, &level, master, is_complete);
    }
    if (is_recurring) {
        ebml_level_compare_copy(walk->context, parent, master, ebml_tap_end(walk->tap, copy, master->end));
    }
    if (master->is_whole) {
        ebml_level_report_absent(walk->context, &walk->schema, &level);
    }
    if (master->head.id == EBML_ID_HEADER) {
        walk->in_header = false;
        ebml_check_header(walk->context, &walk->header);
        walk->header.doctype_version = master->is_whole ? walk->header.doctype_version : 0;
        walk->is_foreign = !walk->visitor->header(walk->visitor->self, &walk->header);
    } else if (!walk->in_header) {
        walk->visitor->leave(walk->visitor->self, master);
    }
}

static void take_crc(struct ebml_walk *walk, struct ebml_element *element)
{
    struct ebml_level *level = walk->level;
    if (level->child_count > 1) {
        finding(walk->context, &ebml_rules[EBML_CRC_NOT_FIRST], element->offset,
                "the CRC-32 is child number %s of %s", GROUPED(level->child_count), ebml_level_name(level));
        return;
    }
    element->data.little_endian = true;
    level->has_crc = true;
    level->stored_crc = reader_u32(&element->data);
    level->checksum = ebml_tap_begin(walk->tap, element->data.end);
}

static void visit_value(struct ebml_walk *walk, struct ebml_element *element)
{
    if (!ebml_read_value(walk->context, element, walk->text) || element->is_repeat ||
        element->head.id == EBML_ID_VOID) {
        return;
    }
    if (element->head.id == EBML_ID_CRC) {
        take_crc(walk, element);
    } else if (walk->in_header) {
        ebml_take_header_value(&walk->header, element);
    } else {
        walk->visitor->value(walk->visitor->self, element);
    }
}

static void pass_stranger(struct ebml_walk *walk, const struct ebml_element *element)
{
    bool is_misplaced = element->definition || walk->in_header || !walk->level->entry;
    finding(walk->context, &ebml_rules[is_misplaced ? EBML_MISPLACED : EBML_UNKNOWN_ELEMENT], element->offset,
            "%s holds %s, which %s", ebml_level_name(walk->level), NAME_OF(element),
            element->definition ? "belongs elsewhere" : "is not defined");
    if (!is_misplaced) {
        walk->visitor->value(walk->visitor->self, element);
    }
}

static bool was_visited_ahead(const struct ebml_level *level, uint64_t offset)
{
    for (size_t index = 0; index < level->ahead_count; index++) {
        if (level->ahead[index] == offset) {
            return true;
        }
    }
    return false;
}

/* `entry` is NULL unless the element stands in its place. `reader` stands at its data. */
static enum step walk_element(struct ebml_walk *walk, struct ebml_entry *entry, struct ebml_element *element,
                              struct reader *reader)
{
    bool is_master = entry && entry->definition->type == EBML_MASTER;
    if (element->head.is_unsized &&
        (!check_unknown_size(walk, element) || (element->head.is_unsized && !is_master))) {
        return STEP_LOST;
    }
    uint64_t room = reader_remaining(reader);
    if (!element->head.is_unsized && element->head.size > room) {
        report_excess(walk, element, reader->offset + element->head.size);
        if (!is_master) {
            return STEP_LOST;
        }
        note_damage(walk);
    }
    element->data = reader_slice(reader, reader_position(reader),
                                 element->head.is_unsized ? room : min_u64(element->head.size, room));
    element->end = element->data.end;
    if (entry) {
        ebml_level_count(walk->context, walk->level, entry, element);
        check_version(walk, entry, element->offset);
    }
    if (!is_master) {
        OUTLINE(walk->context, element->offset, element->end - element->offset, "%s", NAME_OF(element));
        if (entry) {
            visit_value(walk, element);
        } else if (!walk->is_foreign || walk->level->entry) {
            pass_stranger(walk, element);
        }
    } else if (!was_visited_ahead(walk->level, element->offset)) {
        walk_master(walk, entry, element);
    }
    reader_skip(reader, element->end - reader->offset);
    return STEP_GO_ON;
}

/* An element of a level further out ends an unsized one. With a four-byte id it ends any, whose size was
 * wrong. */
static bool ends_level(struct ebml_walk *walk, const struct ebml_entry *entry,
                       const struct ebml_element *element)
{
    const struct ebml_level *level = walk->level;
    if (!(level->is_unsized || element->head.id_length == EBML_LONGEST_ID) ||
        !ebml_level_is_ended_by(level, entry)) {
        return false;
    }
    if (!level->is_unsized && walk->stray != element->offset) {
        walk->stray = element->offset;
        finding(walk->context, &ebml_rules[EBML_MISPLACED], element->offset,
                "%s starts at byte %s, inside %s", element->definition->name, GROUPED(element->offset),
                ebml_level_name(level));
        note_damage(walk);
    }
    return true;
}

static enum step report_junk(struct ebml_walk *walk, struct reader *reader, bool is_cut)
{
    const struct ebml_level *level = walk->level;
    uint64_t offset = reader->offset;
    if (is_cut && level->declared_end == UINT64_MAX && level->entry) {
        finding(walk->context, &ebml_rules[EBML_CUT], offset,
                "the file ends in the id or size of an element");
    } else if (!level->entry && level->seen) {
        finding(walk->context, &ebml_rules[EBML_TRAILING_DATA], offset,
                "the document ends at byte %s, but the file has %s", GROUPED(offset), GROUPED(walk->end));
    } else if (!is_cut || level->declared_end <= walk->end || !level->entry) {
        finding(walk->context, &ebml_rules[EBML_JUNK], offset,
                "%s holds bytes that start no element, at byte %s", ebml_level_name(level), GROUPED(offset));
    }
    reader_skip(reader, 1);
    return STEP_LOST;
}

static enum step next_child(struct ebml_walk *walk, struct reader *reader)
{
    struct ebml_level *level = walk->level;
    struct ebml_element element = {.offset = reader->offset,
                                   .parent = level->entry ? level->entry->definition->id : 0};
    enum ebml_head_status status = ebml_head_of(reader_peek(reader, EBML_LONGEST_HEAD), &element.head);
    struct ebml_entry *entry =
        status == EBML_HEAD_SOUND ? ebml_schema_find(&walk->schema, element.head.id) : NULL;
    if (status != EBML_HEAD_SOUND || (!entry && !level->entry && !walk->is_foreign)) {
        return report_junk(walk, reader, status == EBML_HEAD_CUT);
    }
    element.definition = entry ? entry->definition : NULL;
    if (entry && ends_level(walk, entry, &element)) {
        return STEP_END_LEVEL;
    }
    level->child_count++;
    check_head(walk, &element);
    reader_skip(reader, (uint64_t)element.head.id_length + element.head.size_length);
    return walk_element(walk, entry && ebml_level_holds(level, entry) ? entry : NULL, &element, reader);
}

static void walk_children(struct ebml_walk *walk, struct ebml_level *level, struct reader *reader)
{
    walk->level = level;
    while (reader_remaining(reader) && !context_stopped(walk->context)) {
        enum step step = next_child(walk, reader);
        if (step == STEP_END_LEVEL) {
            break;
        }
        if (step == STEP_LOST) {
            note_damage(walk);
            if (level->depth <= TOP_LEVEL_DEPTH || level->is_unsized) {
                ebml_resync(&walk->schema, reader);
                walk->stray = reader->offset;
            } else {
                reader_skip(reader, reader_remaining(reader));
            }
        }
    }
    walk->level = level->parent;
}

void ebml_walk(struct context *context, const struct reader *file, const struct ebml_visitor *visitor)
{
    struct ebml_walk *walk = arena_allocate(context, 1, sizeof *walk);
    if (!walk) {
        return;
    }
    struct ebml_tap tap;
    ebml_tap_init(&tap, file->source);
    walk->context = context;
    walk->visitor = visitor;
    walk->tap = &tap;
    walk->end = file->end;
    walk->stray = NO_OFFSET;
    ebml_schema_build(&walk->schema, visitor->definitions, visitor->definition_count);

    struct reader reader = *file;
    reader.source = &tap.source;
    reader.little_endian = false;
    if (!span_equals(reader_peek(&reader, EBML_LONGEST_ID), SPAN(EBML_SIGNATURE))) {
        finding(context, &ebml_rules[EBML_NO_HEADER], reader.offset,
                "the file does not start with the id of an EBML header");
        visitor->damage(visitor->self);
        ebml_resync(&walk->schema, &reader);
    }
    struct ebml_level root = {.declared_end = UINT64_MAX};
    walk_children(walk, &root, &reader);
    arena_free(context, walk);
}

bool ebml_walk_ahead(struct ebml_walk *walk, uint64_t offset, uint32_t id)
{
    struct ebml_level *level = walk->level;
    uint64_t end = min_u64(level->declared_end, walk->end);
    if (offset >= end || level->ahead_count == EBML_AHEAD_LIMIT || was_visited_ahead(level, offset)) {
        return false;
    }
    struct ebml_tap *main_tap = walk->tap;
    struct ebml_tap tap;
    ebml_tap_init(&tap, main_tap->inner);
    struct reader reader = {.source = &tap.source, .start = offset, .offset = offset, .end = end};
    struct ebml_entry *entry = ebml_schema_find(&walk->schema, id);
    struct ebml_element element = {
        .definition = entry->definition, .parent = level->entry->definition->id, .offset = offset};
    bool is_there = ebml_head_of(reader_peek(&reader, EBML_LONGEST_HEAD), &element.head) == EBML_HEAD_SOUND &&
                    element.head.id == id && !element.head.is_unsized;
    reader_skip(&reader, (uint64_t)element.head.id_length + element.head.size_length);
    element.data = reader_child(&reader, element.head.size);
    is_there = is_there && !reader.failed;
    if (is_there) {
        level->ahead[level->ahead_count++] = offset;
        walk->tap = &tap;
        walk_master(walk, entry, &element);
        walk->tap = main_tap;
    }
    ebml_tap_forget_window(main_tap);
    return is_there;
}
