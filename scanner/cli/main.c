/* assay check, one mapped file at a time. */
#include "parsers/examine.h"
#include "parsers/registry.h"
#include "report/json.h"

#include <fcntl.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

static bool check_file(struct context *context, const char *path)
{
    int descriptor = open(path, O_RDONLY);
    struct stat status;
    if (descriptor < 0 || fstat(descriptor, &status) != 0) {
        perror(path);
        return false;
    }
    size_t size = (size_t)status.st_size;
    void *bytes = size ? mmap(NULL, size, PROT_READ, MAP_PRIVATE, descriptor, 0) : NULL;
    close(descriptor);
    if (bytes == MAP_FAILED) {
        perror(path);
        return false;
    }
    struct source source = source_in_memory(span_of(bytes, size));
    struct record record = {.name = span_of_string(path), .size = size};
    struct buffer storage = {0};
    struct buffer json = {0};
    examine(context, &source, record.name);
    record_take_outcome(&record, context, &storage);
    json_add_record(&json, &record);
    puts(buffer_string(&json));
    buffer_free(&json);
    buffer_free(&storage);
    munmap(bytes, size);
    return !status_is_problem(record.status);
}

int main(int count, char **arguments)
{
    struct examine_options options = {0};
    struct context *context = context_create(&options);
    int result = 0;
    for (int index = 2; index < count; index++) {
        if (strcmp(arguments[index], "--deep") == 0) {
            options.deep = true;
        } else if (strcmp(arguments[index], "--as") == 0 && index + 1 < count) {
            options.as = registry_find_module(arguments[++index]);
        } else if (arguments[index][0] == '-') {
            index++;
        } else if (!check_file(context, arguments[index])) {
            result = 1;
        }
    }
    context_destroy(context);
    return result;
}
