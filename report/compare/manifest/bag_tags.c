/* The lines of a bag's tag files. Sections are those of RFC 8493. */
#include "io/base/unicode.h"
#include "report/compare/manifest/bag.h"
#include "report/compare/manifest/fields.h"
#include "report/compare/manifest/readers.h"

#define VERSION_LABEL "BagIt-Version"
#define ENCODING_LABEL "Tag-File-Character-Encoding"
#define OXUM_LABEL "Payload-Oxum"

static bool is_pair_of_numbers(struct span text, uint64_t *first, uint64_t *second)
{
    return field_number(field_split(&text, '.'), first) && field_number(text, second);
}

/* 2.1.1. Gives the value of the declaration's next line; `*is_exact` tells whether its spacing is right. */
static bool next_declared(struct bag *bag, struct lines *lines, const char *label, struct span *value,
                          bool *is_exact)
{
    uint64_t number = lines->number + 1;
    struct span line = SPAN("");
    lines_next(lines, &line);
    struct span rest = line;
    struct span written = field_split(&rest, ':');
    *value = field_trim(rest);
    *is_exact =
        span_equals(written, span_of_string(label)) && rest.size == value->size + 1 && rest.data[0] == ' ';
    if (!span_equals_any_case(field_trim(written), span_of_string(label))) {
        BAG_ERROR(bag, number, "expected '%s: ...', not '%.*s' (RFC 8493, 2.1.1)", label, QUOTED(line));
        return false;
    }
    return true;
}

static void take_version(struct bag *bag, struct span version)
{
    uint64_t major = 0;
    uint64_t minor = 0;
    if (!is_pair_of_numbers(version, &major, &minor)) {
        BAG_ERROR(bag, 1, "the version is '%.*s', not two numbers such as 1.0 (RFC 8493, 2.1.1)",
                  QUOTED(version));
        return;
    }
    bag->is_draft = major == 0;
    if (major > 1 || (major == 1 && minor > 0)) {
        BAG_WARNING(bag, 1, "version %.*s is not known, so the bag was checked as 1.0", QUOTED(version));
    }
}

static void take_encoding(struct bag *bag, struct span name)
{
    snprintf(bag->encoding, sizeof bag->encoding, "%.*s", QUOTED(name));
    if (!encoding_is_known(bag->encoding)) {
        BAG_ERROR(bag, 2, "'%.*s' is no character set that this system knows", QUOTED(name));
        bag->encoding[0] = '\0';
    }
}

void bag_read_declaration(struct bag *bag, struct lines *lines)
{
    static const struct {
        const char *label;
        void (*take)(struct bag *bag, struct span value);
    } declared[] = {{VERSION_LABEL, take_version}, {ENCODING_LABEL, take_encoding}};
    if (lines->has_mark || lines->encoding) {
        BAG_ERROR(bag, 1, "the declaration must be UTF-8 with no byte-order mark (RFC 8493, 2.1.1)");
    }
    for (size_t index = 0; index < COUNT_OF(declared); index++) {
        struct span value;
        bool is_exact = false;
        if (!next_declared(bag, lines, declared[index].label, &value, &is_exact)) {
            continue;
        }
        declared[index].take(bag, value);
        if (!is_exact) {
            BAG_ERROR_UNLESS_DRAFT(bag, lines->number,
                                   "the line must be exactly '%s: %.*s' (RFC 8493, 2.1.1)",
                                   declared[index].label, QUOTED(value));
        }
    }
    for (struct span line; lines_next(lines, &line);) {
        if (field_trim(line).size) {
            BAG_ERROR(bag, lines->number, "the declaration must have exactly two lines (RFC 8493, 2.1.1)");
        }
    }
}

static void take_oxum(struct bag *bag, struct span value, uint64_t number)
{
    if (bag->has_oxum) {
        BAG_ERROR_UNLESS_DRAFT(bag, number, OXUM_LABEL " must not be repeated (RFC 8493, 2.2.2)");
        return;
    }
    bag->has_oxum = is_pair_of_numbers(value, &bag->oxum_bytes, &bag->oxum_files);
    if (!bag->has_oxum) {
        BAG_ERROR(bag, number, OXUM_LABEL " is '%.*s', not BYTES.FILES (RFC 8493, 2.2.2)", QUOTED(value));
    }
}

static bool is_date(struct span text)
{
    uint64_t year = 0;
    uint64_t month = 0;
    uint64_t day = 0;
    return text.size == strlen("YYYY-MM-DD") && text.data[strlen("YYYY")] == '-' &&
           field_number(field_split(&text, '-'), &year) && field_number(field_split(&text, '-'), &month) &&
           text.size == strlen("DD") && field_number(text, &day) && month >= 1 && month <= 12 && day >= 1 &&
           day <= 31;
}

/* 2.2.2. `*seen` has a bit for each label that should come only once. */
static void check_element(struct bag *bag, struct span label, struct span value, uint64_t number,
                          unsigned *seen)
{
    static const char *const single[] = {"Bagging-Date", "Bag-Size", "Bag-Group-Identifier", "Bag-Count"};
    if (field_trim(label).size < label.size) {
        BAG_ERROR(bag, number, "the label '%.*s' has white space at an end (RFC 8493, 2.2.2)", QUOTED(label));
    }
    if (value.size && !is_blank(value.data[0])) {
        BAG_ERROR(bag, number, "a space or tab must follow the colon after '%.*s' (RFC 8493, 2.2.2)",
                  QUOTED(label));
    }
    for (size_t index = 0; index < COUNT_OF(single); index++) {
        if (span_equals_any_case(label, span_of_string(single[index]))) {
            if (*seen & 1U << index) {
                BAG_WARNING(bag, number, "%s should not be repeated (RFC 8493, 2.2.2)", single[index]);
            }
            *seen |= 1U << index;
        }
    }
    if (span_equals_any_case(label, SPAN("Bagging-Date")) && !is_date(field_trim(value))) {
        BAG_WARNING(bag, number, "Bagging-Date is '%.*s', not YYYY-MM-DD (RFC 8493, 2.2.2)",
                    QUOTED(field_trim(value)));
    }
}

void bag_read_metadata(struct bag *bag, struct lines *lines)
{
    bool has_element = false;
    unsigned seen = 0;
    for (struct span line; lines_next(lines, &line);) {
        /* Text in another character set has been converted by now. */
        if (!utf8_is_valid(line)) {
            BAG_ERROR_UNLESS_DRAFT(bag, lines->number,
                                   "the line is not UTF-8, as the bag declares (RFC 8493, 2.3)");
        }
        if (field_trim(line).size == 0 || (has_element && is_blank(line.data[0]))) {
            continue;
        }
        struct span value = line;
        struct span label = field_split(&value, ':');
        if (label.size == line.size || field_trim(label).size == 0) {
            BAG_ERROR(bag, lines->number, "expected 'Label: value', not '%.*s' (RFC 8493, 2.2.2)",
                      QUOTED(line));
            continue;
        }
        has_element = true;
        if (!bag->is_draft) {
            check_element(bag, label, value, lines->number, &seen);
        }
        if (span_equals_any_case(field_trim(label), SPAN(OXUM_LABEL))) {
            take_oxum(bag, field_trim(value), lines->number);
        }
    }
}

/* 2.1.3. The drafts have no escapes, but their writers use those for line ends. */
static void take_path(const struct bag *bag, struct listing *listing, struct span written,
                      struct buffer *decoded)
{
    decoded->size = 0;
    field_percent_decode(decoded, written, bag->is_draft ? "\r\n" : "\r\n%");
    listing->path = buffer_span(decoded);
    listing->literal = bag->is_draft ? written : SPAN("");
}

static void warn_once(struct bag *bag, bool *has_warned, uint64_t number, const char *habit)
{
    if (!*has_warned) {
        BAG_WARNING(bag, number, "%s, which not every BagIt reader accepts", habit);
    }
    *has_warned = true;
}

void bag_read_manifest(struct bag *bag, struct lines *lines, enum digest_kind kind)
{
    struct buffer decoded = {0};
    bool has_star = false;
    bool has_dot = false;
    for (struct span line; lines_next(lines, &line);) {
        if (field_trim(line).size == 0) {
            continue;
        }
        struct span path = line;
        struct span digest = field_split_word(&path);
        if (digest.size == 0 || path.size == 0) {
            MANIFEST_BAD_LINE(bag->manifest, lines->number, "expected a digest and a path, not '%.*s'",
                              QUOTED(line));
            continue;
        }
        if (path.data[0] == '*' && path.size + digest.size + 1 == line.size) {
            warn_once(bag, &has_star, lines->number, "paths have md5sum's '*' in front");
            path = span_from(path, 1);
        }
        if (span_starts_with(path, SPAN("./"))) {
            warn_once(bag, &has_dot, lines->number, "paths start with './'");
        }
        struct listing listing = {.line = lines->number};
        take_path(bag, &listing, path, &decoded);
        listing_take_digest(bag->manifest, &listing, kind, digest);
        manifest_add(bag->manifest, &listing);
    }
    buffer_free(&decoded);
}

/* 2.2.3. The length is not compared, as the specification warns that it may be wrong. */
void bag_read_fetch_file(struct bag *bag, struct lines *lines)
{
    struct buffer decoded = {0};
    for (struct span line; lines_next(lines, &line);) {
        struct span path = line;
        struct span url = field_split_word(&path);
        struct span length = field_split_word(&path);
        uint64_t bytes = 0;
        if (span_find(url, SPAN(":")) < url.size && path.size &&
            (span_equals(length, SPAN("-")) || field_number(length, &bytes))) {
            struct listing listing = {.line = lines->number};
            take_path(bag, &listing, path, &decoded);
            manifest_add(bag->manifest, &listing);
        } else if (field_trim(line).size) {
            MANIFEST_BAD_LINE(bag->manifest, lines->number, "expected a URL, a length and a path, not '%.*s'",
                              QUOTED(line));
        }
    }
    buffer_free(&decoded);
}
