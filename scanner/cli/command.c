#include "scanner/cli/command.h"

#include "io/base/escape.h"
#include "io/base/unicode.h"
#include "scanner/jobs/preparation.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

#define COMPLAINT_SIZE 8192
#define LONGEST_WORD 64

const struct command *const all_commands[] = {
    &scan_command,       &check_command,
    &report_command,     &export_command,
    &diff_command,       &accept_command,
    &verify_command,     &policy_command,
    &prune_command,      &merge_command,
    &database_command,   &bench_command,
    &dump_command,       &signatures_command,
    &formats_command,    &rules_command,
    &properties_command, &explain_command,
    &jhove_command,      &mediaconch_command,
    &siegfried_command,  NULL,
};

static const char *complaint_place;

void complain_at(const char *place)
{
    complaint_place = place;
}

int complain(const char *format, ...)
{
    char message[COMPLAINT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    struct buffer line = {0};
    escape_for_display(&line, span_of_string(complaint_place ? complaint_place : ""));
    escape_for_display(&line, span_of_string(message));
    fprintf(stderr, "assay: %s\n", buffer_string(&line));
    buffer_free(&line);
    return EXIT_FATAL;
}

static void print_warning(void *self, const char *text)
{
    (void)self;
    complain("%s", text);
}

struct messages terminal_messages(void)
{
    return (struct messages){.warn = print_warning};
}

int complain_of(struct messages *messages)
{
    for (size_t index = 0; index < messages->errors.count; index++) {
        complain("%s", messages->errors.items[index]);
    }
    messages_free(messages);
    return EXIT_FATAL;
}

static size_t edit_distance(struct span left, struct span right)
{
    size_t row[LONGEST_WORD + 1];
    right = span_first(right, LONGEST_WORD);
    for (size_t column = 0; column <= right.size; column++) {
        row[column] = column;
    }
    for (size_t index = 0; index < left.size; index++) {
        size_t diagonal = row[0]++;
        for (size_t column = 1; column <= right.size; column++) {
            size_t replaced =
                diagonal + (ascii_lower(left.data[index]) != ascii_lower(right.data[column - 1]));
            diagonal = row[column];
            row[column] = min_u64(replaced, min_u64(row[column], row[column - 1]) + 1);
        }
    }
    return row[right.size];
}

struct span closest_word(const char *list, struct span typed)
{
    struct span closest = SPAN("");
    size_t least = typed.size < 4 ? 2 : 3;
    for (struct span word; (word = next_word(&list)).size;) {
        size_t distance = typed.size > 2 && span_starts_with(word, typed) ? 1 : edit_distance(typed, word);
        if (distance < least) {
            closest = word;
            least = distance;
        }
    }
    return closest;
}

int finish_with_database(struct database *database, int result)
{
    struct messages messages = terminal_messages();
    if (database->is_newly_upgraded || (result != EXIT_FATAL && !database->failed)) {
        database_tell(database, &messages);
    }
    if (database->failed) {
        result = complain("%s", buffer_string(&database->error));
    }
    database_close(database);
    return result;
}

bool load_policies(struct policy_set *set, const struct string_list *paths, const struct options *options)
{
    struct messages messages = terminal_messages();
    if (!prepare_policies(set, paths, options->engine.examine.loaded, &messages)) {
        complain_of(&messages);
        return false;
    }
    return true;
}
