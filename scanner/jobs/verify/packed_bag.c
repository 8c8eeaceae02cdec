#include "scanner/jobs/verify/packed_bag.h"

#include "io/os/file.h"
#include "io/os/stdio_file.h"
#include "io/os/temporary.h"
#include "parsers/shared/container/rules.h"
#include "report/compare/manifest/fields.h"
#include "scanner/engine/members/lookup.h"
#include "scanner/engine/members/paths.h"
#include "scanner/engine/outcomes.h"

#include <errno.h>

#define COPY_SIZE (64 * KIB)

/* Of the names that may belong to a bag, at the top of the container or one folder down. */
#define NAME_LIMIT 10000

struct tag_file {
    struct holding *all;
    uint64_t offset; /* of the next byte to read */
    uint64_t end;
};

struct bag_search {
    struct map tag_files;   /* by label; `all` is NULL for one that cannot be read */
    struct map payloads;    /* the folders that have a data/ */
    struct holding bytes;   /* of all the tag files */
    struct holding content; /* of the member at hand */
    struct buffer label;
    struct span base;
    int error;
};

bool packed_bag_is_at(const char *path)
{
    int descriptor = file_open_input(WORKING_DIRECTORY, path, INPUT_NAMED);
    bool is_container = descriptor >= 0 && lookup_is_container(descriptor);
    file_close(descriptor);
    return is_container;
}

/* With its slash; empty if the path has none. */
static struct span first_folder(struct span path)
{
    return path_directory(span_first(path, span_find(path, SPAN("/")) + 1));
}

/* Leaves the member's label in the search. */
static bool is_tag_file(void *self, const struct member *member)
{
    struct bag_search *search = self;
    search->label.size = 0;
    member_label_add(&search->label, member->name);
    struct span label = buffer_span(&search->label);
    const char *name = buffer_string(&search->label) + first_folder(label).size;
    return !strchr(name, '/') && (bag_is_suggested_by(name) || strcmp(name, BAG_FETCH_FILE) == 0);
}

static void keep_tag_file(struct bag_search *search, const struct member *member, struct holding *content)
{
    struct tag_file *file = map_get(&search->tag_files, buffer_span(&search->label));
    search->error = search->error ? search->error : member->holding_error;
    if (member->type != FILE_TYPE_REGULAR || !member->is_whole || member->is_hard_link) {
        return;
    }
    uint64_t size = content->origin.size;
    *file = (struct tag_file){&search->bytes, search->bytes.origin.size, search->bytes.origin.size + size};
    uint8_t block[COPY_SIZE];
    for (uint64_t offset = 0; offset < size && !search->error; offset += sizeof block) {
        struct span piece = span_of(block, min_u64(sizeof block, size - offset));
        search->error = holding_read(content, block, piece.size, offset);
        search->error = search->error ? search->error : holding_add(&search->bytes, piece);
    }
}

static uint64_t take_member(void *self, const struct member *member)
{
    struct bag_search *search = self;
    if (search->tag_files.count + search->payloads.count >= NAME_LIMIT) {
        return 0;
    }
    if (is_tag_file(search, member) && !map_find(&search->tag_files, buffer_span(&search->label))) {
        keep_tag_file(search, member, &search->content);
    }
    buffer_add_string(&search->label, member->type == FILE_TYPE_DIRECTORY ? "/" : "");
    struct span label = buffer_span(&search->label);
    const struct span folders[] = {SPAN(""), first_folder(label)};
    for (size_t index = 0; index < COUNT_OF(folders); index++) {
        if (span_starts_with(span_from(label, folders[index].size), SPAN(BAG_PAYLOAD))) {
            map_get(&search->payloads, folders[index]);
        }
    }
    return 0;
}

/* Returns how many bags there seem to be, where only 0 and 1 are exact. One at the top holds all else. */
static unsigned find_base(struct bag_search *search)
{
    unsigned count = 0;
    for (size_t index = 0; index < search->tag_files.count; index++) {
        struct span label = map_key_at(&search->tag_files, index);
        struct span folder = first_folder(label);
        if (span_equals(path_name(label), SPAN(BAG_FETCH_FILE))) {
            continue;
        }
        if (folder.size == 0) {
            search->base = folder;
            return 1;
        }
        if (count == 0 || !span_equals(folder, search->base)) {
            count++;
        }
        search->base = folder;
    }
    return count;
}

static int read_tag_file(void *self, uint8_t *buffer, size_t size, size_t *received)
{
    struct tag_file *file = self;
    *received = min_u64(size, file->end - file->offset);
    int error = *received ? holding_read(file->all, buffer, *received, file->offset) : 0;
    file->offset += *received;
    return error;
}

static FILE *open_tag_file(void *self, const char *name)
{
    struct bag_search *search = self;
    search->label.size = 0;
    buffer_append(&search->label, search->base);
    buffer_add_string(&search->label, name);
    struct tag_file *file = map_find(&search->tag_files, buffer_span(&search->label));
    return file->all ? stdio_through((struct stdio_functions){.read = read_tag_file}, file) : NULL;
}

static void read_tags(struct bag_search *search, struct bag *bag, struct manifest *manifest)
{
    struct bag_folder folder = {.self = search,
                                .open = open_tag_file,
                                .has_payload_directory = map_find(&search->payloads, search->base)};
    for (size_t index = 0; index < search->tag_files.count; index++) {
        struct span label = map_key_at(&search->tag_files, index);
        if (span_equals(first_folder(label), search->base)) {
            string_list_add(&folder.names, path_name(label));
        }
    }
    string_list_sort(&folder.names);
    bag_read(bag, manifest, &folder);
    string_list_free(&folder.names);
}

/* Damage may have taken the tag files, and is then a result rather than a reason to refuse. */
static bool is_one_bag(const char *path, struct bag_search *search, struct lookup_result lookup,
                       struct messages *messages)
{
    unsigned count = find_base(search);
    if (lookup.error) {
        return messages_fail(messages, "cannot read %s: %s", path, error_text(lookup.error));
    }
    if (search->error) {
        return messages_fail(messages,
                             "cannot keep the tag files in %s: %s; set TMPDIR to a directory with room",
                             temporary_folder(), error_text(search->error));
    }
    if (count > 1 || search->tag_files.count + search->payloads.count >= NAME_LIMIT) {
        return messages_fail(messages, "%s holds more than one bag; unpack it, and verify each", path);
    }
    if (count == 0 && lookup.is_sound) {
        return messages_fail(messages,
                             "%s is not a bag, as it has no " BAG_DECLARATION
                             " at its top or one folder down" WORKBOOK_HINT,
                             path);
    }
    if (count == 0 && search->payloads.count) {
        search->base = map_key_at(&search->payloads, 0);
    }
    return true;
}

bool packed_bag_read(struct packed_bag *packed, const struct verify_job *job, struct bag *bag,
                     struct manifest *manifest)
{
    const char *path = job->request->path;
    struct messages *messages = job->messages;
    int descriptor = file_open_input(WORKING_DIRECTORY, path, INPUT_NAMED);
    if (descriptor < 0) {
        return messages_fail(messages, "cannot open %s: %s", path, strerror(errno));
    }
    struct bag_search search = {.tag_files.value_size = sizeof(struct tag_file), .base = SPAN("")};
    holding_init(&search.bytes);
    holding_init(&search.content);
    struct file_status status;
    file_status_of(descriptor, &status);
    struct lookup_result lookup = lookup_members(
        descriptor, status.size, path_name(span_of_string(path)),
        (struct member_client){
            .self = &search, .holding = &search.content, .wants = is_tag_file, .take = take_member});
    file_close(descriptor);
    bool is_bag = is_one_bag(path, &search, lookup, messages);
    if (is_bag) {
        buffer_append(&packed->base, search.base);
        read_tags(&search, bag, manifest);
    }
    map_clear(&search.tag_files);
    map_clear(&search.payloads);
    holding_free(&search.bytes);
    holding_free(&search.content);
    buffer_free(&search.label);
    return is_bag;
}

/* With a name that is unsafe or is there twice, what unpacking gives depends on the program that does it. */
static void report_findings(struct results *results, const struct record *record, struct span path)
{
    for (const struct record_finding *item = record->findings;
         item < record->findings + record->finding_count; item++) {
        bool is_name = item->rule == &container_rules[CONTAINER_UNSAFE_NAME] ||
                       item->rule == &container_rules[CONTAINER_DUPLICATE_NAME];
        bool is_damage = status_is_problem(effect_status(item->rule->effect));
        if (is_name || !record->container_size) {
            results_add(results,
                        (struct result){is_damage ? RESULT_UNREADABLE : RESULT_BAG,
                                        .is_warning = !is_name && !is_damage, .path = path},
                        "%s (%s)", item->message, item->rule->id);
        }
    }
}

bool packed_bag_take(const struct packed_bag *packed, struct results *results, const struct record *record,
                     struct found *found)
{
    struct span label =
        record->container_size ? span_from(found->path, record->container_size + 1) : found->path;
    bool is_inside = record->container_size && span_starts_with(label, buffer_span(&packed->base));
    found->path = is_inside ? span_from(label, packed->base.size) : label;
    report_findings(results, record, found->path);
    if (record->container_size && !is_inside) {
        results_add(results, (struct result){RESULT_BAG, .is_warning = true, .path = label},
                    "the file lies in the container, but outside the bag");
    }
    return is_inside;
}

void packed_bag_free(struct packed_bag *packed)
{
    buffer_free(&packed->base);
}
