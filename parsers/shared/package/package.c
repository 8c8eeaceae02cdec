/* Opening a package, loading its parts, and the checks that end its examination. */
#include "parsers/shared/package/package.h"

#include "io/base/unicode.h"
#include "parsers/core/file/rules.h"
#include "parsers/shared/markup/prolog.h"

#define SIGN_REACH 256
#define RECOVERED_LIMIT 256
#define MIMETYPE_LIMIT 256
#define PART_SIZE_LIMIT (64 * MIB)
#define LOADED_SIZE_LIMIT (512 * MIB)

bool span_ends_in(struct span text, struct span suffix)
{
    return text.size >= suffix.size && span_equals_any_case(span_from(text, text.size - suffix.size), suffix);
}

/* A weak bid is tried once the ZIP module has seen that the archive is some document. */
enum bid package_bid(const struct sample *sample, const char *signs)
{
    bool is_named_so = list_has_word(sample->bidder->extensions, span_of_string(sample->extension));
    if (!span_starts_with(sample->head, SPAN(ZIP_LOCAL_SIGNATURE))) {
        /* The start may be damaged, or be a launcher, and the directory still be there. */
        return is_named_so ? BID_LIKELY : BID_NONE;
    }
    if (is_named_so) {
        return BID_CERTAIN;
    }
    struct span start = span_first(sample->head, SIGN_REACH);
    for (struct span sign; (sign = next_word(&signs)).size;) {
        if (span_find(start, sign) < start.size) {
            return BID_CERTAIN;
        }
    }
    return BID_WEAK;
}

static void recover_first_entries(struct zip_archive *zip)
{
    struct zip_entry *entries = arena_allocate(zip->context, RECOVERED_LIMIT, sizeof *entries);
    struct reader rest = zip->file;
    size_t count = 0;
    while (entries && count < RECOVERED_LIMIT && reader_find(&rest, SPAN(ZIP_LOCAL_SIGNATURE)) &&
           zip_read_local(zip->context, &rest, &entries[count])) {
        reader_skip(&rest, entries[count++].packed_size);
    }
    zip->directory = (struct zip_directory){.entries = entries, .count = count};
}

bool package_open(struct package *package, struct context *context, struct reader file)
{
    *package = (struct package){.context = context};
    /* To call a document a ZIP is the way to have it unpacked. */
    if (context->host.members && strcmp(context->extension, "zip") == 0 && context_decline(context)) {
        return false;
    }
    zip_open(&package->zip, context, file);
    package->is_cut = package->zip.search != ZIP_FOUND;
    if (package->is_cut) {
        if (!reader_accept(&file, SPAN(ZIP_LOCAL_SIGNATURE)) && context_decline(context)) {
            return false;
        }
        recover_first_entries(&package->zip);
    }
    package->count = package->zip.directory.count;
    package->parts = arena_allocate(context, package->count + 1, sizeof *package->parts);
    for (size_t index = 0; package->parts && index < package->count; index++) {
        package->parts[index].entry = &package->zip.directory.entries[index];
    }
    return package->parts != NULL;
}

bool package_is_named_so(const struct package *package)
{
    const struct context *context = package->context;
    return list_has_word(context->module->extensions, span_of_string(context->extension));
}

void package_check_extension(const struct package *package, const char *expected)
{
    struct context *context = package->context;
    if (package_is_named_so(package) && !list_has_word(expected, span_of_string(context->extension))) {
        finding(context, &file_rules[FILE_EXTENSION_MISMATCH], NO_OFFSET,
                "the name ends in .%s, but the content is %s", context->extension, context->identity.format);
    }
}

struct span package_load(struct package *package, struct package_part *part)
{
    if (!part || part->is_settled || package->is_cut || context_stopped(package->context)) {
        return (struct span){0};
    }
    if (part->entry->size > PART_SIZE_LIMIT) {
        part->is_settled = true;
        package->oversized = part->entry;
        return (struct span){0};
    }
    struct span content = zip_load(&package->zip, part->entry, PART_SIZE_LIMIT);
    part->is_settled = !content.data;
    package->loaded_size += content.size;
    if (package->loaded_size > LOADED_SIZE_LIMIT) {
        limit_exceeded(package->context, part->entry->offset,
                       "the parts that give the structure have more than %s", BYTES(LOADED_SIZE_LIMIT));
    }
    return content;
}

struct span package_read_mimetype(struct package *package)
{
    struct package_part *part = package_find(package, SPAN(PACKAGE_MIMETYPE));
    if (!part || part->entry->size > MIMETYPE_LIMIT ||
        (package->is_cut && part->entry->flags & ZIP_FLAG_DESCRIPTOR)) {
        return SPAN("");
    }
    struct span type = zip_load(&package->zip, part->entry, MIMETYPE_LIMIT);
    part->is_settled = !type.data;
    return type.data ? markup_trimmed(type) : SPAN("");
}

void package_check_mimetype(struct package *package, struct span type)
{
    const struct package_part *part = package_find(package, SPAN(PACKAGE_MIMETYPE));
    const char *fault = NULL;
    if (!part) {
        fault = "is missing";
    } else if (part->entry->offset != 0) {
        fault = "is not the first";
    } else if (part->entry->method != ZIP_STORED) {
        fault = "is compressed";
    } else if (!part->is_settled && (type.size == 0 || part->entry->size != type.size)) {
        fault = "does not hold just the media type";
    }
    if (fault) {
        finding(package->context, &package_rules[PACKAGE_BAD_MIMETYPE],
                part ? part->entry->offset : NO_OFFSET, "the entry mimetype %s", fault);
    }
}

bool package_may_decode(const struct package *package)
{
    uint64_t size = 0;
    for (size_t index = 0; index < package->count; index++) {
        size += min_u64(package->parts[index].entry->size, UINT64_MAX - size);
    }
    struct allowance allowance = {.file_size = reader_size(&package->zip.file)};
    return allowance_admits(&allowance, EXPENSE_CONTENT, size);
}

/* An empty part costs nothing to check, and is a fault only if it is needed. */
static void check_xml_parts(struct package *package)
{
    bool is_deep = package->context->options->deep && package_may_decode(package);
    for (size_t index = 0; index < package->count && !context_stopped(package->context); index++) {
        struct package_part *part = &package->parts[index];
        if (part->is_xml && !part->is_settled && (part->entry->size ? is_deep : part->is_needed)) {
            package_check_xml(package, part);
        }
    }
}

static void count_parts(struct package *package)
{
    uint64_t files = 0;
    for (size_t index = 0; package->zip.by_name && index < package->count; index++) {
        const struct zip_entry *entry = package->zip.by_name[index];
        if (entry->type == FILE_TYPE_DIRECTORY) {
            continue;
        }
        files++;
        if (index > 0 && span_equals(entry->name, package->zip.by_name[index - 1]->name)) {
            finding(package->context, &package_rules[PACKAGE_DUPLICATE_PART], entry->offset,
                    "there is more than one %.*s", QUOTED(entry->name));
        }
    }
    property_unsigned(package->context, "package.parts", files);
}

void package_finish(struct package *package)
{
    if (!package->is_cut) {
        count_parts(package);
        check_xml_parts(package);
    }
    zip_check_document(&package->zip);
    /* Only now is it known that the size is no damage. */
    const struct zip_entry *entry = package->oversized;
    if (entry && package->context->status != STATUS_MALFORMED) {
        limit_exceeded(package->context, entry->offset,
                       "%.*s has %s bytes, and at most %s of such a part are read", QUOTED(entry->name),
                       GROUPED(entry->size), GROUPED(PART_SIZE_LIMIT));
    }
}
