#include "report/export/droid/sheet.h"

#include "io/base/escape.h"
#include "io/base/percent.h"
#include "report/compare/manifest/paths.h"
#include "report/write/csv.h"
#include "report/write/style.h"

/* ZIP, tar, gzip, bzip2, 7z, ARC and WARC. */
#define ARCHIVE_PUIDS \
    "x-fmt/263 x-fmt/265 x-fmt/266 x-fmt/268 fmt/484 x-fmt/219 fmt/410 fmt/289 fmt/1355 fmt/1281"
#define UNKNOWN_SCHEME "archive"

struct droid_parent {
    uint64_t id;
    size_t uri_start; /* in `parent_uris`: what the URIs of its children start with */
    size_t uri_size;
    bool has_members; /* it is a container, or lies in one */
    bool awaits_row;
};

struct droid_place {
    uint64_t id;
    const struct droid_parent *parent; /* or NULL */
    struct span path;
};

static const char *const hash_names[DIGEST_COUNT] = {[DIGEST_MD5] = "MD5",
                                                     [DIGEST_SHA1] = "SHA1",
                                                     [DIGEST_SHA256] = "SHA256",
                                                     [DIGEST_SHA512] = "SHA512",
                                                     [DIGEST_CRC32] = "CRC"};

void droid_begin(struct droid_sheet *sheet)
{
    sheet->parents.value_size = sizeof(struct droid_parent);
    const char *hash = sheet->is_siegfried ? "NO" : "";
    if (sheet->digest < DIGEST_COUNT && hash_names[sheet->digest]) {
        hash = hash_names[sheet->digest];
    }
    fprintf(sheet->stream,
            "ID,PARENT_ID,URI,FILE_PATH,NAME,METHOD,STATUS,SIZE,TYPE,EXT,LAST_MODIFIED,EXTENSION_MISMATCH,"
            "%s%sHASH,FORMAT_COUNT,PUID,MIME_TYPE,FORMAT_NAME,FORMAT_VERSION\r\n",
            hash, *hash ? "_" : "");
}

static void make_uri(struct droid_sheet *sheet, const struct droid_parent *parent, struct span path)
{
    sheet->uri.size = 0;
    if (parent) {
        buffer_append(&sheet->uri, span_of(sheet->parent_uris.data + parent->uri_start, parent->uri_size));
        percent_encode(&sheet->uri, path_name(path), "");
    } else {
        buffer_add_string(&sheet->uri, path.size == 0 || path.data[0] == '/' ? "file:" : "");
        percent_encode(&sheet->uri, path, "/:");
    }
}

/* Takes the URI that was made last. `scheme` is NULL for a folder. */
static struct droid_parent *add_parent(struct droid_sheet *sheet, struct droid_place place,
                                       const char *scheme)
{
    struct droid_parent *parent = map_get(&sheet->parents, place.path);
    *parent = (struct droid_parent){.id = place.id,
                                    .uri_start = sheet->parent_uris.size,
                                    .has_members = scheme || (place.parent && place.parent->has_members)};
    if (scheme) {
        buffer_printf(&sheet->parent_uris, "%s:%s!/", scheme, buffer_string(&sheet->uri));
    } else {
        buffer_append(&sheet->parent_uris, buffer_span(&sheet->uri));
    }
    parent->uri_size = sheet->parent_uris.size - parent->uri_start;
    return parent;
}

/* The cells from ID to NAME. */
static void add_place(struct droid_sheet *sheet, struct droid_place place)
{
    csv_add_number(&sheet->row, place.id);
    if (place.parent) {
        csv_add_number(&sheet->row, place.parent->id);
    } else {
        csv_add_string(&sheet->row, "");
    }
    csv_add_text(&sheet->row, buffer_span(&sheet->uri));
    struct span path = place.path.size ? place.path : SPAN("/");
    csv_add_text(&sheet->row, place.parent && place.parent->has_members ? SPAN("") : path);
    csv_add_text(&sheet->row, path_name(place.path));
}

static struct droid_parent *add_folder(struct droid_sheet *sheet, const struct droid_parent *parent,
                                       struct span path)
{
    struct droid_place place = {++sheet->last_id, parent, path};
    make_uri(sheet, parent, path);
    buffer_add_byte(&sheet->uri, '/');
    add_place(sheet, place);
    buffer_add_string(&sheet->row, ",Done,,Folder,,,false,,,,,,,");
    csv_end_row(&sheet->row);
    return add_parent(sheet, place, NULL);
}

void droid_add_top(struct droid_sheet *sheet, struct span path)
{
    while (path.size && path.data[path.size - 1] == '/') {
        path.size--;
    }
    if (!map_find(&sheet->parents, path)) {
        add_folder(sheet, NULL, path);
        buffer_flush(&sheet->row, sheet->stream);
    }
}

/* For members that come without their container, or ahead of it. */
static struct droid_parent *reserve_container(struct droid_sheet *sheet, const struct droid_parent *parent,
                                              struct span path)
{
    make_uri(sheet, parent, path);
    struct droid_parent *container =
        add_parent(sheet, (struct droid_place){++sheet->last_id, parent, path}, UNKNOWN_SCHEME);
    container->awaits_row = true;
    return container;
}

/* Writes the folders that lie between a top and the file, and returns the last. */
static const struct droid_parent *find_parent(struct droid_sheet *sheet, struct span path,
                                              size_t container_size)
{
    const struct droid_parent *parent = NULL;
    for (size_t size = 0; size < path.size; size++) {
        if (path.data[size] != '/') {
            continue;
        }
        struct span above = span_first(path, size);
        const struct droid_parent *known = map_find(&sheet->parents, above);
        if (known) {
            parent = known;
        } else if (container_size && size == container_size) {
            parent = reserve_container(sheet, parent, above);
        } else if (parent) {
            parent = add_folder(sheet, parent, above);
        }
    }
    return parent;
}

static const char *status_of(const struct record *record)
{
    if (record->status == STATUS_ERROR || record->type != ENTRY_FILE) {
        return "Error";
    }
    return "Done";
}

static const char *type_of(const struct record *record, const struct format_match *match)
{
    if (record->type == ENTRY_DIRECTORY) {
        return "Folder";
    }
    return list_has_word(ARCHIVE_PUIDS, span_of_string(match->puid)) ? "Container" : "File";
}

static void add_file_row(struct droid_sheet *sheet, const struct record *record,
                         const struct format_matches *matches, size_t index, const char *modified)
{
    static const char *const truths[2][2] = {{"false", "true"}, {"FALSE", "TRUE"}};
    static const struct format_match no_match = {"", "", "", "", false};
    const struct format_match *match = matches->count ? &matches->items[index] : &no_match;
    struct buffer *row = &sheet->row;
    csv_add_string(row, matches->method);
    csv_add_string(row, status_of(record));
    csv_add_number(row, record->size);
    csv_add_string(row, type_of(record, match));
    csv_add_text(row, record_extension(record));
    csv_add_string(row, modified);
    csv_add_string(row, truths[sheet->is_siegfried][match->has_other_extension]);
    sheet->cell.size = 0;
    if (sheet->digest < DIGEST_COUNT) {
        escape_as_hex(&sheet->cell, digest_value(&record->digests, sheet->digest));
    }
    csv_add_text(row, buffer_span(&sheet->cell));
    csv_add_number(row, matches->count);
    csv_add_string(row, match->puid);
    csv_add_string(row, match->mime_types);
    csv_add_string(row, match->name);
    csv_add_string(row, match->version);
    csv_end_row(row);
}

void droid_add_file(struct droid_sheet *sheet, struct span path, const struct record *record,
                    const struct format_matches *matches, const char *modified)
{
    size_t root_size = path.size - record->directory.size - record->name.size;
    struct droid_place place = {.path = path};
    place.parent = find_parent(sheet, path, record->container_size ? root_size + record->container_size : 0);
    const struct droid_parent *reserved = map_find(&sheet->parents, path);
    place.id = reserved && reserved->awaits_row ? reserved->id : ++sheet->last_id;
    make_uri(sheet, place.parent, path);
    for (size_t index = 0; index < max_u64(matches->count, 1); index++) {
        add_place(sheet, place);
        add_file_row(sheet, record, matches, index, modified);
    }
    if (record_is_container(record)) {
        add_parent(sheet, place,
                   strcmp(record->kind.module, "seven_zip") == 0 ? "sevenz" : record->kind.module);
    }
    buffer_flush(&sheet->row, sheet->stream);
}

void droid_free(struct droid_sheet *sheet)
{
    map_clear(&sheet->parents);
    buffer_free(&sheet->parent_uris);
    buffer_free(&sheet->uri);
    buffer_free(&sheet->row);
    buffer_free(&sheet->cell);
}
