#include "report/store/ledger/content.h"

#include "io/base/calendar.h"

enum content_column {
    COLUMN_TYPE,
    COLUMN_STATUS,
    COLUMN_CONTAINER,
    COLUMN_SIZE,
    COLUMN_MODIFIED,
    COLUMN_NAME,
    COLUMN_MIME,
    COLUMN_TARGET,
    COLUMN_FIRST_DIGEST
};

static struct path_key key_of_column(sqlite3_stmt *row, int column)
{
    return path_key_with((struct path_key){0}, column_bytes(row, column));
}

void content_load(struct database *database, int64_t state, struct content *content)
{
    sqlite3_stmt *row = DATABASE_QUERY(
        database,
        "SELECT type, status, container, size, modified, name, (SELECT mime FROM kind WHERE id = s.kind), "
        "iif(type = ?2, (SELECT json FROM document WHERE id = s.properties), NULL), "
        "xxh3, md5, sha1, sha224, sha256, sha384, sha512, crc32 FROM state s WHERE id = ?1",
        state, ENTRY_SYMLINK);
    if (!database_step(database, row)) {
        database_fail_damaged(database, "the ledger names a file's row that is missing");
    }
    *content = (struct content){
        .state = state,
        .type = column_below(database, row, COLUMN_TYPE, ENTRY_TYPE_COUNT),
        .status = column_below(database, row, COLUMN_STATUS, STATUS_COUNT),
        .is_member = sqlite3_column_int64(row, COLUMN_CONTAINER) != 0,
        .size = sqlite3_column_int64(row, COLUMN_SIZE),
        .has_time = sqlite3_column_type(row, COLUMN_MODIFIED) != SQLITE_NULL,
        .modified = sqlite3_column_int64(row, COLUMN_MODIFIED),
        .name = key_of_column(row, COLUMN_NAME),
        .mime = key_of_column(row, COLUMN_MIME),
        .target = key_of_column(row, COLUMN_TARGET),
    };
    column_digests(row, COLUMN_FIRST_DIGEST, &content->digests);
    sqlite3_reset(row);
}

bool content_is_known(const struct content *content)
{
    if (content->type == ENTRY_FILE) {
        return content->digests.present != 0;
    }
    return content->status != STATUS_ERROR;
}

bool content_is_listed(const struct content *content)
{
    /* Every read has an xxh3, and no manifest's baseline has. */
    return content->digests.present && !(content->digests.present & DIGEST_BIT(DIGEST_XXH3));
}

bool contents_can_be_compared(const struct content *left, const struct content *right)
{
    return left->type != ENTRY_FILE || right->type != ENTRY_FILE ||
           (left->digests.present & right->digests.present) != 0;
}

bool contents_agree(const struct content *left, const struct content *right)
{
    if (left->type != ENTRY_FILE || right->type != ENTRY_FILE) {
        return left->type == right->type && path_key_equals(left->target, right->target);
    }
    if (left->size != right->size && left->size != UNKNOWN_SIZE && right->size != UNKNOWN_SIZE) {
        return false;
    }
    unsigned shared = left->digests.present & right->digests.present;
    for (enum digest_kind kind = 0; kind < DIGEST_COUNT; kind++) {
        if (shared & DIGEST_BIT(kind) &&
            !span_equals(digest_value(&left->digests, kind), digest_value(&right->digests, kind))) {
            return false;
        }
    }
    return shared != 0;
}

bool contents_have_same_time(const struct content *left, const struct content *right)
{
    if (!left->has_time || !right->has_time) {
        return false;
    }
    bool is_coarse = left->modified % NANOSECONDS == 0 || right->modified % NANOSECONDS == 0;
    int64_t unit = is_coarse ? NANOSECONDS : 1;
    return left->modified / unit == right->modified / unit;
}
