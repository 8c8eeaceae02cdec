#include "scanner/cli/verify_packed.h"

#include "io/os/temporary.h"
#include "parsers/shared/container/rules.h"
#include "report/compare/manifest/fields.h"
#include "scanner/cli/command.h"
#include "scanner/engine/members/lookup.h"
#include "scanner/engine/members/paths.h"
#include "scanner/engine/outcomes.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#define COPY_SIZE (64 * KIB)

/* Of the names that may belong to a bag, at the top of the container or one folder down. */
#define NAME_LIMIT 10000

struct tag_file {
    struct holding *all;
    uint64_t offset; /* of the next byte to read */
    uint64_t end;
};

struct search {
    struct map tag_files; /* by label; `all` is NULL for one that cannot be read */
    struct map payloads;  /* the folders that have a data/ */
    struct holding bytes; /* of all the tag files */
    struct buffer label;
    struct span base;
    int error;
};

bool packed_bag_is_at(const char *path)
{
    int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    bool is_container = descriptor >= 0 && survey_is_container(descriptor);
    if (descriptor >= 0) {
        close(descriptor);
    }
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
    struct search *search = self;
    search->label.size = 0;
    member_label_add(&search->label, member->name);
    struct span label = buffer_span(&search->label);
    const char *name = buffer_string(&search->label) + first_folder(label).size;
    return !strchr(name, '/') && (bag_is_suggested_by(name) || strcmp(name, BAG_FETCH_FILE) == 0);
}

static void keep_tag_file(struct search *search, const struct member *member, struct holding *content)
{
    struct tag_file *file = map_get(&search->tag_files, buffer_span(&search->label));
    search->error = search->error ? search->error : member->holding_error;
    if (member->type != S_IFREG || !member->is_whole || member->is_hard_link) {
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

static uint64_t take_member(void *self, const struct member *member, struct holding *content)
{
    struct search *search = self;
    if (search->tag_files.count + search->payloads.count >= NAME_LIMIT) {
        return 0;
    }
    if (is_tag_file(search, member) && !map_find(&search->tag_files, buffer_span(&search->label))) {
        keep_tag_file(search, member, content);
    }
    buffer_add_string(&search->label, member->type == S_IFDIR ? "/" : "");
    struct span label = buffer_span(&search->label);
    const struct span folders[] = {SPAN(""), first_folder(label)};
    for (size_t index = 0; index < COUNT_OF(folders); index++) {
        if (span_starts_with(span_from(label, folders[index].size), SPAN(BAG_PAYLOAD))) {
            map_get(&search->payloads, folders[index]);
        }
    }
    return 0;
}

/* Returns how many bags there seem to be: 0, 1 or 2 for more. One at the top holds all else. */
static unsigned find_base(struct search *search)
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
        count = count == 0 ? 1 : span_equals(folder, search->base) ? count : 2;
        search->base = folder;
    }
    return count;
}

static ssize_t read_tag_file(void *cookie, char *buffer, size_t size)
{
    struct tag_file *file = cookie;
    size = min_u64(size, file->end - file->offset);
    errno = size ? holding_read(file->all, buffer, size, file->offset) : 0;
    file->offset += size;
    return errno ? -1 : (ssize_t)size;
}

static FILE *open_tag_file(void *self, const char *name)
{
    struct search *search = self;
    search->label.size = 0;
    buffer_append(&search->label, search->base);
    buffer_add_string(&search->label, name);
    struct tag_file *file = map_find(&search->tag_files, buffer_span(&search->label));
    return file->all ? must_have(fopencookie(file, "r", (cookie_io_functions_t){.read = read_tag_file}))
                     : NULL;
}

static void read_tags(struct search *search, struct bag *bag, struct manifest *manifest)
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
static bool is_one_bag(const char *path, struct search *search, struct survey_result survey)
{
    unsigned count = find_base(search);
    if (survey.error) {
        return !complain("cannot read %s: %s", path, error_text(survey.error));
    }
    if (search->error) {
        return !complain("cannot keep the tag files in %s: %s; set TMPDIR to a directory with room",
                         temporary_folder(), error_text(search->error));
    }
    if (count > 1 || search->tag_files.count + search->payloads.count >= NAME_LIMIT) {
        return !complain("%s holds more than one bag; unpack it, and verify each", path);
    }
    if (count == 0 && survey.is_sound) {
        return !complain("%s is not a bag, as it has no " BAG_DECLARATION
                         " at its top or one folder down" WORKBOOK_HINT,
                         path);
    }
    if (count == 0 && search->payloads.count) {
        search->base = map_key_at(&search->payloads, 0);
    }
    return true;
}

bool packed_bag_read(struct packed_bag *packed, struct bag *bag, struct manifest *manifest)
{
    int descriptor = open(packed->path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0) {
        return !complain("cannot open %s: %s", packed->path, strerror(errno));
    }
    struct search search = {.tag_files.value_size = sizeof(struct tag_file), .base = SPAN("")};
    holding_init(&search.bytes);
    off_t size = lseek(descriptor, 0, SEEK_END);
    struct survey_result survey =
        survey_container(descriptor, size < 0 ? 0 : (uint64_t)size, path_name(span_of_string(packed->path)),
                         (struct member_client){&search, is_tag_file, take_member});
    close(descriptor);
    bool is_bag = is_one_bag(packed->path, &search, survey);
    if (is_bag) {
        buffer_append(&packed->base, search.base);
        read_tags(&search, bag, manifest);
    }
    map_clear(&search.tag_files);
    map_clear(&search.payloads);
    holding_free(&search.bytes);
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
