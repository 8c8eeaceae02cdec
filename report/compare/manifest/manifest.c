#include "report/compare/manifest/manifest.h"

#include "io/base/numbers.h"
#include "io/os/memory.h"
#include "report/compare/manifest/fields.h"
#include "report/store/exclusion.h"

#include <errno.h>
#include <stdlib.h>
#include <xxhash.h>

#define LISTING_LIMIT 2000000000U
#define FIRST_CAPACITY 1024
#define MESSAGE_SIZE 2048

/* A listing in the holding is this, then its path, literal path, MIME type and digests. */
struct listing_header {
    uint64_t size;
    uint64_t line : 38;
    uint64_t path_size : 24;
    uint64_t has_size : 1;
    uint64_t is_faulty : 1;
    uint32_t literal_size : 24;
    uint32_t mime_size : 8;
    uint32_t source;
};

static enum digest_kind first_kind(unsigned kinds)
{
    return (enum digest_kind)__builtin_ctz(kinds);
}

void digests_pack(struct buffer *packed, const struct digests *digests)
{
    uint16_t present = (uint16_t)digests->present;
    buffer_append(packed, span_of(&present, sizeof present));
    for (unsigned kinds = present; kinds; kinds &= kinds - 1) {
        buffer_append(packed, digest_value(digests, first_kind(kinds)));
    }
}

void digests_unpack(const uint8_t *packed, struct digests *digests)
{
    uint16_t present = 0;
    memcpy(&present, packed, sizeof present);
    packed += sizeof present;
    digests->present = present;
    for (unsigned kinds = present; kinds; kinds &= kinds - 1) {
        size_t size = digest_size(first_kind(kinds));
        memcpy(digests->values[first_kind(kinds)], packed, size);
        packed += size;
    }
}

unsigned digests_differing(const struct digests *left, const struct digests *right)
{
    unsigned differing = 0;
    for (unsigned kinds = left->present & right->present; kinds; kinds &= kinds - 1) {
        enum digest_kind kind = first_kind(kinds);
        differing |=
            memcmp(left->values[kind], right->values[kind], digest_size(kind)) ? DIGEST_BIT(kind) : 0;
    }
    return differing;
}

void manifest_init(struct manifest *manifest, struct results *results, size_t memory_limit)
{
    *manifest = (struct manifest){.results = results, .own_files.value_size = sizeof(struct own_file)};
    holding_init(&manifest->held);
    manifest->held.memory_limit = memory_limit;
}

void manifest_free(struct manifest *manifest)
{
    for (size_t source = 0; source < manifest->sources.count; source++) {
        path_style_free(manifest_style(manifest, source));
    }
    buffer_free(&manifest->styles);
    map_clear(&manifest->own_files);
    string_list_free(&manifest->ignored);
    string_list_free(&manifest->sources);
    buffer_free(&manifest->error);
    buffer_free(&manifest->scratch);
    holding_free(&manifest->held);
    free(manifest->places);
    free(manifest->slots);
}

/* Returns the record's offset. */
static uint64_t hold(struct manifest *manifest, struct span record)
{
    uint64_t offset = holding_size(&manifest->held);
    if (!manifest->held_error) {
        manifest->held_error = holding_add(&manifest->held, record);
    }
    return offset;
}

static const uint8_t *view_held(struct manifest *manifest, const struct listing_place *place,
                                struct buffer *scratch)
{
    if (!manifest->held_error) {
        const uint8_t *record = holding_view(&manifest->held, place->offset, place->size, scratch);
        if (record) {
            return record;
        }
        manifest->held_error = errno;
    }
    scratch->size = 0;
    return memset(buffer_extend(scratch, place->size), 0, place->size);
}

void manifest_fail(struct manifest *manifest, const char *format, ...)
{
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    buffer_add_string(&manifest->error, manifest->error.size ? "" : message);
}

void manifest_begin_source(struct manifest *manifest, const char *name, struct span base)
{
    struct path_style style = {0};
    buffer_append(&style.base, base);
    buffer_append(&manifest->styles, span_of(&style, sizeof style));
    string_list_add(&manifest->sources, span_of_string(name));
}

bool manifest_add_own_file(struct manifest *manifest, struct span path, struct own_file file)
{
    struct path_style style = {.base = manifest_current_style(manifest)->base, .is_exact = true};
    bool is_inside =
        !memchr(path.data, '\0', path.size) && path_resolve(&style, path, &manifest->scratch, &path);
    if (is_inside && !map_find(&manifest->own_files, path)) {
        *(struct own_file *)map_get(&manifest->own_files, path) = file;
    }
    return is_inside;
}

bool manifest_owns(const struct manifest *manifest, struct span path)
{
    return map_find(&manifest->own_files, path) || is_path_excluded(&manifest->ignored, path);
}

static const char *current_source(const struct manifest *manifest)
{
    return manifest->sources.items[manifest->sources.count - 1];
}

void manifest_report(struct manifest *manifest, struct result result, const char *format, ...)
{
    result.manifest = current_source(manifest);
    va_list arguments;
    va_start(arguments, format);
    results_add_with(manifest->results, result, format, arguments);
    va_end(arguments);
}

void manifest_pass_over(struct manifest *manifest, uint64_t line, const char *what, struct span text)
{
    results_note(manifest->results, "%s, line %s: passed over %s: %.*s", current_source(manifest),
                 GROUPED(line), what, QUOTED(text));
}

struct result manifest_result(const struct manifest *manifest, const struct listing *listing,
                              enum result_kind kind)
{
    return (struct result){
        .kind = kind,
        .path = listing->path,
        .manifest = manifest->sources.items[listing->source],
        .line = listing->line,
    };
}

static void pack(struct buffer *record, const struct listing *listing, size_t source)
{
    struct span literal = span_equals(listing->literal, listing->path) ? SPAN("") : listing->literal;
    struct span mime = span_first(listing->mime, LONGEST_MIME);
    struct listing_header header = {
        .size = listing->size,
        .line = listing->line & 0x3FFFFFFFFF,
        .source = (uint32_t)source,
        .mime_size = mime.size & 0xFF,
        .has_size = listing->has_size,
        .is_faulty = listing->is_faulty,
        .path_size = listing->path.size & 0xFFFFFF,
        .literal_size = literal.size & 0xFFFFFF,
    };
    record->size = 0;
    buffer_append(record, span_of(&header, sizeof header));
    buffer_append(record, listing->path);
    buffer_append(record, literal);
    buffer_append(record, mime);
    digests_pack(record, &listing->digests);
}

void manifest_add(struct manifest *manifest, const struct listing *listing)
{
    if (listing->path.size == 0 || memchr(listing->path.data, '\0', listing->path.size)) {
        MANIFEST_BAD_LINE(manifest, listing->line, "the path %s",
                          listing->path.size ? "holds a NUL" : "is empty");
        return;
    }
    pack(&manifest->scratch, listing, manifest->sources.count - 1);
    if (manifest->scratch.size >= 16 * MIB || manifest->count == LISTING_LIMIT) {
        manifest_fail(manifest, "line %s is past the limits on a path's length or on the number of lines",
                      GROUPED(listing->line));
        return;
    }
    if (manifest->count == manifest->capacity) {
        manifest->capacity = (uint32_t)max_u64(2 * (uint64_t)manifest->capacity, FIRST_CAPACITY);
        manifest->places =
            must_reallocate(manifest->places, manifest->capacity * sizeof(struct listing_place));
    }
    manifest->places[manifest->count++] = (struct listing_place){
        .offset = hold(manifest, buffer_span(&manifest->scratch)),
        .next = NO_LISTING,
        .size = manifest->scratch.size & 0xFFFFFF,
        .state = STATE_NO_ENTRY,
    };
    manifest->digests |= listing->digests.present;
    manifest->promises_digests |= listing->digests.present != 0;
    manifest->has_listing_without_digest |= listing->digests.present == 0;
    manifest->has_mime_types |= listing->mime.size > 0;
    path_style_observe(manifest_current_style(manifest), listing->path);
}

const struct listing *manifest_load(struct manifest *manifest, uint32_t number, struct loaded *loaded)
{
    const struct listing_place *place = &manifest->places[number];
    const uint8_t *record = view_held(manifest, place, &loaded->record);
    struct listing_header header;
    memcpy(&header, record, sizeof header);
    struct span written = span_of(record + sizeof header, header.path_size);
    struct span literal = span_of(written.data + written.size, header.literal_size);

    struct listing *listing = &loaded->listing;
    listing->mime = span_of(literal.data + literal.size, header.mime_size);
    listing->has_size = header.has_size;
    listing->size = header.size;
    listing->is_faulty = header.is_faulty;
    listing->source = header.source;
    listing->line = header.line;
    digests_unpack(listing->mime.data + listing->mime.size, &listing->digests);
    const struct path_style *style = manifest_style(manifest, listing->source);
    loaded->is_inside = path_resolve(style, written, &loaded->path, &listing->path);

    literal = literal.size == 0 && (style->is_windows || style->is_padded) ? written : literal;
    if (literal.size == 0 ||
        !path_resolve(
            &(struct path_style){.base = style->base, .start = style->start, .is_rebased = style->is_rebased},
            literal, &loaded->literal, &listing->literal)) {
        listing->literal = SPAN("");
    }
    return listing;
}

void loaded_free(struct loaded *loaded)
{
    buffer_free(&loaded->record);
    buffer_free(&loaded->path);
    buffer_free(&loaded->literal);
}

/* What looks like Windows's path, or like padding, is a name if a file has it. */
static bool has_odd_file(struct manifest *manifest, const struct path_style *style, struct span root,
                         bool (*exists)(const char *path))
{
    struct span path;
    if (!exists || style->oddity.size == 0 ||
        !path_resolve(&(struct path_style){.base = style->base, .is_exact = true},
                      buffer_span(&style->oddity), &manifest->scratch, &path)) {
        return false;
    }
    struct buffer absolute = {0};
    buffer_append(&absolute, root);
    buffer_append(&absolute, path);
    bool is_there = exists(buffer_string(&absolute));
    buffer_free(&absolute);
    return is_there;
}

void manifest_settle(struct manifest *manifest, struct span root, bool (*exists)(const char *path))
{
    for (size_t source = 0; source < manifest->sources.count; source++) {
        const char *name = manifest->sources.items[source];
        struct path_style *style = manifest_style(manifest, source);
        style->is_exact = style->is_exact || has_odd_file(manifest, style, root, exists);
        path_style_settle(style, root);
        if (style->is_windows) {
            results_note(manifest->results,
                         "%s: its paths have no slashes, so backslashes are taken for them", name);
        }
        if (style->is_padded) {
            results_note(manifest->results, "%s: all its paths end in blanks, which are left off", name);
        }
        if (style->is_rebased) {
            results_note(manifest->results, "%s: its paths start with %s, which is taken for %s", name,
                         buffer_string(&style->start),
                         style->base.size ? buffer_string(&style->base) : "the root");
        }
    }
}

/* A slot holds half of a path's hash above one more than its entry's number; or 0. */
static uint32_t entry_in(uint64_t slot)
{
    return (uint32_t)slot - 1;
}

static uint64_t *home_slot(const struct manifest *manifest, uint64_t hash)
{
    return &manifest->slots[(hash & UINT32_MAX) * manifest->slot_count >> 32];
}

/* The slot of the path's entry, which is then loaded, or the empty one where it belongs. */
static uint64_t *slot_for(struct manifest *manifest, struct span path, uint64_t hash, struct loaded *loaded)
{
    uint64_t *slot = home_slot(manifest, hash);
    while (*slot && !((*slot ^ hash) >> 32 == 0 &&
                      span_equals(manifest_load(manifest, entry_in(*slot), loaded)->path, path))) {
        slot = slot + 1 == manifest->slots + manifest->slot_count ? manifest->slots : slot + 1;
    }
    return slot;
}

uint32_t manifest_find(struct manifest *manifest, struct span path, struct loaded *loaded)
{
    return entry_in(*slot_for(manifest, path, XXH3_64bits(path.data, path.size), loaded));
}

void manifest_expect(const struct manifest *manifest, struct span path)
{
    __builtin_prefetch(home_slot(manifest, XXH3_64bits(path.data, path.size)));
}

/* One line for each of a file's digests, as BSD lists have, is no repetition. */
static void check_repetition(struct manifest *manifest, const struct listing *listing,
                             const struct listing *earlier)
{
    unsigned either = listing->digests.present | earlier->digests.present;
    if (listing->source != earlier->source ||
        (either && !(listing->digests.present & earlier->digests.present))) {
        return;
    }
    bool conflicts = digests_differing(&listing->digests, &earlier->digests) ||
                     (listing->has_size && earlier->has_size && listing->size != earlier->size);
    struct result result = manifest_result(manifest, listing, RESULT_DUPLICATE);
    result.is_warning = !conflicts && !manifest->forbids_duplicates;
    results_add(manifest->results, result, "also listed on line %s%s", GROUPED(earlier->line),
                conflicts ? ", with other content" : "");
}

static void insert(struct manifest *manifest, uint32_t number, const struct listing *listing,
                   struct loaded *other)
{
    uint64_t hash = XXH3_64bits(listing->path.data, listing->path.size);
    uint64_t *slot = slot_for(manifest, listing->path, hash, other);
    if (!*slot) {
        *slot = (hash & ~(uint64_t)UINT32_MAX) | (number + 1);
        manifest->places[number].state = STATE_UNSEEN;
        manifest->entry_count++;
        return;
    }
    /* After the first come the others, the latest first. */
    struct listing_place *first = &manifest->places[entry_in(*slot)];
    check_repetition(manifest, listing,
                     first->next == NO_LISTING ? &other->listing
                                               : manifest_load(manifest, first->next, other));
    manifest->places[number].next = first->next;
    first->next = number;
}

static void index_listing(struct manifest *manifest, uint32_t number, const struct loaded *loaded,
                          struct loaded *other, const struct string_list *exclusions)
{
    const struct listing *listing = &loaded->listing;
    if (!loaded->is_inside) {
        results_add(manifest->results, manifest_result(manifest, listing, RESULT_OUTSIDE_ROOT),
                    "the path leads outside the root, and was not followed");
    } else if (listing->path.size == 0) {
        /* An inventory of directories may well start with the root. */
        if (listing->digests.present || listing->has_size) {
            results_add(manifest->results, manifest_result(manifest, listing, RESULT_BAD_LINE),
                        "the path names the root, and no file");
        }
    } else if (is_path_excluded(exclusions, listing->path)) {
        manifest->excluded_count++;
    } else {
        insert(manifest, number, listing, other);
    }
}

void manifest_index(struct manifest *manifest, const struct string_list *exclusions)
{
    manifest->slot_count = manifest->count + manifest->count / 2 + 1;
    size_t size = manifest->slot_count * sizeof(uint64_t);
    manifest->slots = memset(allocate_huge_pages(size), 0, size);
    struct loaded ahead[LOOKAHEAD] = {0};
    struct loaded other = {0};
    for (uint32_t number = 0; number < manifest->count + LOOKAHEAD; number++) {
        struct loaded *loaded = &ahead[number % LOOKAHEAD];
        if (number >= LOOKAHEAD) {
            index_listing(manifest, number - LOOKAHEAD, loaded, &other, exclusions);
        }
        if (number < manifest->count) {
            manifest_expect(manifest, manifest_load(manifest, number, loaded)->path);
        } else {
            loaded_free(loaded);
        }
    }
    loaded_free(&other);
}
