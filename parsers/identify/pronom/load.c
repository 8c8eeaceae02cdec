/* Finds the pair of files in a folder, and keeps their compiled form in a cache. */
#include "io/base/unicode.h"
#include "io/os/folder.h"
#include "io/os/memory.h"
#include "io/os/output_file.h"
#include "io/os/path.h"
#include "parsers/identify/pronom/compile.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <xxhash.h>

#define ROOT_SEARCH_SIZE (16 * KIB)

enum signature_file_kind signature_file_kind(struct span text)
{
    struct span head = span_first(text, ROOT_SEARCH_SIZE);
    size_t binary = span_find(head, SPAN("FFSignatureFile"));
    size_t container = span_find(head, SPAN("ContainerSignatureMapping"));
    if (binary == container) {
        return SIGNATURE_FILE_OTHER;
    }
    return binary < container ? SIGNATURE_FILE_BINARY : SIGNATURE_FILE_CONTAINER;
}

bool signature_file_open(struct signature_file *file, const char *path, struct messages *messages)
{
    *file = (struct signature_file){path, SPAN("")};
    int descriptor = file_open_input(WORKING_DIRECTORY, path, INPUT_NAMED);
    struct file_status status = {0};
    int error = descriptor < 0 ? errno : file_status_of(descriptor, &status);
    bool is_fit = status.type == FILE_TYPE_REGULAR && status.size <= SIGNATURE_FILE_LIMIT;
    if (!error && is_fit && status.size) {
        void *data = memory_map_copy(descriptor, status.size);
        error = data ? 0 : errno;
        file->text = data ? span_of(data, status.size) : SPAN("");
    }
    file_close(descriptor);
    if (error) {
        return messages_fail(messages, "%s: %s", path, strerror(error));
    }
    return is_fit || messages_fail(messages, "%s: not a regular file of at most %zu MiB", path,
                                   SIGNATURE_FILE_LIMIT / MIB);
}

void signature_file_close(struct signature_file *file)
{
    if (file->text.size) {
        memory_unmap((void *)file->text.data, file->text.size);
    }
    *file = (struct signature_file){0};
}

static uint64_t digest_of(const struct signature_file files[SIGNATURE_FILE_KINDS])
{
    uint64_t digests[SIGNATURE_FILE_KINDS];
    for (size_t kind = 0; kind < SIGNATURE_FILE_KINDS; kind++) {
        digests[kind] = XXH3_64bits(files[kind].text.data, files[kind].text.size);
    }
    return XXH3_64bits_withSeed(&digests[0], sizeof digests[0], digests[1]);
}

struct pronom *pronom_compile(const struct signature_file files[SIGNATURE_FILE_KINDS],
                              struct messages *messages)
{
    struct pronom *set = must_allocate(sizeof *set);
    struct image_draft draft = {0};
    bool is_sound = compile_files(&draft, files, messages);
    if (is_sound) {
        uint64_t digest = digest_of(files);
        image_write(&draft, digest, &set->memory);
        is_sound = image_open(set, buffer_span(&set->memory), digest) ||
                   messages_fail(messages, "%s: the signatures cannot be compiled", files[0].name);
    }
    image_draft_free(&draft);
    if (!is_sound) {
        pronom_free(set);
        return NULL;
    }
    return set;
}

static struct pronom *map_image(const char *path, uint64_t digest)
{
    struct messages dropped = {0};
    struct signature_file file;
    struct pronom *set = must_allocate(sizeof *set);
    if (signature_file_open(&file, path, &dropped) && image_open(set, file.text, digest)) {
        set->mapping = file.text;
    } else {
        signature_file_close(&file);
        free(set);
        set = NULL;
    }
    messages_free(&dropped);
    return set;
}

static void keep_image(const struct pronom *set, const char *folder, const char *path)
{
    struct output_file output;
    if (folder_create_all(folder) == 0 && output_file_open(&output, path, NULL, 0) == 0) {
        fwrite(set->memory.data, 1, set->memory.size, output.stream);
        output_file_commit(&output);
    }
}

static struct pronom *load_pair(const struct signature_file files[SIGNATURE_FILE_KINDS], const char *cache,
                                struct messages *messages)
{
    struct buffer folder = {0};
    if (!cache && path_add_user_folder(&folder, "XDG_CACHE_HOME", ".cache")) {
        buffer_add_string(&folder, "/assay");
        cache = buffer_string(&folder);
    }
    if (!cache) {
        return pronom_compile(files, messages);
    }
    uint64_t digest = digest_of(files);
    struct buffer path = {0};
    buffer_printf(&path, "%s/pronom-%d-%016" PRIx64, cache, IMAGE_LAYOUT, digest);
    struct pronom *set = map_image(buffer_string(&path), digest);
    if (!set && (set = pronom_compile(files, messages))) {
        keep_image(set, cache, buffer_string(&path));
    }
    buffer_free(&path);
    buffer_free(&folder);
    return set;
}

/* Takes the file if it is one of the pair. */
static bool consider(struct signature_file files[SIGNATURE_FILE_KINDS], const char *folder, const char *name,
                     struct messages *messages)
{
    struct span whole = span_of_string(name);
    if (name[0] == '.' ||
        !span_equals_any_case(span_from(whole, whole.size - strlen(".xml")), SPAN(".xml"))) {
        return true;
    }
    struct buffer path = {0};
    buffer_printf(&path, "%s/%s", folder, name);
    struct signature_file file;
    bool is_sound = signature_file_open(&file, buffer_string(&path), messages);
    enum signature_file_kind kind = signature_file_kind(file.text);
    if (kind != SIGNATURE_FILE_OTHER && !files[kind].name) {
        files[kind] = file;
        return true;
    }
    if (kind != SIGNATURE_FILE_OTHER) {
        is_sound =
            messages_fail(messages, "%s and %s are of one kind; keep one pair of signature files in a folder",
                          files[kind].name, file.name);
    } else if (is_sound &&
               (span_starts_with(whole, SPAN("DROID_")) || span_starts_with(whole, SPAN("container-")))) {
        is_sound = messages_fail(messages, "%s: not one of DROID's signature files", file.name);
    }
    signature_file_close(&file);
    buffer_free(&path);
    return is_sound;
}

struct pronom *pronom_load(const char *folder, const char *cache, struct messages *messages)
{
    struct signature_file files[SIGNATURE_FILE_KINDS] = {0};
    struct string_list names = {0};
    int error = folder_list_names(folder, &names);
    bool is_sound = !error || messages_fail(messages, "%s: %s", folder, strerror(error));
    for (size_t index = 0; is_sound && index < names.count; index++) {
        is_sound = consider(files, folder, names.items[index], messages);
    }
    string_list_free(&names);
    if (is_sound && !files[SIGNATURE_FILE_BINARY].name) {
        is_sound = messages_fail(messages, "%s holds no signature file, such as DROID_SignatureFile_V122.xml",
                                 folder);
    }
    struct pronom *set = is_sound ? load_pair(files, cache, messages) : NULL;
    for (size_t kind = 0; kind < SIGNATURE_FILE_KINDS; kind++) {
        if (set) {
            set->release.paths[kind] = (char *)files[kind].name;
        } else {
            free((void *)files[kind].name);
        }
        signature_file_close(&files[kind]);
    }
    return set;
}

void pronom_free(struct pronom *set)
{
    if (set) {
        signature_file_close(&(struct signature_file){.text = set->mapping});
        buffer_free(&set->memory);
        free(set->release.paths[SIGNATURE_FILE_BINARY]);
        free(set->release.paths[SIGNATURE_FILE_CONTAINER]);
        free(set);
    }
}

const struct pronom_release *pronom_release(const struct pronom *set)
{
    return &set->release;
}
