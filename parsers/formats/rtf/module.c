/* Rich Text Format: its groups, its binary data, and which version's words it uses. */
#include "parsers/core/module.h"

#include "parsers/formats/rtf/information.h"
#include "parsers/formats/rtf/rules.h"
#include "parsers/formats/rtf/tokens.h"
#include "parsers/shared/markup/zeros.h"
#include "parsers/shared/strings/strings.h"

#define SIGNATURE SPAN("{\\rtf")
#define CODE_PAGE_MACINTOSH 10000
#define CODE_PAGE_PC 437
#define CODE_PAGE_PC_WESTERN 850
#define END_OF_TEXT_FILE 0x1A

/* No more than this many words are looked up for properties, so that a file of them takes linear time. */
#define INFORMATION_LIMIT 256

/* Every file says \rtf1. Like PRONOM, we tell versions apart by the words that they brought. */
enum rtf_version {
    VERSION_1_0,
    VERSION_1_5,
    VERSION_1_7,
    VERSION_1_8,
    VERSION_1_9
};

static const struct {
    const char *name;
    const char *puid;
} versions[] = {
    {"1.0-1.4", "fmt/45"}, {"1.5-1.6", "fmt/50"}, {"1.7", "fmt/52"}, {"1.8", "fmt/53"}, {"1.9", "fmt/355"},
};

struct rtf_document {
    struct context *context;
    struct reader *file;
    uint64_t depth;
    bool is_in_information;
    unsigned described;
    unsigned code_page;
    enum rtf_version version;
    uint64_t pictures;
    uint64_t objects;
    struct zeroed_sectors zeros;
    uint64_t group_start; /* of the open group that lies just inside the document's */
    char group_name[40];
};

/* How far in the signature may stand: some programs write a byte-order mark or an empty line first. */
static size_t signature_position(struct span head)
{
    size_t position = span_starts_with(head, UTF8_MARK) ? UTF8_MARK.size : 0;
    while (position < head.size && markup_is_space(head.data[position])) {
        position++;
    }
    return position;
}

static enum bid probe(const struct sample *sample)
{
    return span_starts_with(span_from(sample->head, signature_position(sample->head)), SIGNATURE)
               ? BID_CERTAIN
               : BID_NONE;
}

static void raise_version(struct rtf_document *document, enum rtf_version version)
{
    document->version = version > document->version ? version : document->version;
}

static void skip_binary(struct rtf_document *document, const struct rtf_token *word)
{
    if (word->number > 0 && !reader_skip(document->file, (uint64_t)word->number)) {
        finding(document->context, &rtf_rules[RTF_CUT_SHORT], word->offset,
                "%s bytes of binary data start at byte %s, and pass the end of the file",
                GROUPED((uint64_t)word->number), GROUPED(document->file->offset));
    }
}

static void describe_word(struct rtf_document *document, const struct rtf_token *word)
{
    if (document->described++ < INFORMATION_LIMIT) {
        rtf_describe(document->context, word->text, word->number, *document->file, document->code_page);
    }
}

/* A word of the document's own group, or of one just inside it. */
static void read_outer_word(struct rtf_document *document, const struct rtf_token *word)
{
    struct span name = word->text;
    if (document->depth == 2 && !document->group_name[0]) {
        markup_copy(document->group_name, sizeof document->group_name, name);
    }
    if (span_equals(name, SPAN("info"))) {
        document->is_in_information = document->depth == 2;
    } else if (span_equals(name, SPAN("ansicpg"))) {
        document->code_page = (uint16_t)word->number;
        property_unsigned(document->context, "rtf.code_page", document->code_page);
        raise_version(document, VERSION_1_5);
    } else if (span_equals(name, SPAN("mac"))) {
        document->code_page = CODE_PAGE_MACINTOSH;
    } else if (span_equals(name, SPAN("pc")) || span_equals(name, SPAN("pca"))) {
        document->code_page = name.size == 2 ? CODE_PAGE_PC : CODE_PAGE_PC_WESTERN;
    } else if (span_equals(name, SPAN("stshfdbch"))) {
        raise_version(document, VERSION_1_7);
    } else if (span_equals(name, SPAN("lsdstimax"))) {
        raise_version(document, VERSION_1_8);
    } else if (span_equals(name, SPAN("colorschememapping")) || span_equals(name, SPAN("datastore")) ||
               span_equals(name, SPAN("defchp"))) {
        raise_version(document, VERSION_1_9);
    } else if (span_equals(name, SPAN("generator"))) {
        describe_word(document, word);
    }
}

static void read_word(struct rtf_document *document, const struct rtf_token *word)
{
    document->pictures += span_equals(word->text, SPAN("pict"));
    document->objects += span_equals(word->text, SPAN("object"));
    if (span_equals(word->text, SPAN("bin"))) {
        skip_binary(document, word);
    } else if (document->is_in_information) {
        describe_word(document, word);
    } else if (document->depth <= 2) {
        read_outer_word(document, word);
    }
}

static void open_group(struct rtf_document *document, uint64_t offset)
{
    if (++document->depth == 2) {
        document->group_start = offset;
        document->group_name[0] = '\0';
    }
}

static void close_group(struct rtf_document *document)
{
    if (document->depth-- == 2) {
        document->is_in_information = false;
        OUTLINE(document->context, document->group_start, document->file->offset - document->group_start,
                "group %s", document->group_name);
    }
}

static void read_groups(struct rtf_document *document)
{
    struct rtf_token token;
    do {
        token = rtf_next_token(document->file);
        if (token.kind == RTF_TOKEN_WORD) {
            read_word(document, &token);
        } else if (token.kind == RTF_TOKEN_TEXT) {
            zeroed_sectors_add(&document->zeros, token.text, token.offset);
        } else if (token.kind == RTF_TOKEN_OPEN) {
            open_group(document, token.offset);
        } else if (token.kind == RTF_TOKEN_CLOSE) {
            close_group(document);
        } else if (token.kind == RTF_TOKEN_BAD_ESCAPE) {
            finding(document->context, &rtf_rules[RTF_BAD_ESCAPE], token.offset,
                    "the escape at byte %s lacks its digits", GROUPED(token.offset));
        }
    } while (token.kind != RTF_TOKEN_END && document->depth);
}

static void check_rest(struct rtf_document *document)
{
    struct reader *file = document->file;
    uint64_t end = file->offset;
    bool has_data = false;
    for (struct span bytes; !has_data && (bytes = reader_next(file)).size;) {
        for (size_t index = 0; index < bytes.size && !has_data; index++) {
            uint8_t byte = bytes.data[index];
            has_data = byte != 0 && byte != END_OF_TEXT_FILE && !markup_is_space(byte);
        }
    }
    if (has_data) {
        finding(document->context, &rtf_rules[RTF_DATA_AFTER_END], end,
                "the document ends at byte %s, and %s bytes follow", GROUPED(end), GROUPED(file->end - end));
    }
}

static void validate(struct context *context, struct reader *file)
{
    reader_skip(file, signature_position(reader_peek(file, PROBE_HEAD_SIZE)));
    if (!span_equals(reader_peek(file, SIGNATURE.size), SIGNATURE)) {
        finding(context, &rtf_rules[RTF_NO_HEADER], 0, "the file does not start with {\\rtf");
        return;
    }
    struct rtf_document document = {.context = context, .file = file, .code_page = CODE_PAGE_WESTERN};
    read_groups(&document);
    if (document.depth == 0) {
        check_rest(&document);
    } else if (!file->failed) {
        finding(context, &rtf_rules[RTF_CUT_SHORT], file->end, "the file ends with groups left open (%s)",
                GROUPED(document.depth));
    }
    zeroed_sectors_report(&document.zeros, context, &rtf_rules[RTF_ZERO_RUN]);
    identity_version(context, "%s", versions[document.version].name);
    identity_puid(context, versions[document.version].puid);
    property_unsigned(context, "rtf.pictures", document.pictures);
    property_unsigned(context, "rtf.objects", document.objects);
}

const struct module rtf_module = {
    .name = "rtf",
    .version = "1",
    .format = "RTF",
    .summary = "Every group, control word and run of binary data; cuts and zeroed sectors.",
    .mime_types = "text/rtf",
    .extensions = "rtf",
    .implied_by = "rtf",
    .signatures = "{\\rtf",
    .specifications = "Rich Text Format Specification 1.9.1",
    .rules = &rtf_rule_table,
    .probe = probe,
    .validate = validate,
};
