#include "scanner/jobs/verify/packed_bag.h"

#include "io/os/stdio_file.h"
#include "parsers/shared/container/rules.h"
#include "scanner/jobs/verify/tag_search.h"

/* Opens one tag file at a time. */
struct tag_reader {
    struct tag_search *search;
    struct span base;
    struct tag_file unread;
};

/* Returns how many bags there seem to be, where only 0 and 1 are exact. One at the top holds all else. */
static unsigned find_base(const struct tag_search *search, struct span *base)
{
    unsigned count = 0;
    for (size_t index = 0; index < search->tag_files.count; index++) {
        struct span label = map_key_at(&search->tag_files, index);
        struct span folder = first_folder(label);
        if (span_equals(path_name(label), SPAN(BAG_FETCH_FILE))) {
            continue;
        }
        if (count == 0 || !span_equals(folder, *base)) {
            count++;
        }
        *base = folder;
        if (folder.size == 0) {
            return 1;
        }
    }
    return count;
}

/* Damage may have taken the tag files, and is then a result rather than a reason to refuse. */
static bool find_one_bag(const struct tag_search *search, const struct verify_job *job, struct span *base)
{
    const char *path = job->request->path;
    unsigned count = find_base(search, base);
    if (count > 1 || tag_search_is_full(search)) {
        return messages_fail(job->messages, "%s holds more than one bag; unpack it, and verify each", path);
    }
    if (count == 0 && search->is_sound) {
        return messages_fail(job->messages,
                             "%s is not a bag, as it has no " BAG_DECLARATION
                             " at its top or one folder down" WORKBOOK_HINT,
                             path);
    }
    if (count == 0 && search->payloads.count) {
        *base = map_key_at(&search->payloads, 0);
    }
    return true;
}

static int read_tag_file(void *self, uint8_t *buffer, size_t size, size_t *received)
{
    struct tag_reader *reader = self;
    struct tag_file *unread = &reader->unread;
    *received = min_u64(size, unread->size);
    int error = *received ? holding_read(&reader->search->bytes, buffer, *received, unread->offset) : 0;
    unread->offset += *received;
    unread->size -= *received;
    return error;
}

static FILE *open_tag_file(void *self, const char *name)
{
    struct tag_reader *reader = self;
    struct buffer label = {0};
    buffer_append(&label, reader->base);
    buffer_add_string(&label, name);
    const struct tag_file *file = map_find(&reader->search->tag_files, buffer_span(&label));
    buffer_free(&label);
    if (!file->is_readable) {
        return NULL;
    }
    reader->unread = *file;
    return stdio_through((struct stdio_functions){.read = read_tag_file}, reader);
}

static void read_tags(struct tag_search *search, struct span base, struct bag *bag, struct manifest *manifest)
{
    struct bag_folder folder = {
        .self = &(struct tag_reader){.search = search, .base = base},
        .open = open_tag_file,
        .has_payload_directory = map_find(&search->payloads, base),
    };
    for (size_t index = 0; index < search->tag_files.count; index++) {
        struct span label = map_key_at(&search->tag_files, index);
        if (span_equals(first_folder(label), base)) {
            string_list_add(&folder.names, path_name(label));
        }
    }
    string_list_sort(&folder.names);
    bag_read(bag, manifest, &folder);
    string_list_free(&folder.names);
}

bool packed_bag_read(struct packed_bag *packed, const struct verify_job *job, struct bag *bag,
                     struct manifest *manifest)
{
    struct tag_search search;
    struct span base = SPAN("");
    bool is_read = tag_search_run(&search, job);
    if (is_read && search.fatal.rule) {
        struct result result = {RESULT_UNREADABLE, .path = path_name(span_of_string(job->request->path))};
        results_add(&job->result->results, result, "%s (%s)", search.fatal.message, search.fatal.rule->id);
        packed->is_unreadable = true;
    } else if (is_read && find_one_bag(&search, job, &base)) {
        buffer_append(&packed->base, base);
        read_tags(&search, base, bag, manifest);
    } else {
        is_read = false;
    }
    tag_search_free(&search);
    return is_read;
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
