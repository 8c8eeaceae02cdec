#include "parsers/formats/rtf/information.h"

#include "parsers/formats/rtf/tokens.h"
#include "parsers/shared/markup/prolog.h"
#include "parsers/shared/strings/strings.h"

enum information_kind {
    VALUE_TEXT,
    VALUE_TIME,
    VALUE_NUMBER
};

static const struct {
    const char *word;
    const char *property;
    enum information_kind kind;
} entries[] = {
    {"title", "metadata.title", VALUE_TEXT},          {"author", "metadata.author", VALUE_TEXT},
    {"operator", "metadata.last_author", VALUE_TEXT}, {"subject", "metadata.description", VALUE_TEXT},
    {"keywords", "metadata.keywords", VALUE_TEXT},    {"generator", "metadata.software", VALUE_TEXT},
    {"creatim", "metadata.created", VALUE_TIME},      {"revtim", "metadata.modified", VALUE_TIME},
    {"nofpages", "document.pages", VALUE_NUMBER},     {"nofwords", "document.words", VALUE_NUMBER},
};

/* A text in which bytes of the code page and units of UTF-16 alternate. */
struct mixed_text {
    struct context *context;
    unsigned code_page;
    struct buffer run; /* not yet converted */
    bool is_utf16;
    struct buffer utf8;
};

static void end_run(struct mixed_text *text)
{
    struct string_storage storage;
    unsigned code_page = text->is_utf16 ? CODE_PAGE_UTF16 : text->code_page;
    buffer_append(&text->utf8,
                  string_from_code_page(text->context, buffer_span(&text->run), code_page, &storage));
    text->run.size = 0;
}

static void add_byte(struct mixed_text *text, uint8_t byte, bool is_utf16)
{
    if (is_utf16 != text->is_utf16) {
        end_run(text);
        text->is_utf16 = is_utf16;
    }
    buffer_add_byte(&text->run, byte);
}

static bool is_in_group(struct rtf_token token)
{
    return token.kind != RTF_TOKEN_END && token.kind != RTF_TOKEN_OPEN && token.kind != RTF_TOKEN_CLOSE;
}

static void describe_text(struct mixed_text *text, const char *property, struct reader rest)
{
    int64_t substitutes = 1; /* how many characters follow each \u, for readers that lack it */
    int64_t to_skip = 0;
    for (struct rtf_token token; is_in_group(token = rtf_next_token(&rest));) {
        uint8_t character = (uint8_t)token.number;
        if (token.kind == RTF_TOKEN_CHARACTER) {
            token.text = span_of(&character, 1);
        } else if (token.kind == RTF_TOKEN_WORD) {
            substitutes = span_equals(token.text, SPAN("uc")) ? token.number : substitutes;
            if (span_equals(token.text, SPAN("u"))) {
                add_byte(text, character, true);
                add_byte(text, (uint8_t)((uint64_t)token.number >> 8), true);
                to_skip = substitutes;
            }
            continue;
        }
        for (size_t index = 0; index < token.text.size; index++) {
            if (token.text.data[index] >= ' ' && to_skip-- <= 0) {
                add_byte(text, token.text.data[index], false);
            }
        }
    }
    end_run(text);
    struct span value = markup_trimmed(buffer_span(&text->utf8));
    /* A generator's name ends in a semicolon. */
    value.size -= value.size && value.data[value.size - 1] == ';';
    property_text(text->context, property, value);
    buffer_free(&text->run);
    buffer_free(&text->utf8);
}

static void describe_time(struct context *context, const char *property, struct reader rest)
{
    static const char *const names[] = {"yr", "mo", "dy", "hr", "min", "sec"};
    int parts[COUNT_OF(names)] = {0};
    for (struct rtf_token token; is_in_group(token = rtf_next_token(&rest));) {
        for (size_t index = 0; index < COUNT_OF(names) && token.kind == RTF_TOKEN_WORD; index++) {
            if (span_equals(token.text, span_of_string(names[index]))) {
                parts[index] = (int)min_u64((uint64_t)token.number, index ? 99 : 9999);
            }
        }
    }
    if (parts[0] && parts[1] && parts[2]) {
        property_printf(context, property, "%04d-%02d-%02dT%02d:%02d:%02d", parts[0], parts[1], parts[2],
                        parts[3], parts[4], parts[5]);
    }
}

void rtf_describe(struct context *context, struct span word, int64_t number, struct reader rest,
                  unsigned code_page)
{
    size_t index = 0;
    while (index < COUNT_OF(entries) && !span_equals(word, span_of_string(entries[index].word))) {
        index++;
    }
    if (index == COUNT_OF(entries)) {
        return;
    }
    rest = reader_child(&rest, min_u64(reader_remaining(&rest), 4 * STRING_INPUT_LIMIT));
    if (entries[index].kind == VALUE_TEXT) {
        struct mixed_text text = {.context = context, .code_page = code_page};
        describe_text(&text, entries[index].property, rest);
    } else if (entries[index].kind == VALUE_TIME) {
        describe_time(context, entries[index].property, rest);
    } else {
        property_integer(context, entries[index].property, number);
    }
}
