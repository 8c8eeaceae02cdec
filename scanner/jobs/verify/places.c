#include "scanner/jobs/verify/places.h"

#include "io/os/file.h"
#include "io/os/path.h"
#include "scanner/jobs/verify/packed_bag.h"
#include "scanner/jobs/verify/tag_search.h"

#include <errno.h>

static enum manifest_form form_of(const char *path, enum file_type type, bool is_container)
{
    if (is_container) {
        return FORM_PACKED_BAG;
    }
    if (type == FILE_TYPE_DIRECTORY || span_equals(path_name(span_of_string(path)), SPAN(BAG_DECLARATION))) {
        return FORM_BAG;
    }
    return type == FILE_TYPE_REGULAR ? FORM_FILE : FORM_STREAM;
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
        bool is_elsewhere = !span_starts_with(home, scanned) &&
                            !(verify_places_are_bag(places) && span_starts_with(scanned, home));
        buffer_append(&places->root, is_elsewhere ? scanned : home);
    } else if (!path_add_real_directory(&places->root, span_of_string(request->root))) {
        if (!request->database) {
            return messages_fail(job->messages, "cannot use %s as the root: %s", request->root,
                                 strerror(errno));
        }
        add_scanned_directory(&places->root, request->root, scanned);
    }
    if (places->form == FORM_FILE && span_starts_with(home, buffer_span(&places->root))) {
        buffer_append(&places->own_path, span_from(home, places->root.size));
        buffer_append(&places->own_path, path_name(span_of_string(request->path)));
    }
    return true;
}

bool verify_places_find(struct verify_places *places, const struct verify_job *job, struct span scanned)
{
    return find_home(places, job) && find_root(places, job, scanned);
}

void verify_places_free(struct verify_places *places)
{
    buffer_free(&places->home);
    buffer_free(&places->root);
    buffer_free(&places->own_path);
}
