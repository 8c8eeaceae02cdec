#include "scanner/jobs/verify/sources.h"

#include "io/base/unicode.h"
#include "io/os/folder.h"
#include "io/os/path.h"
#include "io/os/stdio_file.h"
#include "report/compare/manifest/readers.h"
#include "report/store/exclusion.h"
#include "scanner/engine/directory.h"

#include <stdlib.h>

#define OCFL_INVENTORY "inventory.json"
#define APPLE_DOUBLE_PREFIX "._"

struct source_reading {
    struct manifest *manifest;
    const struct verify_job *job;
    struct verify_places *places;
    struct buffer path;
    struct map
        stems; /* of the folders that were asked about: the folder, and each path without its extension */
};

/* The files of one folder whose names differ only in their extensions. */
struct stem {
    size_t count;
    char name[FILE_NAME_LIMIT + 1]; /* of the last */
};

/* Does not follow a link at the end. */
static enum file_type type_at(struct source_reading *reading, const struct buffer *top, struct span folder,
                              struct span name)
{
    reading->path.size = 0;
    buffer_append(&reading->path, buffer_span(top));
    buffer_append(&reading->path, folder);
    buffer_append(&reading->path, name);
    struct file_status status = {0};
    file_link_status_at(WORKING_DIRECTORY, buffer_string(&reading->path), &status);
    return status.type;
}

static struct stem *stem_of(struct source_reading *reading, struct span folder, struct span name)
{
    reading->path.size = 0;
    buffer_append(&reading->path, folder);
    buffer_append(&reading->path, name);
    return map_get(&reading->stems, buffer_span(&reading->path));
}

/* x.tif for x, if no other file is x with an extension. Each folder is listed once. */
static struct span find_namesake(struct source_reading *reading, struct span folder, struct span subject)
{
    if (stem_of(reading, folder, SPAN(""))->count++ == 0) {
        struct string_list names = {0};
        reading->path.size = 0;
        buffer_append(&reading->path, buffer_span(&reading->places->root));
        buffer_append(&reading->path, folder);
        folder_list_names(buffer_string(&reading->path), &names);
        for (size_t index = 0; index < names.count; index++) {
            struct span name = span_of_string(names.items[index]);
            if (sidecar_subject(name).size == 0) {
                struct stem *stem = stem_of(reading, folder, name_without_extension(name));
                stem->count++;
                snprintf(stem->name, sizeof stem->name, "%s", names.items[index]);
            }
        }
        string_list_free(&names);
    }
    const struct stem *stem = stem_of(reading, folder, subject);
    return stem->count == 1 ? span_of_string(stem->name) : SPAN("");
}

/* Closes the stream. */
static void read_source(struct source_reading *reading, FILE *stream, const char *name, struct span base)
{
    const struct verify_request *request = reading->job->request;
    struct span subject = sidecar_subject(path_name(span_of_string(name)));
    struct reading_options options = {
        .encoding = request->encoding,
        .columns = &request->columns,
        .base = base,
        .has_file_beside =
            subject.size && type_at(reading, &reading->places->root, base, subject) == FILE_TYPE_REGULAR,
    };
    if (subject.size && !options.has_file_beside) {
        options.namesake = find_namesake(reading, base, subject);
    }
    manifest_read(reading->manifest, stream, name, options);
    fclose(stream);
}

static void turn_error_into_result(struct manifest *manifest, const char *name)
{
    if (manifest->error.size) {
        results_add(manifest->results, (struct result){RESULT_UNREADABLE, .path = span_of_string(name)},
                    "cannot be used as a manifest: %s", buffer_string(&manifest->error));
        manifest->error.size = 0;
    }
}

/* A pipe has no place, and is no file of the tree. */
static bool read_named(struct source_reading *reading, const char *name)
{
    FILE *stream = verify_open_list(name, reading->job->messages);
    if (!stream) {
        return false;
    }
    struct span root = buffer_span(&reading->places->root);
    bool is_one_of_several = reading->job->request->more_path_count > 0;
    struct span base = SPAN("");
    struct buffer real = {0};
    if (reading->places->form == FORM_FILE &&
        path_add_real_directory(&real, path_directory(span_of_string(name))) &&
        span_starts_with(buffer_span(&real), root)) {
        buffer_append(&real, path_name(span_of_string(name)));
        struct span own_path = span_from(buffer_span(&real), root.size);
        map_get(&reading->manifest->own_files, own_path);
        base = is_one_of_several ? verify_places_base(path_directory(own_path)) : base;
    }
    read_source(reading, stream, name, base);
    buffer_free(&real);
    if (is_one_of_several) {
        turn_error_into_result(reading->manifest, name);
    }
    return true;
}

/* Follows no link, and does not leave `top`. */
static FILE *open_under(struct buffer *top, const char *path)
{
    struct directory *directory = directory_open(buffer_string(top), SPAN(""), false);
    FILE *stream = stdio_for_reading(directory_open_neighbour(directory, path));
    directory_release(directory);
    return stream;
}

/* Sources may add to the files as they are read. */
static void read_own_files(struct source_reading *reading)
{
    struct manifest *manifest = reading->manifest;
    struct verify_places *places = reading->places;
    struct buffer path = {0};
    for (size_t index = 0; index < manifest->own_files.count; index++) {
        struct own_file *file = map_value_at(&manifest->own_files, index);
        if (!file->is_to_be_read) {
            continue;
        }
        file->is_to_be_read = false;
        path.size = 0;
        buffer_append(&path, map_key_at(&manifest->own_files, index));
        const char *name = buffer_string(&path);
        FILE *stream = places->form == FORM_FOLDER ? NULL : open_under(&places->root, name);
        stream = stream || places->form == FORM_STREAM ? stream : open_under(&places->home, name);
        if (stream) {
            read_source(reading, stream, name, verify_places_base(path_directory(buffer_span(&path))));
            turn_error_into_result(manifest, name);
        } else if (!file->is_optional ||
                   type_at(reading, &places->root, SPAN(""), buffer_span(&path)) != FILE_TYPE_UNKNOWN) {
            results_add(manifest->results, (struct result){RESULT_UNREADABLE, .path = buffer_span(&path)},
                        "this part of the manifest is absent, cannot be opened, or is not a regular file");
        }
    }
    buffer_free(&path);
}

struct sidecar_search {
    struct string_list folders; /* from the top, each with a final slash */
    struct string_list found;
    struct folder_page page;
};

/* A sidecar's name, one such as checksums.md5, or one of these, which may end in .txt too. */
static bool has_name_of_manifest(struct span name)
{
    static const char usual_names[] =
        "md5 md5sum md5sums sha1sum sha1sums sha256 sha256sum sha256sums sha512sum "
        "sha512sums checksum checksums";
    struct span stem = name_without_extension(name);
    struct span extension = span_from(name, stem.size);
    return sidecar_subject(name).size || span_equals_any_case(extension, SPAN(".mhl")) ||
           list_has_word(usual_names, span_equals_any_case(extension, SPAN(".txt")) ? stem : name);
}

static void take_entry(struct source_reading *reading, struct sidecar_search *search, struct span folder,
                       struct folder_entry entry)
{
    struct span name = span_of_string(entry.name);
    enum file_type type =
        entry.type == FILE_TYPE_UNKNOWN ? type_at(reading, &reading->places->home, folder, name) : entry.type;
    reading->path.size = 0;
    buffer_append(&reading->path, folder);
    buffer_append(&reading->path, name);
    if (type == FILE_TYPE_DIRECTORY && !is_excluded(&reading->job->request->exclusions, folder, name, true)) {
        buffer_add_byte(&reading->path, '/');
        string_list_add(&search->folders, buffer_span(&reading->path));
    } else if (type == FILE_TYPE_REGULAR && has_name_of_manifest(name) &&
               !span_starts_with(name, SPAN(APPLE_DOUBLE_PREFIX)) &&
               !is_excluded(&reading->job->request->exclusions, folder, name, false)) {
        string_list_add(&search->found, buffer_span(&reading->path));
    }
}

/* A directory that cannot be listed is left for the walk of the files to report. */
static void search_folder(struct source_reading *reading, struct sidecar_search *search, struct span folder)
{
    reading->path.size = 0;
    buffer_append(&reading->path, buffer_span(&reading->places->home));
    buffer_append(&reading->path, folder);
    int descriptor = folder_open(buffer_string(&reading->path), FOLDER_TO_LIST);
    if (descriptor < 0) {
        return;
    }
    int error = 0;
    do {
        error = folder_read_page(descriptor, &search->page);
        for (struct folder_entry entry; folder_page_next(&search->page, &entry);) {
            take_entry(reading, search, folder, entry);
        }
    } while (!error && !search->page.is_last);
    file_close(descriptor);
}

static void add_source(struct manifest *manifest, const char *path)
{
    ((struct own_file *)map_get(&manifest->own_files, span_of_string(path)))->is_to_be_read = true;
}

/* Finds every file that has a manifest's name, be it a sidecar or a longer list. */
static void find_sidecars(struct source_reading *reading)
{
    struct sidecar_search *search = must_allocate(sizeof *search);
    string_list_add(&search->folders, SPAN(""));
    for (size_t index = 0; index < search->folders.count; index++) {
        search_folder(reading, search, span_of_string(search->folders.items[index]));
    }
    string_list_sort(&search->found);
    for (size_t index = 0; index < search->found.count; index++) {
        add_source(reading->manifest, search->found.items[index]);
    }
    string_list_free(&search->folders);
    string_list_free(&search->found);
    free(search);
}

static bool is_ocfl_object(struct source_reading *reading)
{
    const struct buffer *home = &reading->places->home;
    return type_at(reading, home, SPAN(""), SPAN("0=ocfl_object_1.0")) == FILE_TYPE_REGULAR ||
           type_at(reading, home, SPAN(""), SPAN("0=ocfl_object_1.1")) == FILE_TYPE_REGULAR;
}

/* An inventory on its own may lack the digest beside it, but a whole object may not. */
static void read_ocfl_object(struct source_reading *reading)
{
    struct manifest *manifest = reading->manifest;
    add_source(manifest, OCFL_INVENTORY);
    read_own_files(reading);
    if (type_at(reading, &reading->places->home, SPAN(""), SPAN(OCFL_INVENTORY ".sha512")) !=
            FILE_TYPE_REGULAR &&
        type_at(reading, &reading->places->home, SPAN(""), SPAN(OCFL_INVENTORY ".sha256")) !=
            FILE_TYPE_REGULAR) {
        results_add(manifest->results, (struct result){RESULT_UNVERIFIED, .path = SPAN(OCFL_INVENTORY)},
                    "the object has no digest of its inventory");
    }
}

static bool read_folder(struct source_reading *reading)
{
    if (is_ocfl_object(reading)) {
        read_ocfl_object(reading);
        return true;
    }
    find_sidecars(reading);
    if (reading->manifest->own_files.count == 0) {
        return messages_fail(reading->job->messages,
                             "%s is not a bag or an OCFL object, and holds no file such as x.tif.md5 or "
                             "MD5SUMS; name a manifest file",
                             reading->job->request->path);
    }
    return true;
}

static bool has_entry(const char *path)
{
    struct file_status status;
    return file_link_status_at(WORKING_DIRECTORY, path, &status) == 0;
}

bool manifest_sources_read(struct manifest *manifest, const struct verify_job *job,
                           struct verify_places *places)
{
    const struct verify_request *request = job->request;
    if (!encoding_check(request->encoding, job->messages)) {
        return false;
    }
    struct source_reading reading = {
        .manifest = manifest, .job = job, .places = places, .stems.value_size = sizeof(struct stem)};
    bool is_read = places->form == FORM_FOLDER ? read_folder(&reading) : read_named(&reading, request->path);
    for (size_t index = 0; index < request->more_path_count && is_read; index++) {
        is_read = read_named(&reading, request->more_paths[index]);
    }
    if (is_read && manifest->error.size == 0) {
        read_own_files(&reading);
        manifest_settle(manifest, buffer_span(&places->root), has_entry);
    }
    buffer_free(&reading.path);
    map_clear(&reading.stems);
    return is_read;
}
