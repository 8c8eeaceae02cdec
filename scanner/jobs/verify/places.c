#include "scanner/jobs/verify/places.h"

#include "io/os/file.h"
#include "io/os/folder.h"
#include "io/os/path.h"
#include "scanner/jobs/verify/folder_bag.h"
#include "scanner/jobs/verify/packed_bag.h"
#include "scanner/jobs/verify/tag_search.h"

#include <errno.h>

#define MHL_FOLDER "ascmhl/"

struct span verify_places_base(struct span folder)
{
    struct span parent = path_directory(span_first(folder, folder.size - 1));
    return span_equals(span_from(folder, parent.size), SPAN(MHL_FOLDER)) ? parent : folder;
}

static enum manifest_form form_of(const char *path, enum file_type type, bool is_container)
{
    if (is_container) {
        return FORM_PACKED_BAG;
    }
    if (type == FILE_TYPE_DIRECTORY) {
        return folder_is_bag(path) ? FORM_BAG : FORM_FOLDER;
    }
    if (span_equals(path_name(span_of_string(path)), SPAN(BAG_DECLARATION))) {
        return FORM_BAG;
    }
    return type == FILE_TYPE_REGULAR ? FORM_FILE : FORM_STREAM;
}

/* Unpacking a bag leaves it alone in a folder. */
static void enter_only_bag(struct verify_places *places)
{
    struct buffer *home = &places->home;
    size_t size = home->size;
    struct string_list names = {0};
    struct file_status status = {0};
    if (folder_list_names(buffer_string(home), &names) == 0 && names.count == 1) {
        buffer_add_string(home, names.items[0]);
        file_link_status_at(WORKING_DIRECTORY, buffer_string(home), &status);
        buffer_add_byte(home, '/');
    }
    string_list_free(&names);
    places->is_wrapped = status.type == FILE_TYPE_DIRECTORY && folder_is_bag(buffer_string(home));
    if (places->is_wrapped) {
        places->form = FORM_BAG;
    } else {
        home->size = size;
    }
}

static bool find_home(struct verify_places *places, const struct verify_job *job)
{
    const struct verify_request *request = job->request;
    struct file_status status = {0};
    int error =
        strcmp(request->path, "-") == 0 ? 0 : file_status_at(WORKING_DIRECTORY, request->path, &status);
    if (error) {
        return messages_fail(job->messages, "cannot open %s: %s", request->path, strerror(error));
    }
    bool is_packed = false;
    if (status.type == FILE_TYPE_REGULAR && !tag_search_is_needed(job, &is_packed)) {
        return false;
    }
    places->form = form_of(request->path, status.type, is_packed);
    if (is_packed && request->database) {
        return messages_fail(job->messages,
                             "a bag in a container is read itself, so --db and --scan do not go with it");
    }
    if (verify_places_are_bag(places) && (request->root || request->columns.count || request->encoding)) {
        return messages_fail(
            job->messages,
            "--root, --column and --encoding are for a manifest file, and a bag declares its own%s",
            is_packed ? WORKBOOK_HINT : "");
    }
    struct span home = SPAN("");
    if (status.type == FILE_TYPE_DIRECTORY) {
        home = span_of_string(request->path);
    } else if (status.type == FILE_TYPE_REGULAR) {
        home = path_directory(span_of_string(request->path));
    }
    if (!path_add_real_directory(&places->home, home)) {
        return messages_fail(job->messages, "cannot find the directory of %s: %s", request->path,
                             strerror(errno));
    }
    if (places->form == FORM_FOLDER && !request->root) {
        enter_only_bag(places);
    }
    return true;
}

/* The home of several manifests is the deepest directory that holds them all. */
static bool widen_home(struct verify_places *places, const struct verify_job *job, const char *path)
{
    struct file_status status = {0};
    struct buffer other = {0};
    int error = file_status_at(WORKING_DIRECTORY, path, &status);
    if (!error && !path_add_real_directory(&other, path_directory(span_of_string(path)))) {
        error = errno;
    }
    while (!error && !span_starts_with(buffer_span(&other), buffer_span(&places->home))) {
        places->home.size =
            path_directory(span_first(buffer_span(&places->home), places->home.size - 1)).size;
    }
    buffer_free(&other);
    if (error) {
        return messages_fail(job->messages, "cannot open %s: %s", path, strerror(error));
    }
    if (places->form != FORM_FILE || status.type != FILE_TYPE_REGULAR) {
        return messages_fail(
            job->messages, "only manifest files can be named together; verify a bag or a folder on its own");
    }
    return true;
}

/* What a stored scan covers need not be mounted. */
static void add_scanned_directory(struct buffer *root, const char *path, struct span scanned)
{
    struct buffer scratch = {0};
    struct span resolved;
    struct path_style style = {0};
    buffer_add_byte(&style.start, '/');
    path_resolve(&style, span_of_string(path), &scratch, &resolved);
    buffer_append(root, path[0] == '/' ? SPAN("/") : scanned);
    buffer_append(root, resolved);
    buffer_add_string(root, resolved.size ? "/" : "");
    buffer_free(&scratch);
    path_style_free(&style);
}

static bool find_root(struct verify_places *places, const struct verify_job *job, struct span scanned)
{
    const struct verify_request *request = job->request;
    struct span home = buffer_span(&places->home);
    if (!request->root) {
        home = places->form == FORM_FILE ? verify_places_base(home) : home;
        bool is_folder = verify_places_are_bag(places) || places->form == FORM_FOLDER;
        bool is_elsewhere =
            !span_starts_with(home, scanned) && !(is_folder && span_starts_with(scanned, home));
        buffer_append(&places->root, is_elsewhere ? scanned : home);
    } else if (!path_add_real_directory(&places->root, span_of_string(request->root))) {
        if (!request->database) {
            return messages_fail(job->messages, "cannot use %s as the root: %s", request->root,
                                 strerror(errno));
        }
        add_scanned_directory(&places->root, request->root, scanned);
    }
    return true;
}

bool verify_places_find(struct verify_places *places, const struct verify_job *job, struct span scanned)
{
    bool is_found = find_home(places, job);
    for (size_t index = 0; index < job->request->more_path_count && is_found; index++) {
        is_found = widen_home(places, job, job->request->more_paths[index]);
    }
    return is_found && find_root(places, job, scanned);
}

void verify_places_free(struct verify_places *places)
{
    buffer_free(&places->home);
    buffer_free(&places->root);
}
