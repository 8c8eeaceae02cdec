#include "scanner/jobs/verify/folder_bag.h"

#include "io/os/folder.h"
#include "io/os/stdio_file.h"
#include "scanner/engine/directory.h"

static FILE *open_tag_file(void *directory, const char *name)
{
    return stdio_for_reading(directory_open_neighbour(directory, name));
}

static int list_tag_files(const char *path, struct string_list *tag_files)
{
    struct string_list names = {0};
    int error = folder_list_names(path, &names);
    for (size_t index = 0; index < names.count && !error; index++) {
        if (bag_has_tag_name(names.items[index])) {
            string_list_add(tag_files, span_of_string(names.items[index]));
        }
    }
    string_list_free(&names);
    return error;
}

bool folder_is_bag(const char *path)
{
    struct string_list tag_files = {0};
    bool is_bag = list_tag_files(path, &tag_files) || tag_files.count;
    string_list_free(&tag_files);
    return is_bag;
}

bool folder_bag_read(const char *path, struct bag *bag, struct manifest *manifest, struct messages *messages)
{
    struct bag_folder folder = {.open = open_tag_file};
    int error = list_tag_files(path, &folder.names);
    if (error) {
        return messages_fail(messages, "cannot list %s: %s", path, strerror(error));
    }
    struct directory *directory = directory_open(path, SPAN(""), false);
    struct file_status payload;
    file_link_status_at(directory->descriptor, "data", &payload);
    folder.self = directory;
    folder.has_payload_directory = payload.type == FILE_TYPE_DIRECTORY;
    bag_read(bag, manifest, &folder);
    string_list_free(&folder.names);
    directory_release(directory);
    return true;
}
