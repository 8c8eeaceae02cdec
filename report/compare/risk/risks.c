#include "report/compare/risk/risks.h"

#include "parsers/core/module.h"
#include "report/record/record_values.h"
#include "report/store/states.h"

const struct risk_description risk_descriptions[RISK_COUNT] = {
    [RISK_ENCRYPTED] = {"encrypted", "Encrypted",
                        "Without the password or key, the content can be neither read nor checked.",
                        "Ask the depositor now for the key, or for a copy that is not encrypted.", 0},
    [RISK_UNIDENTIFIED] = {"unidentified", "Unidentified",
                           "The content matches no known format, so it is not known what will open it.",
                           "Ask the depositor which program made these files, and record the answer.", 0},
    [RISK_OUTSIDE_FILES] = {"outside-files", "Dependent on outside files",
                            "Part of what these files show or need lies in other files, or on the web.",
                            "Check that you hold those too, and collect them while they still exist.", 0},
    [RISK_ACTIVE_CONTENT] = {"active-content", "Active content",
                             "Macros and scripts may do harm when opened, and may not run in later software.",
                             "Open these files only with scripts turned off, and give readers a static copy.",
                             0},
    [RISK_UNEMBEDDED_FONTS] = {"unembedded-fonts", "Fonts not embedded",
                               "A reader that lacks a font puts in another, so text may look wrong.",
                               "Where the look or special characters matter, get a copy with its fonts.", 0},
    [RISK_RESTRICTED] = {"restricted", "Restricted",
                         "These files open without a password, but tools may refuse to copy or convert them.",
                         "Ask the rights holder for a copy without restrictions.", RISK_BIT(RISK_ENCRYPTED)},
    [RISK_MISNAMED] = {"misnamed", "Misnamed",
                       "The extension names another format, so the wrong program may be chosen.",
                       "Record the real format, and give copies for readers the right extension.", 0},
    [RISK_UNUSUAL_EXTENSION] =
        {"unusual-extension", "Unusual extension",
         "PRONOM lists other extensions for the format. Old files often have their own.",
         "Record the format, since the name does not tell it.", RISK_BIT(RISK_MISNAMED)},
};

static bool has_no_module(const struct record *record)
{
    return record->kind.module[0] == '\0';
}

/* Of a file that could not be read, nothing is known at all: that is a problem, and not a risk. */
static bool has_unknown_content(const struct record *record)
{
    return record->type == ENTRY_FILE && record->status != STATUS_ERROR && has_no_module(record) &&
           strcmp(record->kind.mime, MIME_UNKNOWN) == 0;
}

static bool is_nameless(const struct record *record)
{
    return record->kind.puid[0] == '\0' && has_unknown_content(record);
}

/* A sign shows a risk if all that it names holds. */
static const struct risk_sign {
    enum risk risk;
    const char *words;    /* of several signs in a row with the same words, only the first is told */
    const char *rule;     /* the file has a finding of it */
    const char *property; /* it is true, above zero, or a text or a list, whose items then follow the words */
    const char *values;   /* instead: the property is, or lists, one of these words */
    bool (*test)(const struct record *record);
} signs[] = {
    {RISK_ENCRYPTED, "needs a password or a key", .rule = "pdf.locked"},
    {RISK_ENCRYPTED, "needs a password or a key", .property = "pdf.encryption.needs_password"},
    {RISK_ENCRYPTED, "members are locked", .rule = "container.encrypted"},
    {RISK_ENCRYPTED, "members are locked", .property = "container.encrypted"},
    {RISK_ENCRYPTED, "the content is encrypted", .property = "document.encrypted"},
    {RISK_ENCRYPTED, "the content is encrypted", .rule = "mail.encrypted"},
    {RISK_ENCRYPTED, "the content is encrypted", .rule = "ole2.encrypted"},
    {RISK_ENCRYPTED, "the content is encrypted", .rule = "package.encrypted"},
    {RISK_ENCRYPTED, "the picture is encrypted", .rule = "dpx.encrypted"},
    {RISK_ENCRYPTED, "the picture is encrypted", .property = "heif.encrypted"},
    {RISK_ENCRYPTED, "a track is encrypted", .rule = "mxf.encrypted"},
    {RISK_ENCRYPTED, "a track is encrypted", .property = "track.N.codec_id",
     .values = "encv enca enct encs drms drmi aavd"},
    {RISK_UNIDENTIFIED, "no signature matches for certain", .test = is_nameless},
    {RISK_UNIDENTIFIED, "only its extension suggests a format", .property = "pronom.basis",
     .values = "extension", .test = has_unknown_content},
    {RISK_OUTSIDE_FILES, "refers to outside files", .property = "package.external_links"},
    {RISK_OUTSIDE_FILES, "refers to outside files", .property = "pdf.external.files"},
    {RISK_OUTSIDE_FILES, "refers to outside files", .property = "pdf.external.count"},
    {RISK_OUTSIDE_FILES, "its media lie in other files", .rule = "mp4.external-media"},
    {RISK_OUTSIDE_FILES, "needs a DTD, schema or entity that is not at hand",
     .rule = "xml.grammar-unavailable"},
    {RISK_OUTSIDE_FILES, "names a style sheet", .property = "xml.instructions", .values = "xml-stylesheet"},
    {RISK_OUTSIDE_FILES, "shows other pages in frames", .property = "html.frames"},
    {RISK_ACTIVE_CONTENT, "macros", .property = "document.macros"},
    {RISK_ACTIVE_CONTENT, "JavaScript", .property = "pdf.javascript"},
    {RISK_ACTIVE_CONTENT, "a launch action", .property = "pdf.external.kinds", .values = "Launch"},
    {RISK_ACTIVE_CONTENT, "rich media, such as Flash", .property = "pdf.multimedia", .values = "RichMedia"},
    {RISK_ACTIVE_CONTENT, "scripts", .property = "html.scripts"},
    {RISK_ACTIVE_CONTENT, "scripts", .property = "epub.scripted"},
    {RISK_UNEMBEDDED_FONTS, "lacks fonts", .property = "pdf.fonts.not_embedded"},
    {RISK_UNEMBEDDED_FONTS, "lacks fonts", .property = "pdf.fonts.all_embedded", .values = "false"},
    {RISK_RESTRICTED, "encrypted, but opens without a password", .property = "pdf.encryption.needs_password",
     .values = "false"},
    {RISK_RESTRICTED, "forbids", .property = "pdf.encryption.forbidden"},
    {RISK_MISNAMED, "the extension is that of another format", .rule = "file.extension-mismatch"},
    {RISK_UNUSUAL_EXTENSION, "PRONOM lists other extensions for", .property = "pronom.extension_mismatches",
     .test = has_no_module},
};

/* A sign's property, as one file has it. */
struct sign_values {
    struct stored_value of[COUNT_OF(signs)];
};

/* An N in the pattern stands for a number. */
static bool is_named(struct span name, const char *pattern)
{
    size_t place = 0;
    for (; *pattern; pattern++) {
        if (*pattern == 'N') {
            while (place < name.size && name.data[place] >= '0' && name.data[place] <= '9') {
                place++;
            }
        } else if (place == name.size || name.data[place++] != (uint8_t)*pattern) {
            return false;
        }
    }
    return place == name.size;
}

static bool value_shows(struct stored_value value, const struct risk_sign *sign)
{
    if (!sign->values) {
        enum stored_type type = value_type(value);
        struct value_cursor items = value_items(value);
        return value_boolean(value) || value_integer(value) > 0 ||
               ((type == STORED_TEXT || type == STORED_LIST) && value_next_item(&items, &value));
    }
    struct buffer text = {0};
    bool is_shown = false;
    for (struct value_cursor items = value_items(value); !is_shown && value_next_item(&items, &value);) {
        is_shown = list_has_word(sign->values, span_of_string(value_string(&text, value)));
    }
    buffer_free(&text);
    return is_shown;
}

/* Goes through the properties once, and keeps those that show a risk. Names share their first letters, so
 * their last ones tell them apart soonest. */
static void find_values(struct sign_values *values, const struct record *record)
{
    *values = (struct sign_values){0};
    uint8_t endings[COUNT_OF(signs)];
    for (size_t index = 0; index < COUNT_OF(signs); index++) {
        const char *property = signs[index].property;
        endings[index] = property ? (uint8_t)property[strlen(property) - 1] : 0;
    }
    struct value_cursor properties = value_members(record_properties(record));
    struct span name;
    for (struct stored_value value; value_next_member(&properties, &name, &value);) {
        uint8_t ending = name.size ? name.data[name.size - 1] : 0;
        for (size_t index = 0; ending && index < COUNT_OF(signs); index++) {
            if (endings[index] == ending && is_named(name, signs[index].property) &&
                value_shows(value, &signs[index])) {
                values->of[index] = value;
            }
        }
    }
}

static bool has_finding(const struct record *record, const char *rule)
{
    for (size_t index = 0; index < record->finding_count; index++) {
        if (strcmp(record->findings[index].rule->id, rule) == 0) {
            return true;
        }
    }
    return false;
}

static bool sign_holds(const struct risk_sign *sign, const struct record *record, struct stored_value value)
{
    return (!sign->property || value.json.size) && (!sign->rule || has_finding(record, sign->rule)) &&
           (!sign->test || sign->test(record));
}

unsigned record_risks(const struct record *record)
{
    struct sign_values values;
    find_values(&values, record);
    unsigned found = 0;
    for (size_t index = 0; index < COUNT_OF(signs); index++) {
        if (sign_holds(&signs[index], record, values.of[index])) {
            found |= RISK_BIT(signs[index].risk);
        }
    }
    for (enum risk risk = 0; risk < RISK_COUNT; risk++) {
        if (found & risk_descriptions[risk].yields_to) {
            found &= ~RISK_BIT(risk);
        }
    }
    return found;
}

struct span risk_evidence(struct buffer *text, const struct record *record, enum risk risk)
{
    struct sign_values values;
    find_values(&values, record);
    text->size = 0;
    const char *told = "";
    for (size_t index = 0; index < COUNT_OF(signs); index++) {
        const struct risk_sign *sign = &signs[index];
        struct stored_value value = values.of[index];
        if (sign->risk != risk || strcmp(told, sign->words) == 0 || !sign_holds(sign, record, value)) {
            continue;
        }
        told = sign->words;
        buffer_printf(text, "%s%s", text->size ? "; " : "", told);
        if (!sign->values && (value_type(value) == STORED_TEXT || value_type(value) == STORED_LIST)) {
            buffer_add_string(text, ": ");
            value_add_text(text, value);
        }
    }
    return buffer_span(text);
}

struct risk_totals risks_count(struct database *database, int64_t scan, const struct filter *filter,
                               void (*note)(void *self, enum risk risk, int64_t state), void *self)
{
    struct risk_totals totals = {0};
    struct loader loader;
    loader_init(&loader, database);
    struct query states = states_with_outcomes(database, scan, filter);
    for (int64_t state = 0; states_next_outcome(&states, &loader, &state);) {
        unsigned found = record_risks(&loader.record);
        totals.files_at_risk += found != 0;
        for (enum risk risk = 0; risk < RISK_COUNT; risk++) {
            if (found & RISK_BIT(risk)) {
                totals.files[risk]++;
                totals.bytes[risk] += loader.record.size;
                note(self, risk, state);
            }
        }
    }
    loader_free(&loader);
    return totals;
}

bool risk_sign_at(size_t index, const char **property, const char **rule)
{
    if (index >= COUNT_OF(signs)) {
        return false;
    }
    *property = signs[index].property;
    *rule = signs[index].rule;
    return true;
}
