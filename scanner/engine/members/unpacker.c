#include "scanner/engine/members/unpacker.h"

#include "io/base/escape.h"
#include "io/base/map.h"
#include "io/os/temporary.h"
#include "parsers/identify/examine.h"
#include "parsers/shared/container/flow.h"
#include "scanner/engine/members/held_records.h"
#include "scanner/engine/members/paths.h"
#include "scanner/engine/outcomes.h"

#include <stdlib.h>

#define QUOTED_NAME 200

/* The last is for the files that lie too deep to have members of their own. */
#define LEVEL_COUNT (NESTING_LIMIT + 1)

/* A container that is being unpacked, and its member at hand. */
struct nesting_level {
    struct unpacker *unpacker;
    struct inspector *inspector;
    struct holding holding;
    uint64_t start; /* of its members, among the held records */
    size_t container_size;
    struct buffer path;             /* the container's, a slash, and the member's label */
    struct buffer other_path;       /* the same for a link's target, or for the name before it was numbered */
    const struct fatal_file *fatal; /* if the member is known to be one */
};

struct unpacker {
    struct inspector_setup setup;
    struct allowance allowance;
    struct member_paths paths;
    struct held_records held;
    struct buffer message;
    struct buffer findings;
    size_t depth; /* the levels in use */
    struct nesting_level levels[LEVEL_COUNT];
};

struct unpacker *unpacker_create(struct inspector_setup setup)
{
    struct unpacker *unpacker = must_allocate(sizeof *unpacker);
    unpacker->setup = setup;
    unpacker->setup.host = (struct host){.self = setup.host.self, .run_parallel = setup.host.run_parallel};
    unpacker->setup.throttle = NULL;
    unpacker->setup.unpacker = unpacker;
    held_records_init(&unpacker->held);
    for (struct nesting_level *level = unpacker->levels; level < unpacker->levels + LEVEL_COUNT; level++) {
        level->unpacker = unpacker;
        holding_init(&level->holding);
    }
    return unpacker;
}

void unpacker_destroy(struct unpacker *unpacker)
{
    if (!unpacker) {
        return;
    }
    for (struct nesting_level *level = unpacker->levels; level < unpacker->levels + LEVEL_COUNT; level++) {
        inspector_destroy(level->inspector);
        holding_free(&level->holding);
        buffer_free(&level->path);
        buffer_free(&level->other_path);
    }
    held_records_free(&unpacker->held);
    buffer_free(&unpacker->message);
    buffer_free(&unpacker->findings);
    free(unpacker);
}

/* Tells the supervisor which member is in hand, so that a crash or a stall costs that member alone. */
static void inspect(struct nesting_level *level, struct holding *content, struct record *record)
{
    struct watch *watch = level->unpacker->setup.watch;
    if (!watch) {
        inspector_take(level->inspector, &content->origin, record);
        return;
    }
    struct watched_member outer = watch->member;
    struct path_key key = path_key_of(record->directory, record->name);
    level->fatal = watch->fatal_members ? map_find(watch->fatal_members, span_of(&key, sizeof key)) : NULL;
    watch->member = (struct watched_member){!level->fatal, key};
    inspector_take(level->inspector, &content->origin, record);
    watch->member = outer;
}

static void describe_no_room(struct buffer *message, int error)
{
    message->size = 0;
    buffer_printf(message, "cannot use a temporary file in %s: %s", temporary_folder(), error_text(error));
}

/* On disk it would be the same file again. */
static void describe_hard_link(struct nesting_level *level, const struct member *member,
                               struct record *record)
{
    struct unpacker *unpacker = level->unpacker;
    struct buffer target = {0};
    buffer_append(&target, span_first(buffer_span(&level->path), level->container_size + 1));
    member_label_add(&target, member->target);
    const int64_t *position = member_paths_find(&unpacker->paths, buffer_span(&target));
    buffer_free(&target);
    struct record *same =
        position && *position >= 0 ? held_records_get(&unpacker->held, (uint64_t)*position) : NULL;
    if (!same) {
        inspector_fail(level->inspector, record, &container_rules[CONTAINER_UNREAD_MEMBER],
                       "it is a hard link to a member that does not come before it");
        return;
    }
    same->directory = record->directory;
    same->name = record->name;
    same->container_size = record->container_size;
    *record = *same;
}

/* Returns whether the member's flaw is still to be told. */
static bool describe(struct nesting_level *level, const struct member *member, struct holding *content,
                     struct record *record)
{
    struct unpacker *unpacker = level->unpacker;
    const struct rule *rule = member->flaw.rule;
    if (member->holding_error) {
        describe_no_room(&unpacker->message, member->holding_error);
        inspector_fail(level->inspector, record, &container_rules[CONTAINER_NO_ROOM],
                       buffer_string(&unpacker->message));
    } else if (!member->is_whole && rule && rule->effect != EFFECT_MALFORMED) {
        inspector_fail(level->inspector, record, &container_rules[CONTAINER_UNREAD_MEMBER],
                       member->flaw.message);
        return false;
    } else if (member->is_hard_link) {
        describe_hard_link(level, member, record);
    } else if (member->type != FILE_TYPE_REGULAR) {
        bool is_content = member->target.size == 0 && content->origin.data;
        inspector_describe(level->inspector, record, member->type,
                           is_content ? span_of(content->origin.data, content->origin.size) : member->target);
    } else if (!member->is_whole && content->origin.size == 0) {
        inspector_fail(level->inspector, record, rule, member->flaw.message);
        return false;
    } else {
        uint64_t start = held_records_end(&unpacker->held);
        inspect(level, content, record);
        record->size = member->size;
        record->digests.present = member->is_whole ? record->digests.present : 0;
        if (rule && !flaw_is(&member->flaw, CONTAINER_CUT)) {
            held_records_doubt(&unpacker->held, start);
        }
    }
    return rule != NULL;
}

static void add_finding(struct unpacker *unpacker, struct record *record, const struct rule *rule,
                        const char *lead, struct span text)
{
    struct buffer *message = &unpacker->message;
    message->size = 0;
    buffer_add_string(message, lead);
    escape_for_display(message, span_first(text, QUOTED_NAME));
    record_add_finding(record, rule, buffer_string(message), &unpacker->findings);
}

/* Each folder above a member is a row of the database, with its whole path. */
static uint64_t cost_of_label(struct span path, size_t start)
{
    uint64_t cost = path.size;
    for (size_t index = start; index < path.size; index++) {
        cost += path.data[index] == '/' ? index - start : 0;
    }
    return cost;
}

static struct record record_of(const struct nesting_level *level, const struct member *member)
{
    struct span path = buffer_span(&level->path);
    struct record record = {.directory = path_directory(path), .container_size = level->container_size};
    record.name = span_from(path, record.directory.size);
    record_take_status(
        &record,
        &(struct file_status){.type = member->type, .size = member->size, .modified = member->modified});
    record.has_times = member->has_time;
    record.modified = member->has_time ? record.modified : 0;
    return record;
}

static uint64_t take_member(void *self, const struct member *member)
{
    struct nesting_level *level = self;
    struct unpacker *unpacker = level->unpacker;
    level->inspector = level->inspector ? level->inspector : inspector_create(unpacker->setup);
    level->path.size = level->container_size + 1;
    bool is_safe = member_label_add(&level->path, member->name);
    if (member->type == FILE_TYPE_DIRECTORY ||
        !allowance_spend(&unpacker->allowance, EXPENSE_PATHS,
                         cost_of_label(buffer_span(&level->path), level->container_size + 1))) {
        return held_records_end(&unpacker->held);
    }
    level->other_path.size = 0;
    buffer_append(&level->other_path, buffer_span(&level->path));
    bool is_new = member_paths_take(&unpacker->paths, &level->path);

    struct record record = record_of(level, member);
    if (describe(level, member, &level->holding, &record)) {
        add_finding(unpacker, &record, member->flaw.rule, "", span_of_string(member->flaw.message));
    }
    if (!is_safe && !member->is_address) {
        add_finding(unpacker, &record, &container_rules[CONTAINER_UNSAFE_NAME], "the container names it ",
                    member->name.size ? member->name : SPAN("nothing"));
    }
    if (!is_new && !member->is_address) {
        add_finding(unpacker, &record, &container_rules[CONTAINER_DUPLICATE_NAME],
                    "an earlier member is also ", member->name);
    }
    /* A later hard link means the last member of this name. */
    *member_paths_find(&unpacker->paths, buffer_span(&level->other_path)) =
        unpacker->held.error ? -1 : (int64_t)held_records_end(&unpacker->held);
    held_records_add(&unpacker->held, &record);
    return held_records_end(&unpacker->held);
}

static void begin_file(struct unpacker *unpacker, const struct source *source)
{
    struct watch *watch = unpacker->setup.watch;
    unpacker->allowance = (struct allowance){.file_size = source->size,
                                             .cancelled = unpacker->setup.cancelled,
                                             .steps = watch ? &watch->steps : NULL};
}

static void end_file(struct unpacker *unpacker, struct context *context)
{
    member_paths_free(&unpacker->paths);
    if (unpacker->held.error) {
        describe_no_room(&unpacker->message, unpacker->held.error);
        finding(context, &container_rules[CONTAINER_NO_ROOM], NO_OFFSET, "%s",
                buffer_string(&unpacker->message));
    }
}

static void doubt_members(void *self, uint64_t mark)
{
    struct nesting_level *level = self;
    held_records_doubt(&level->unpacker->held, max_u64(mark, level->start));
}

static void examine_with_members(struct unpacker *unpacker, struct context *context, struct source *source,
                                 const struct record *record)
{
    struct nesting_level *level = &unpacker->levels[unpacker->depth];
    level->start = held_records_end(&unpacker->held);
    level->path.size = 0;
    record_add_path(&level->path, record);
    level->container_size = level->path.size;
    buffer_add_byte(&level->path, '/');
    const struct member_client client = {
        .self = level,
        .allowance = &unpacker->allowance,
        .depth = unpacker->depth,
        .holding = &level->holding,
        .take = take_member,
        .doubt = doubt_members,
    };
    if (unpacker->depth++ == 0) {
        begin_file(unpacker, source);
    }
    context->host.members = &client;
    examine(context, source, record->name);
    context->host.members = NULL;
    if (--unpacker->depth == 0) {
        end_file(unpacker, context);
    }
}

void unpacker_examine(struct unpacker *unpacker, struct context *context, struct source *source,
                      const struct record *record)
{
    const struct engine_options *options = unpacker->setup.options;
    const struct fatal_file *fatal = unpacker->depth ? unpacker->levels[unpacker->depth - 1].fatal : NULL;
    if (unpacker->depth == 0) {
        unpacker_drop_members(unpacker);
    } else if (options->skip_examining) {
        context_reset(context);
        return;
    } else if (fatal) {
        outcome_failure(context, fatal->rule, fatal->message);
        return;
    }
    examine_with_members(unpacker, context, source, record);
}

bool unpacker_has_members(const struct unpacker *unpacker)
{
    return unpacker && held_records_end(&unpacker->held) > 0;
}

void unpacker_drop_members(struct unpacker *unpacker)
{
    if (unpacker) {
        held_records_clear(&unpacker->held);
    }
}

bool unpacker_deliver(struct unpacker *unpacker, struct context *context,
                      void (*visit)(void *self, const struct record *record), void *self)
{
    int error = unpacker_has_members(unpacker) ? held_records_replay(&unpacker->held, visit, self) : 0;
    unpacker_drop_members(unpacker);
    if (error) {
        describe_no_room(&unpacker->message, error);
        outcome_failure(context, &container_rules[CONTAINER_NO_ROOM], buffer_string(&unpacker->message));
    }
    return !error;
}
