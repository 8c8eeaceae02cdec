#include "scanner/jobs/siegfried/identify.h"

#include "io/base/unicode.h"
#include "io/os/file.h"
#include "io/os/folder.h"
#include "io/os/path.h"
#include "parsers/core/module.h"
#include "report/export/siegfried/result.h"
#include "scanner/engine/name_list.h"
#include "scanner/supervisor/supervisor.h"

#include <errno.h>

#define HEAD_CHUNK_SIZE (256 * KIB) /* Two are read from the start of a large file. */
#define TEXT_SAMPLE_SIZE (4 * KIB)
#define TEXT_CONTROLS "\a\b\t\n\v\f\r\x1B"

/* NULL for what is no text. */
static const char *encoding_of(struct span head)
{
    if (span_starts_with(head, SPAN("\xFF\xFE"))) {
        return "Little-endian UTF-16 Unicode";
    }
    if (span_starts_with(head, SPAN("\xFE\xFF"))) {
        return "Big-endian UTF-16 Unicode";
    }
    bool is_ascii = true;
    for (size_t index = 0; index < head.size; index++) {
        uint8_t byte = head.data[index];
        if (byte == 0 || byte == 0x7F || (byte < ' ' && !strchr(TEXT_CONTROLS, byte))) {
            return NULL;
        }
        is_ascii &= byte < 0x80;
    }
    if (is_ascii) {
        return "ASCII";
    }
    /* The sample may end inside a character. */
    for (size_t cut = 0; cut < (head.size == TEXT_SAMPLE_SIZE ? UTF8_LONGEST : 1); cut++) {
        if (utf8_is_valid(span_first(head, head.size - cut))) {
            return "UTF-8 Unicode";
        }
    }
    return "ISO-8859";
}

static void notice_text(struct context *context, struct reader *file)
{
    struct span head = span_first(reader_peek(file, TEXT_SAMPLE_SIZE), TEXT_SAMPLE_SIZE);
    const char *encoding = head.size ? encoding_of(head) : NULL;
    if (encoding) {
        identity_format(context, encoding, SIEGFRIED_TEXT_TYPE);
    }
}

/* Takes the place of all the formats' modules. The signatures are asked after any module. */
static const struct module text_noticer = {
    .name = "sf", .version = "1", .format = "", .mime_types = MIME_UNKNOWN, .validate = notice_text};

static void add_operand(struct identify_request *request, struct span path)
{
    struct buffer operand = {0};
    struct span directory = path_directory(path);
    if (request->wants_full_paths && path.data[0] != '/' &&
        path_add_real_directory(&operand, directory.size ? directory : SPAN("."))) {
        buffer_add_string(&operand, operand.data[operand.size - 1] == '/' ? "" : "/");
        path = span_from(path, directory.size);
    } else if (path.data[0] != '/' &&
               (span_equals(path, SPAN("-")) || span_find(path, SPAN("://")) < path.size)) {
        buffer_add_string(&operand, "./"); /* Every name is a local one. */
    }
    buffer_append(&operand, path);
    string_list_add(&request->operands, buffer_span(&operand));
    buffer_free(&operand);
}

/* Returns false if the folder cannot be listed, which the engine will then report. */
static bool add_top_files(struct identify_request *request, const char *folder)
{
    struct string_list names = {0};
    struct buffer path = {0};
    int error = folder_list_names(folder, &names);
    for (size_t index = 0; !error && index < names.count; index++) {
        path.size = 0;
        buffer_printf(&path, "%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/",
                      names.items[index]);
        struct file_status status;
        if (file_link_status_at(WORKING_DIRECTORY, buffer_string(&path), &status) != 0 ||
            status.type != FILE_TYPE_DIRECTORY) {
            add_operand(request, buffer_span(&path));
        }
    }
    buffer_free(&path);
    string_list_free(&names);
    return !error;
}

static void add_name(void *self, struct span name)
{
    struct identify_request *request = self;
    struct buffer real = {0};
    struct buffer path = {0};
    bool is_folder = path_add_real_directory(&real, name);
    buffer_append(&path, is_folder && request->wants_full_paths ? buffer_span(&real) : name);
    if (is_folder) {
        string_list_add(&request->folders, buffer_span(&path));
    }
    if (!is_folder || !request->stays_at_top || !add_top_files(request, buffer_string(&path))) {
        add_operand(request, buffer_span(&path));
    }
    buffer_free(&real);
    buffer_free(&path);
}

static int add_list(struct identify_request *request, const char *path)
{
    bool is_input = strcmp(path, "-") == 0;
    int descriptor =
        is_input ? STANDARD_INPUT_DESCRIPTOR : file_open_input(WORKING_DIRECTORY, path, INPUT_STREAM);
    if (descriptor < 0) {
        return errno;
    }
    struct holding list;
    holding_init(&list);
    int error = holding_add_all(&list, descriptor);
    error = error ? error : name_list_each(&list, add_name, request);
    holding_free(&list);
    if (!is_input) {
        file_close(descriptor);
    }
    return error;
}

bool identify_add_argument(struct identify_request *request, const char *argument, struct messages *messages)
{
    struct file_status status;
    int error = 0;
    if (request->names_lists) {
        error = add_list(request, argument);
    } else if (strcmp(argument, "-") == 0) {
        string_list_add(&request->operands, SPAN("-"));
    } else if (*argument && request->reports_missing) {
        add_name(request, span_of_string(argument));
    } else {
        error = file_link_status_at(WORKING_DIRECTORY, argument, &status);
        if (!error) {
            add_name(request, span_of_string(argument));
        }
    }
    if (error) {
        return messages_fail(messages, "[FATAL] file access error for %s: %s", argument, strerror(error));
    }
    return true;
}

bool identify_run(const struct identify_request *request, struct check_listener listener,
                  struct messages *messages)
{
    const struct string_list none = {0};
    struct check_request check = {
        .sources = {.operands = &request->operands, .exclusions = &none, .timeout = DEFAULT_TIMEOUT_SECONDS},
        .engine = request->engine,
        .policies = &none,
    };
    check.engine.examine.as = &text_noticer;
    if (!check.engine.digests && !check.engine.unpack) {
        check.engine.skips_rest = true;
        check.engine.chunk_size = HEAD_CHUNK_SIZE;
    }
    struct check_result result;
    return check_run(&check, listener, &result, messages);
}

void identify_request_free(struct identify_request *request)
{
    string_list_free(&request->operands);
    string_list_free(&request->folders);
}
