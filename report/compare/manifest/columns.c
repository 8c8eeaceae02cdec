#include "report/compare/manifest/columns.h"

#include "io/base/unicode.h"
#include "parsers/core/rule.h"
#include "report/compare/manifest/fields.h"

/* The lower, the better a header's claim to a role. */
enum rank {
    RANK_CHOSEN,
    RANK_CLEAR,
    RANK_LIKELY,
    RANK_NONE
};

/* Headers in lower case, with all but their letters and digits removed. */
static const struct {
    enum role role;
    enum rank rank;
    const char *keys;
} known_headers[] = {
    {ROLE_PATH, RANK_CLEAR,
     "path filepath relativepath relpath fullpath pathname filepathname fullname relativefilepath "
     "fullfilepath "
     "objectpath filelocation pfad dateipfad chemin ruta"},
    {ROLE_PATH, RANK_LIKELY,
     "filename filenames file name files datei dateiname fichier archivo bestand bestandsnaam"},
    {ROLE_DIRECTORY, RANK_CLEAR, "directory folder dir dirname directoryname folderpath directorypath"},
    {ROLE_SIZE, RANK_CLEAR,
     "size filesize bytes sizebytes sizeinbytes filesizebytes filesizeinbytes bytesize sizeb objectsize "
     "bytecount "
     "contentlength"},
    {ROLE_SIZE, RANK_LIKELY, "length filelength"},
    {ROLE_MIME, RANK_CLEAR, "mime mimetype filemimetype objectmimetype internetmediatype"},
    {ROLE_MIME, RANK_LIKELY, "contenttype mediatype"},
    {ROLE_TYPE, RANK_CLEAR, "type"},
    {ROLE_URI, RANK_CLEAR, "uri"},
    {ROLE_CONTAINER, RANK_CLEAR, "container"},
    {ROLE_PATH_BASE64, RANK_CLEAR, "pathbase64"},
    {ROLE_DIGEST, RANK_CLEAR,
     "checksum hash digest fixity filechecksum filehash checksumvalue hashvalue digestvalue fixityvalue "
     "messagedigest"},
    {ROLE_ALGORITHM, RANK_CLEAR,
     "algorithm checksumtype checksumalgorithm hashtype hashalgorithm digesttype digestalgorithm fixitytype "
     "fixityalgorithm messagedigestalgorithm"},
};

/* What may stand before or after a digest's name in a clear header. */
static const char digest_words[] = "checksum hash sum digest value hex file object fixity";

const char *role_name(enum role role)
{
    static const char *const names[] = {
        [ROLE_PATH] = "path",           [ROLE_DIRECTORY] = "directory",
        [ROLE_SIZE] = "size",           [ROLE_MIME] = "mime",
        [ROLE_DIGEST] = "digest",       [ROLE_ALGORITHM] = "algorithm",
        [ROLE_TYPE] = "type",           [ROLE_URI] = "uri",
        [ROLE_CONTAINER] = "container", [ROLE_PATH_BASE64] = "pathbase64",
    };
    return role < ROLE_FIRST_KIND ? names[role] : digest_name((enum digest_kind)(role - ROLE_FIRST_KIND));
}

struct span header_key(struct span header, uint8_t key[HEADER_KEY_SIZE])
{
    size_t size = 0;
    for (size_t index = 0; index < header.size && size < HEADER_KEY_SIZE; index++) {
        uint8_t byte = ascii_lower(header.data[index]);
        if ((byte >= 'a' && byte <= 'z') || (byte >= '0' && byte <= '9') || byte >= 0x80) {
            key[size++] = byte;
        }
    }
    return span_of(key, size);
}

const char *column_choices_parse(struct column_choices *choices, const struct string_list *options)
{
    *choices = (struct column_choices){0};
    for (size_t index = 0; index < options->count; index++) {
        struct span header = span_of_string(options->items[index]);
        uint8_t storage[HEADER_KEY_SIZE];
        struct span name = header_key(field_split(&header, '='), storage);
        enum role role = 0;
        while (role < ROLE_COUNT && !span_equals(name, span_of_string(role_name(role)))) {
            role++;
        }
        if (role == ROLE_COUNT || field_trim(header).size == 0) {
            return options->items[index];
        }
        choices->of[role] = field_trim(header);
    }
    return NULL;
}

static enum rank rank_as_digest(struct span key, enum role role)
{
    struct span name = span_of_string(role_name(role));
    size_t start = span_find(key, name);
    if (start == key.size) {
        return RANK_NONE;
    }
    struct span before = span_first(key, start);
    struct span after = span_from(key, start + name.size);
    if (after.size && after.data[0] >= '0' && after.data[0] <= '9') {
        return RANK_NONE;
    }
    bool is_clear = (before.size == 0 || list_has_word(digest_words, before)) &&
                    (after.size == 0 || list_has_word(digest_words, after));
    return is_clear ? RANK_CLEAR : RANK_LIKELY;
}

static enum rank rank_of(struct span header, enum role role)
{
    uint8_t storage[HEADER_KEY_SIZE];
    struct span key = header_key(field_trim(header), storage);
    if (role >= ROLE_FIRST_KIND) {
        return rank_as_digest(key, role);
    }
    for (size_t index = 0; index < COUNT_OF(known_headers); index++) {
        if (known_headers[index].role == role && list_has_word(known_headers[index].keys, key)) {
            return known_headers[index].rank;
        }
    }
    return RANK_NONE;
}

static bool is_auxiliary(enum role role)
{
    return role >= ROLE_TYPE && role <= ROLE_PATH_BASE64;
}

static bool is_taken(const struct columns *columns, size_t column)
{
    for (enum role role = 0; role < ROLE_COUNT; role++) {
        if (columns->of[role] == column) {
            return true;
        }
    }
    return false;
}

/* Gives the role to the free column with the best claim, and returns that. */
static enum rank assign(struct columns *columns, const struct inventory_row *row, enum role role,
                        struct span choice)
{
    enum rank best = RANK_NONE;
    size_t rival = NO_COLUMN;
    for (size_t column = 0; column < row->count; column++) {
        struct span header = field_trim(row_cell(row, column));
        enum rank rank = RANK_NONE;
        if (choice.size == 0) {
            rank = rank_of(header, role);
        } else if (span_equals_any_case(header, choice)) {
            rank = RANK_CHOSEN;
        }
        if (rank == RANK_NONE || rank > best || is_taken(columns, column)) {
            continue;
        }
        rival = rank == best ? column : NO_COLUMN;
        columns->of[role] = rank == best ? columns->of[role] : column;
        best = rank;
    }
    if (rival != NO_COLUMN && !is_auxiliary(role)) {
        columns->rival = rival;
        columns->disputed = role;
    }
    return best;
}

/* Returns false if a chosen column is not in the row. */
static bool assign_chosen(struct columns *columns, const struct inventory_row *row,
                          const struct column_choices *choices)
{
    for (enum role role = 0; role < ROLE_COUNT; role++) {
        struct span choice = choices->of[role];
        uint64_t number = 0;
        if (choice.size == 0 || span_equals(choice, SPAN("-"))) {
            continue;
        }
        if (!field_number(choice, &number)) {
            columns->is_header = true;
            assign(columns, row, role, choice);
        } else if (number && number <= row->count) {
            columns->of[role] = number - 1;
            columns->is_header |= role != ROLE_PATH && rank_of(row_cell(row, number - 1), role) == RANK_CLEAR;
        }
        if (columns->of[role] == NO_COLUMN) {
            return false;
        }
    }
    return true;
}

bool columns_find(struct columns *columns, const struct inventory_row *row,
                  const struct column_choices *choices)
{
    *columns = (struct columns){.rival = NO_COLUMN};
    for (enum role role = 0; role < ROLE_COUNT; role++) {
        columns->of[role] = NO_COLUMN;
    }
    if (!assign_chosen(columns, row, choices)) {
        return false;
    }
    bool is_path_chosen = columns->of[ROLE_PATH] != NO_COLUMN;
    if (is_path_chosen && !columns->is_header) {
        return true;
    }
    columns->is_header = true;
    enum rank path_rank = is_path_chosen ? RANK_CHOSEN : assign(columns, row, ROLE_PATH, SPAN(""));
    bool has_more = false;
    for (enum role role = ROLE_PATH + 1; role < ROLE_COUNT; role++) {
        /* Only a bare name needs its directory. */
        if (choices->of[role].size == 0 && (role != ROLE_DIRECTORY || path_rank == RANK_LIKELY)) {
            assign(columns, row, role, SPAN(""));
        }
        has_more |= columns->of[role] != NO_COLUMN && !is_auxiliary(role);
    }
    /* In other hands, a container is a box, and a URI an identifier. */
    if (columns->of[ROLE_PATH_BASE64] == NO_COLUMN) {
        columns->of[ROLE_CONTAINER] = NO_COLUMN;
    }
    if (columns->of[ROLE_TYPE] == NO_COLUMN) {
        columns->of[ROLE_URI] = NO_COLUMN;
    }
    return is_path_chosen || (path_rank != RANK_NONE && has_more);
}
