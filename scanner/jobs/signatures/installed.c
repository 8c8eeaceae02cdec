#include "scanner/jobs/signatures/installed.h"

#include "io/os/folder.h"
#include "io/os/host.h"
#include "io/os/output_file.h"
#include "io/os/path.h"

#include <inttypes.h>

#define POINTER_NAME "current"
#define SET_NAME_SIZE 16

static bool add_home(struct buffer *path)
{
    bool has_home = path_add_user_folder(path, "XDG_DATA_HOME", ".local/share");
    buffer_add_string(path, "/assay/signatures/");
    return has_home;
}

/* Leaves the buffer empty if none is installed. */
static bool find_present_folder(struct buffer *folder, struct messages *messages)
{
    struct buffer pointer = {0};
    bool has_home = add_home(&pointer);
    size_t home_size = pointer.size;
    buffer_add_string(&pointer, POINTER_NAME);
    bool is_sound = true;
    if (has_home && path_exists(buffer_string(&pointer))) {
        struct signature_file file;
        is_sound = signature_file_open(&file, buffer_string(&pointer), messages);
        buffer_append(folder, span_first(buffer_span(&pointer), home_size));
        buffer_append(folder, span_first(file.text, SET_NAME_SIZE));
        if (is_sound && strspn(buffer_string(folder) + home_size, "0123456789abcdef") != SET_NAME_SIZE) {
            is_sound = messages_fail(messages, "%s names no set of signatures", file.name);
        }
        folder->size = is_sound ? folder->size : 0;
        signature_file_close(&file);
    }
    buffer_free(&pointer);
    return is_sound;
}

bool signatures_load_installed(struct pronom **set, struct messages *messages)
{
    struct buffer folder = {0};
    *set = NULL;
    bool is_sound = find_present_folder(&folder, messages);
    if (folder.size) {
        *set = pronom_load(buffer_string(&folder), buffer_string(&folder), messages);
        is_sound = *set != NULL;
    }
    buffer_free(&folder);
    return is_sound ||
           messages_fail(messages, "install the signatures again, or do without by --signatures none");
}

static bool write_file(const char *folder, struct span name, struct span text, struct messages *messages)
{
    struct buffer path = {0};
    buffer_printf(&path, "%s/%.*s", folder, (int)name.size, (const char *)name.data);
    struct output_file output;
    int error = folder_create_all(folder);
    error = error ? error : output_file_open(&output, buffer_string(&path), NULL, 0);
    if (!error) {
        fwrite(text.data, 1, text.size, output.stream);
        error = output_file_commit(&output);
    }
    if (error) {
        messages_fail(messages, "cannot write %s: %s", buffer_string(&path), strerror(error));
    }
    buffer_free(&path);
    return !error;
}

static void remove_set(const char *folder)
{
    struct string_list names = {0};
    folder_list_names(folder, &names);
    struct buffer path = {0};
    for (size_t index = 0; index < names.count; index++) {
        path.size = 0;
        buffer_printf(&path, "%s/%s", folder, names.items[index]);
        path_remove(buffer_string(&path));
    }
    path_remove(folder);
    buffer_free(&path);
    string_list_free(&names);
}

/* DROID's own names tell the version, so they are kept. */
static struct span stored_name(const char *given, enum signature_file_kind kind)
{
    struct span plain =
        kind == SIGNATURE_FILE_BINARY ? SPAN("DROID_SignatureFile.xml") : SPAN("container-signature.xml");
    struct span name = span_from(span_of_string(given), path_directory(span_of_string(given)).size);
    bool is_own = span_starts_with(name, span_first(plain, plain.size - strlen(".xml"))) &&
                  span_equals(span_from(name, name.size - strlen(".xml")), SPAN(".xml"));
    return is_own ? name : plain;
}

static bool put_in_place(const struct signature_file *files, const char *home, struct messages *messages)
{
    struct buffer folder = {0};
    buffer_printf(&folder, "%s%016" PRIx64, home, host_random());
    bool is_done = true;
    for (enum signature_file_kind kind = 0; is_done && kind < SIGNATURE_FILE_KINDS; kind++) {
        is_done = !files[kind].name || write_file(buffer_string(&folder), stored_name(files[kind].name, kind),
                                                  files[kind].text, messages);
    }
    struct pronom *set =
        is_done ? pronom_load(buffer_string(&folder), buffer_string(&folder), messages) : NULL;
    is_done =
        set && write_file(home, SPAN(POINTER_NAME), span_from(buffer_span(&folder), strlen(home)), messages);
    if (!is_done) {
        remove_set(buffer_string(&folder));
    }
    pronom_free(set);
    buffer_free(&folder);
    return is_done;
}

static bool install_pair(const struct signature_file *files, struct messages *messages)
{
    if (!files[SIGNATURE_FILE_BINARY].name) {
        return messages_fail(messages, "a container file is of no use alone; give the signature file too");
    }
    /* Compiled first under the names that the user gave, for the sake of the messages. */
    struct pronom *set = pronom_compile(files, messages);
    bool is_done = set != NULL;
    pronom_free(set);
    struct buffer home = {0};
    struct buffer old = {0};
    struct messages dropped = {0};
    find_present_folder(&old, &dropped);
    is_done = is_done &&
              (add_home(&home) || messages_fail(messages, "set HOME or XDG_DATA_HOME to a folder")) &&
              put_in_place(files, buffer_string(&home), messages);
    if (is_done && old.size) {
        remove_set(buffer_string(&old));
    }
    messages_free(&dropped);
    buffer_free(&home);
    buffer_free(&old);
    return is_done;
}

/* Takes from the set, which may be NULL, what `given` lacks. */
static bool install_with(const struct signature_file *given, const struct pronom *set,
                         struct messages *messages)
{
    struct signature_file files[SIGNATURE_FILE_KINDS];
    struct signature_file opened[SIGNATURE_FILE_KINDS] = {0};
    bool is_done = true;
    for (size_t kind = 0; kind < SIGNATURE_FILE_KINDS; kind++) {
        const char *path = set && !given[kind].name ? pronom_release(set)->paths[kind] : NULL;
        is_done = is_done && (!path || signature_file_open(&opened[kind], path, messages));
        files[kind] = path ? opened[kind] : given[kind];
    }
    is_done = is_done && install_pair(files, messages);
    for (size_t kind = 0; kind < SIGNATURE_FILE_KINDS; kind++) {
        signature_file_close(&opened[kind]);
    }
    return is_done;
}

bool signatures_install(const struct signature_file files[SIGNATURE_FILE_KINDS], struct messages *messages)
{
    struct pronom *present = NULL;
    struct messages dropped = {0}; /* A set that is broken can be replaced. */
    signatures_load_installed(&present, &dropped);
    messages_free(&dropped);
    bool is_done = install_with(files, present, messages);
    pronom_free(present);
    return is_done;
}

static bool take_file(struct signature_file *files, const char *path, struct messages *messages)
{
    struct signature_file file;
    if (!signature_file_open(&file, path, messages)) {
        return false;
    }
    enum signature_file_kind kind = signature_file_kind(file.text);
    if (kind != SIGNATURE_FILE_OTHER && !files[kind].name) {
        files[kind] = file;
        return true;
    }
    signature_file_close(&file);
    if (kind == SIGNATURE_FILE_OTHER) {
        return messages_fail(messages, "%s: neither DROID's signature file nor its container file", path);
    }
    return messages_fail(messages, "%s and %s are of one kind; give one of each", files[kind].name, path);
}

bool signatures_import(const struct string_list *paths, struct messages *messages)
{
    struct signature_file files[SIGNATURE_FILE_KINDS] = {0};
    struct file_status status;
    file_status_at(WORKING_DIRECTORY, paths->items[0], &status);
    if (paths->count == 1 && status.type == FILE_TYPE_DIRECTORY) {
        struct pronom *set = pronom_load(paths->items[0], NULL, messages);
        bool is_done = set && install_with(files, set, messages);
        pronom_free(set);
        return is_done;
    }
    bool is_done = true;
    for (size_t index = 0; is_done && index < paths->count; index++) {
        is_done = take_file(files, paths->items[index], messages);
    }
    is_done = is_done && signatures_install(files, messages);
    for (size_t kind = 0; kind < SIGNATURE_FILE_KINDS; kind++) {
        signature_file_close(&files[kind]);
    }
    return is_done;
}
