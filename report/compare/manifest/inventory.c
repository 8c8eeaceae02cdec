/* Inventories in CSV or TSV, as spreadsheets and databases export them. */
#include "io/base/numbers.h"
#include "parsers/core/rule.h"
#include "report/compare/manifest/columns.h"
#include "report/compare/manifest/fields.h"
#include "report/compare/manifest/readers.h"

#define FTK_ROOT "\\[root]\\" /* follows the names of the image and its volume */

struct inventory {
    struct manifest *manifest;
    struct lines *lines;
    struct column_choices choices;
    struct columns columns;
    uint8_t delimiter;
    struct inventory_row header;
    struct inventory_row row;
    uint64_t line; /* where `row` starts */
    struct buffer path;
};

static size_t count_roles(const struct columns *columns)
{
    size_t count = 0;
    for (enum role role = 0; role < ROLE_COUNT; role++) {
        count += columns->of[role] != NO_COLUMN;
    }
    return count;
}

/* Takes the delimiter under which the line gives the most columns their roles. Spaces delimit only columns
 * that were chosen. */
static bool try_header(struct inventory *inventory, struct span line)
{
    size_t most = 0;
    for (const char *next = inventory->choices.of[ROLE_PATH].size ? ROW_DELIMITERS " " : ROW_DELIMITERS;
         *next; next++) {
        struct columns columns;
        row_start(&inventory->row, line, (uint8_t)*next);
        if (columns_find(&columns, &inventory->row, &inventory->choices) && count_roles(&columns) > most &&
            (*next != ' ' || most == 0)) {
            most = count_roles(&columns);
            inventory->columns = columns;
            inventory->delimiter = (uint8_t)*next;
        }
    }
    return most > 0;
}

bool inventory_recognise(struct span line)
{
    struct inventory inventory = {0};
    bool is_header = try_header(&inventory, line);
    row_free(&inventory.row);
    return is_header;
}

/* Reads the row that starts with the line. Returns false, after reporting it, if a quote is astray. */
static bool complete_row(struct inventory *inventory, struct span line)
{
    inventory->line = inventory->lines->number;
    bool is_whole = row_read(&inventory->row, inventory->lines, line, inventory->delimiter);
    if (!is_whole) {
        MANIFEST_BAD_LINE(inventory->manifest, inventory->line,
                          "a quote that is not closed as it should be takes in all up to line %s",
                          GROUPED(inventory->lines->number));
    }
    return is_whole;
}

static struct span cell(const struct inventory *inventory, enum role role)
{
    return field_trim(row_cell(&inventory->row, inventory->columns.of[role]));
}

/* Our own export has every name exactly, so nothing is trimmed or guessed. */
static bool is_ours(const struct inventory *inventory)
{
    return inventory->columns.of[ROLE_PATH_BASE64] != NO_COLUMN;
}

static struct span path_cell(const struct inventory *inventory, enum role role)
{
    size_t column = inventory->columns.of[role];
    return is_ours(inventory) ? row_literal_cell(&inventory->row, column) : row_cell(&inventory->row, column);
}

static void take_path(struct inventory *inventory, struct listing *listing)
{
    struct span directory = row_cell(&inventory->row, inventory->columns.of[ROLE_DIRECTORY]);
    listing->path = path_cell(inventory, ROLE_PATH);
    if (cell(inventory, ROLE_PATH_BASE64).size) {
        listing->path = field_base64(&inventory->path, cell(inventory, ROLE_PATH_BASE64));
        return;
    }
    size_t volume = span_find(listing->path, SPAN(FTK_ROOT));
    if (volume < listing->path.size && !is_ours(inventory)) {
        listing->path = span_from(listing->path, volume + strlen(FTK_ROOT));
    }
    if (directory.size == 0) {
        listing->literal = row_literal_cell(&inventory->row, inventory->columns.of[ROLE_PATH]);
        return;
    }
    /* A directory of one name does not show which separator the others use. */
    bool has_backslash = memchr(directory.data, '\\', directory.size);
    inventory->path.size = 0;
    for (size_t index = 0; index < directory.size; index++) {
        uint8_t byte = directory.data[index];
        buffer_add_byte(&inventory->path, has_backslash && byte == '\\' ? '/' : byte);
    }
    buffer_add_byte(&inventory->path, '/');
    buffer_append(&inventory->path, listing->path);
    listing->path = buffer_span(&inventory->path);
}

static void take_digests(struct inventory *inventory, struct listing *listing)
{
    for (enum digest_kind kind = 0; kind < DIGEST_COUNT; kind++) {
        struct span text = cell(inventory, (enum role)(ROLE_FIRST_KIND + kind));
        if (text.size) {
            listing_take_digest(inventory->manifest, listing, kind, text);
        }
    }
    struct span text = cell(inventory, ROLE_DIGEST);
    if (text.size) {
        bool has_prefix = memchr(text.data, ':', text.size);
        struct span label = has_prefix ? field_split(&text, ':') : cell(inventory, ROLE_ALGORITHM);
        listing_take_labelled_digest(inventory->manifest, listing, label, field_trim(text));
    }
}

static bool repeats_header(const struct inventory *inventory)
{
    for (size_t column = 0; column < inventory->header.count; column++) {
        if (!span_equals(row_cell(&inventory->header, column), row_cell(&inventory->row, column))) {
            return false;
        }
    }
    return inventory->header.count > 0;
}

static bool is_member(const struct inventory *inventory)
{
    struct span uri = cell(inventory, ROLE_URI);
    return path_cell(inventory, ROLE_CONTAINER).size ||
           (span_find(uri, SPAN(":file:")) < uri.size && span_find(uri, SPAN("!/")) < uri.size);
}

/* DROID repeats its last columns for each further format of a file. */
static bool may_outgrow_header(const struct inventory *inventory)
{
    return inventory->columns.of[ROLE_URI] != NO_COLUMN &&
           span_equals(row_cell(&inventory->header, inventory->header.count - 1), SPAN("FORMAT_VERSION"));
}

/* The final separator shows that the path may be the directory that all the others share. */
static void add_folder(struct inventory *inventory, struct listing *listing)
{
    struct span path = listing->path;
    struct buffer folder = {0};
    buffer_append(&folder, path);
    if (memchr(path.data, '/', path.size)) {
        buffer_add_byte(&folder, '/');
    } else if (memchr(path.data, '\\', path.size)) {
        buffer_add_byte(&folder, '\\');
    }
    manifest_add(inventory->manifest, &(struct listing){.path = buffer_span(&folder), .line = listing->line});
    buffer_free(&folder);
}

static void take_entry(struct inventory *inventory)
{
    struct span type = cell(inventory, ROLE_TYPE);
    struct listing listing = {.mime = cell(inventory, ROLE_MIME), .line = inventory->line};
    take_path(inventory, &listing);
    take_digests(inventory, &listing);
    bool has_content = listing.digests.present || listing.is_faulty;
    if (!has_content && list_has_word("folder directory", type)) {
        add_folder(inventory, &listing);
    } else if (!has_content && is_ours(inventory) && type.size && !span_equals(type, SPAN("file"))) {
        manifest_pass_over(inventory->manifest, inventory->line, "what is no regular file", listing.path);
    } else {
        if (cell(inventory, ROLE_SIZE).size) {
            listing_take_size(inventory->manifest, &listing, cell(inventory, ROLE_SIZE));
        }
        manifest_add(inventory->manifest, &listing);
    }
}

static void take_row(struct inventory *inventory)
{
    struct manifest *manifest = inventory->manifest;
    size_t count = row_used_count(&inventory->row);
    if (count == 0) {
        return;
    }
    if (repeats_header(inventory)) {
        manifest_pass_over(manifest, inventory->line, "the header again", row_cell(&inventory->row, 0));
    } else if (is_member(inventory)) {
        manifest_pass_over(manifest, inventory->line, "a container's member", cell(inventory, ROLE_PATH));
    } else if (inventory->header.count && count > inventory->header.count && !may_outgrow_header(inventory)) {
        MANIFEST_BAD_LINE(manifest, inventory->line,
                          "the row has %zu cells and the header %zu; a value that holds '%c' needs quotes",
                          count, inventory->header.count, inventory->delimiter);
    } else if (path_cell(inventory, ROLE_PATH).size == 0) {
        MANIFEST_BAD_LINE(manifest, inventory->line, "the row has no path in column %zu",
                          inventory->columns.of[ROLE_PATH] + 1);
    } else {
        take_entry(inventory);
    }
}

/* Says which columns are used, if any is not. */
static void note_columns(struct inventory *inventory)
{
    if (count_roles(&inventory->columns) >= row_used_count(&inventory->header)) {
        return;
    }
    struct buffer used = {0};
    for (enum role role = 0; role < ROLE_COUNT; role++) {
        struct span header = row_cell(&inventory->header, inventory->columns.of[role]);
        if (header.size) {
            buffer_printf(&used, "%s%s='%.*s'", used.size ? ", " : "", role_name(role), QUOTED(header));
        }
    }
    manifest_pass_over(inventory->manifest, inventory->line, "all columns but these", buffer_span(&used));
    buffer_free(&used);
}

static void take_header(struct inventory *inventory)
{
    const struct columns *columns = &inventory->columns;
    inventory->header = inventory->row;
    inventory->row = (struct inventory_row){0};
    if (columns->rival != NO_COLUMN) {
        size_t holder = columns->of[columns->disputed];
        manifest_fail(
            inventory->manifest,
            "line %s: the %s could be in column %zu, '%.*s', or in column %zu, '%.*s'; choose as in "
            "--column %s=%zu",
            GROUPED(inventory->line), role_name(columns->disputed), holder + 1,
            QUOTED(row_cell(&inventory->header, holder)), columns->rival + 1,
            QUOTED(row_cell(&inventory->header, columns->rival)), role_name(columns->disputed), holder + 1);
    }
    note_columns(inventory);
}

/* Reads up to the header, or the first row if there is none. */
static bool find_columns(struct inventory *inventory)
{
    struct lines *lines = inventory->lines;
    for (struct span line; lines->number < HEADER_SEARCH_LINES && lines_next(lines, &line);) {
        if (field_trim(line).size == 0) {
            continue;
        }
        if (!try_header(inventory, line)) {
            manifest_pass_over(inventory->manifest, lines->number, "a line above the header", line);
            continue;
        }
        if (!complete_row(inventory, line) ||
            !columns_find(&inventory->columns, &inventory->row, &inventory->choices)) {
            break;
        }
        if (inventory->columns.is_header) {
            take_header(inventory);
        } else {
            take_row(inventory);
        }
        return inventory->manifest->error.size == 0;
    }
    manifest_fail(inventory->manifest,
                  "none of its first %d lines has a path column and all that --column names",
                  HEADER_SEARCH_LINES);
    return false;
}

void inventory_read(struct manifest *manifest, struct lines *lines, const struct string_list *columns)
{
    struct inventory inventory = {.manifest = manifest, .lines = lines};
    const char *wrong = column_choices_parse(&inventory.choices, columns);
    if (wrong) {
        manifest_fail(
            manifest,
            "--column takes ROLE=HEADER, not '%s'; the roles are path, directory, size, mime, digest, "
            "algorithm, and digests' names such as md5",
            wrong);
    } else if (find_columns(&inventory)) {
        manifest_current_style(manifest)->is_exact = is_ours(&inventory);
        lines->keeps_marks = is_ours(&inventory);
        for (enum role role = ROLE_DIGEST; role < ROLE_COUNT; role++) {
            manifest->promises_digests |= inventory.columns.of[role] != NO_COLUMN;
        }
        for (struct span line; lines_next(lines, &line);) {
            if (complete_row(&inventory, line)) {
                take_row(&inventory);
            }
        }
    }
    row_free(&inventory.header);
    row_free(&inventory.row);
    buffer_free(&inventory.path);
}
