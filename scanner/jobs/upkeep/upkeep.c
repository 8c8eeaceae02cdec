#include "scanner/jobs/upkeep/upkeep.h"

#include "io/os/file.h"
#include "io/os/output_file.h"
#include "io/os/path.h"
#include "report/store/safety/upkeep.h"

#include <stdlib.h>

static bool close_and_tell(struct database *database, struct messages *messages)
{
    bool is_good = !database->failed || messages_fail(messages, "%s", buffer_string(&database->error));
    database_close(database);
    return is_good;
}

bool check_database(const char *path, enum protection *protection, struct messages *messages)
{
    struct database database;
    upkeep_check(&database, path);
    *protection = database.is_sealed ? PROTECTION_SEALED : PROTECTION_UNSEALED;
    if (database.format < DATABASE_FORMAT) {
        *protection = PROTECTION_OLD_FORMAT;
    }
    if (!close_and_tell(&database, messages)) {
        return false;
    }
    if (*protection != PROTECTION_UNSEALED || !path_is_writable(path)) {
        return true;
    }
    *protection = PROTECTION_RESEALED;
    upkeep_reseal(&database, path);
    return close_and_tell(&database, messages);
}

/* SQLite keeps a log, its index or a journal beside a database, and would apply it to whatever has that name.
 */
static bool check_target(const char *path, const char *target, struct messages *messages)
{
    struct file_status status;
    if (file_status_at(WORKING_DIRECTORY, target, &status) == 0 && status.type != FILE_TYPE_REGULAR) {
        return messages_fail(messages, "%s is not a regular file; name the file for the copy", target);
    }
    char *real = path_real(target);
    const char *ending = strrchr(real ? real : target, '-');
    struct buffer name = {0};
    bool is_good = true;
    static const char *const endings[] = {"-wal", "-shm", "-journal"};
    for (size_t index = 0; is_good && index < COUNT_OF(endings); index++) {
        name.size = 0;
        buffer_add_string(&name, real ? real : target);
        buffer_add_string(&name, endings[index]);
        if (ending && strcmp(ending, endings[index]) == 0) {
            is_good = messages_fail(messages, "SQLite keeps names such as %s for its own files; name another",
                                    target);
        } else if (path_exists(buffer_string(&name)) && !paths_are_same_file(path, target)) {
            is_good = messages_fail(messages, "%s is in use as a database, as %s shows; name another file",
                                    target, buffer_string(&name));
        }
    }
    buffer_free(&name);
    free(real);
    return is_good;
}

static bool copy_and_check(const char *path, const char *copy, struct messages *messages)
{
    struct database database;
    upkeep_copy(&database, path, copy);
    if (!close_and_tell(&database, messages)) {
        return false;
    }
    bool is_sound = upkeep_check(&database, copy);
    if (!is_sound) {
        messages_fail(messages, "%s: no backup was made, as the copy failed its check%s", path,
                      buffer_string(&database.error) + strlen(copy));
    }
    database_close(&database);
    return is_sound;
}

bool back_up_database(const char *path, const char *target, struct messages *messages)
{
    if (!check_target(path, target, messages)) {
        return false;
    }
    struct output_file output;
    int error = output_file_open(&output, target, &path, 1);
    if (error == ERROR_IS_INPUT) {
        return messages_fail(messages, "%s is the database itself; name another file", target);
    }
    error = error ? error : output_file_name(&output);
    if (error || !copy_and_check(path, buffer_string(&output.temporary), messages)) {
        output_file_discard(&output);
        return error ? messages_fail(messages, "cannot write %s: %s", target, strerror(error)) : false;
    }
    error = output_file_commit(&output);
    return !error || messages_fail(messages, "cannot write %s: %s", target, strerror(error));
}
