#include "parsers/formats/pdf/content.h"

#include "parsers/formats/pdf/checks.h"
#include "parsers/formats/pdf/inline_images.h"
#include "parsers/formats/pdf/operators.h"

#include <stdarg.h>
#include <stdio.h>

/* A stream up to this size is read again for each page that shares it, as their resources may differ. */
#define REREAD_SIZE 512

#define OPERANDS_KEPT 8
#define NAME_SHOWN 64

/* What a page's streams hand on to each other. */
struct state {
    struct pdf_node resources; /* null if a drawing inherits them from wherever it is used */
    bool may_have_font;
    bool is_in_text;
    bool is_abandoned; /* after a fault of syntax, what follows means nothing */
    uint64_t reports;
    int64_t saves;
    int64_t saves_at_font; /* when it was first selected: a Q below that takes it away again */
    int64_t marks;
    int64_t compatibility;
    uint64_t depth;       /* within an operand */
    uint64_t open_arrays; /* a bit for each level, the innermost lowest: set for an array */
    uint64_t operand_count;
    uint64_t number_count;
    char operands[OPERANDS_KEPT];
    char last_operand;
    uint32_t name; /* the last name operand */
    size_t name_size;
    char name_text[NAME_SHOWN];
};

struct pdf_content {
    struct pdf_document *document;
    struct pdf_node stream;
    bool is_on_trial;
    uint64_t images_checked; /* up to this position, as a stream may be read again */
    struct pdf_nodes forms;  /* that were drawn, but are not yet checked */
    struct pdf_tokens tokens;
    struct state state;
    struct pdf_operator_index operators;
};

/* Corrupt data decodes to nonsense, so the first fault only casts doubt on a stream; see run_stream(). */
__attribute__((format(printf, 3, 4), cold)) static void report(struct pdf_content *content,
                                                               enum pdf_rule rule, const char *format, ...)
{
    if (content->is_on_trial) {
        content->state.is_abandoned = true;
        return;
    }
    if (++content->state.reports > PDF_CONTENT_REPORT_LIMIT) {
        if (pdf_rules[rule].effect == EFFECT_WARNING) {
            return;
        }
        content->state.is_abandoned = true;
    }
    char text[MESSAGE_LIMIT];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    pdf_report(content->document, content->stream, rule, "at byte %s of its content, %s",
               GROUPED(content->tokens.passed + content->tokens.lexer.position), text);
}

struct pdf_content *pdf_content_create(struct pdf_document *document)
{
    struct pdf_content *content = arena_allocate(document->context, 1, sizeof *content);
    if (content) {
        content->document = document;
        pdf_index_operators(&content->operators);
    }
    return content;
}

static void abandon(struct pdf_content *content, const char *fault)
{
    report(content, PDF_CONTENT_SYNTAX, "%s", fault);
    content->state.is_abandoned = true;
}

static inline void add_operand(struct state *state, char kind)
{
    if (state->depth == 0) {
        state->operands[state->operand_count++ % OPERANDS_KEPT] = kind;
        state->number_count += kind == OPERAND_NUMBER;
        state->last_operand = kind;
    }
}

static void add_name(struct pdf_content *content, const struct pdf_token *token)
{
    struct state *state = &content->state;
    if (state->depth == 0) {
        uint8_t room[PDF_NAME_KEPT];
        struct span name = pdf_token_name(&content->tokens.lexer, token, room);
        state->name = pdf_name_find(&content->document->names, name);
        state->name_size = min_u64(name.size, NAME_SHOWN);
        memcpy(state->name_text, name.data, state->name_size);
    }
    add_operand(state, OPERAND_NAME);
}

static void open_operand(struct state *state, bool is_array)
{
    add_operand(state, is_array ? OPERAND_ARRAY : OPERAND_DICTIONARY);
    state->depth++;
    state->open_arrays = state->open_arrays << 1 | is_array;
}

static void close_operand(struct pdf_content *content, bool is_array)
{
    struct state *state = &content->state;
    if (state->depth == 0 || (state->open_arrays & 1) != is_array) {
        abandon(content, is_array ? "a ] closes no array" : "a >> closes no dictionary");
        return;
    }
    state->depth--;
    state->open_arrays >>= 1;
}

static inline bool has_its_operands(const struct state *state, const struct pdf_operator *known)
{
    if (known->role == ROLE_COLOR) {
        bool names_pattern = known->category != NAME_NONE && state->last_operand == OPERAND_NAME;
        return state->operand_count > 0 && state->number_count + names_pattern == state->operand_count;
    }
    if (known->category == NAME_Properties && state->last_operand == OPERAND_DICTIONARY) {
        return state->operand_count == 2 && state->operands[0] == OPERAND_NAME;
    }
    return state->operand_count < OPERANDS_KEPT &&
           memcmp(state->operands, known->operands, OPERANDS_KEPT) == 0;
}

static bool is_device_space(uint32_t name)
{
    return name == NAME_DeviceGray || name == NAME_DeviceRGB || name == NAME_DeviceCMYK ||
           name == NAME_Pattern;
}

/* A form that nothing draws has no bearing on any page. */
static void queue_form(struct pdf_content *content, struct pdf_node form)
{
    if (pdf_is(form, IS_STREAM) && form.owner->marks & MARK_FORM && pdf_first_visit(form, MARK_DRAWN)) {
        pdf_nodes_add(content->document, &content->forms, form);
    }
}

static void select_font(struct state *state)
{
    if (!state->may_have_font) {
        state->may_have_font = true;
        state->saves_at_font = state->saves;
    }
}

/* Table 58: a graphics state may select a font too. */
static bool may_select_font(const struct pdf_content *content, const struct pdf_operator *known)
{
    if (known->category != NAME_ExtGState) {
        return known->category == NAME_Font;
    }
    const struct pdf_document *document = content->document;
    struct pdf_node parameters =
        pdf_get(document, pdf_get(document, content->state.resources, NAME_ExtGState), content->state.name);
    return !pdf_is(parameters, IS_DICTIONARY) || !pdf_is(pdf_get(document, parameters, NAME_Font), IS_NULL);
}

static void check_resource(struct pdf_content *content, const struct pdf_operator *known)
{
    struct pdf_document *document = content->document;
    struct state *state = &content->state;
    if (!pdf_is(state->resources, IS_DICTIONARY) ||
        (known->category == NAME_ColorSpace && is_device_space(state->name))) {
        return;
    }
    struct pdf_node list = pdf_get(document, state->resources, known->category);
    struct pdf_node resource = pdf_get(document, list, state->name);
    if (pdf_is(resource, IS_NULL) && !pdf_is(list, IS_UNREADABLE)) {
        report(content, known->category == NAME_Properties ? PDF_LOOSE_CONTENT : PDF_MISSING_RESOURCE,
               "%s names /%.*s, which is not among the /%.*s resources", known->name, (int)state->name_size,
               state->name_text, NAME_TEXT(document, known->category));
    } else if (known->category == NAME_XObject) {
        queue_form(content, resource);
    } else if (known->category == NAME_Font && pdf_font_lacks_metrics(document, resource)) {
        report(content, PDF_FONT_WITHOUT_METRICS,
               "Tf selects %.*s, which is not a standard font and has no metrics",
               NAME_TEXT(document, pdf_get_name(document, resource, NAME_BaseFont)));
    }
}

static void close_level(struct pdf_content *content, int64_t *level, const char *fault)
{
    if (*level > 0) {
        --*level;
    } else {
        report(content, PDF_LOOSE_CONTENT, "%s", fault);
    }
}

/* 9.4.1: text objects do not nest, and text is placed and shown only within one. */
static void play_text_role(struct pdf_content *content, const struct pdf_operator *known)
{
    struct state *state = &content->state;
    if (state->is_in_text == (known->role == ROLE_BEGIN_TEXT)) {
        report(content, PDF_TEXT_OBJECT, "%s stands %s a text object", known->name,
               state->is_in_text ? "inside" : "outside");
    }
    if (known->role == ROLE_BEGIN_TEXT || known->role == ROLE_END_TEXT) {
        state->is_in_text = known->role == ROLE_BEGIN_TEXT;
    } else if (known->role == ROLE_SHOW_TEXT && !state->may_have_font) {
        report(content, PDF_TEXT_OBJECT, "%s shows text before any font is selected", known->name);
        state->may_have_font = true;
        state->saves_at_font = 0;
    }
}

static inline void play_role(struct pdf_content *content, const struct pdf_operator *known)
{
    struct state *state = &content->state;
    const char *fault = NULL;
    switch (known->role) {
    case ROLE_PLAIN:
    case ROLE_COLOR:
        break;
    case ROLE_SAVE:
        state->saves++;
        break;
    case ROLE_RESTORE:
        close_level(content, &state->saves, "Q has no q before it");
        state->may_have_font &= state->saves >= state->saves_at_font;
        break;
    case ROLE_BEGIN_MARK:
        state->marks++;
        break;
    case ROLE_END_MARK:
        close_level(content, &state->marks, "EMC has no BMC or BDC before it");
        break;
    case ROLE_BEGIN_COMPATIBILITY:
        state->compatibility++;
        break;
    case ROLE_END_COMPATIBILITY:
        close_level(content, &state->compatibility, "EX has no BX before it");
        break;
    case ROLE_INLINE_IMAGE:
        fault = pdf_read_inline_image(&content->tokens, state->resources, &content->images_checked);
        if (fault) {
            abandon(content, fault);
        }
        break;
    default:
        play_text_role(content, known);
    }
}

__attribute__((cold)) static void report_operands(struct pdf_content *content,
                                                  const struct pdf_operator *known)
{
    size_t expected = strlen(known->operands);
    if (known->role == ROLE_COLOR || expected == content->state.operand_count) {
        report(content, PDF_BAD_OPERANDS, "%s has operands of the wrong types", known->name);
    } else {
        const struct state *state = &content->state;
        bool has_numbers_to_spare = state->operand_count > expected &&
                                    state->number_count == state->operand_count &&
                                    strspn(known->operands, "n") == expected;
        report(content, has_numbers_to_spare ? PDF_LOOSE_CONTENT : PDF_BAD_OPERANDS,
               "the operands of %s number %s; expected %zu", known->name, GROUPED(state->operand_count),
               expected);
    }
}

static inline void run_keyword(struct pdf_content *content, const struct pdf_token *token)
{
    struct state *state = &content->state;
    const struct pdf_operator *known = pdf_find_operator(&content->operators, token->text);
    if (!known && (pdf_token_is(token, SPAN("true")) || pdf_token_is(token, SPAN("false")) ||
                   pdf_token_is(token, SPAN("null")))) {
        add_operand(state, OPERAND_OTHER);
        return;
    }
    if (state->depth) {
        abandon(content, "a word stands inside an array or a dictionary");
        return;
    }
    if (known) {
        if (!has_its_operands(state, known)) {
            report_operands(content, known);
        } else if (known->category != NAME_NONE &&
                   (state->last_operand == OPERAND_NAME || known->category == NAME_Font)) {
            check_resource(content, known);
        }
        if (!state->may_have_font && may_select_font(content, known)) {
            select_font(state);
        }
        play_role(content, known);
    } else if (state->compatibility == 0) {
        report(content, PDF_UNKNOWN_OPERATOR, "\"%.*s\" is not an operator",
               SPAN_TEXT(span_first(token->text, 16)));
    }
    state->operand_count = 0;
    state->number_count = 0;
    memset(state->operands, 0, sizeof state->operands);
}

static void run_tokens(struct pdf_content *content)
{
    struct state *state = &content->state;
    while (!state->is_abandoned) {
        struct pdf_token token;
        pdf_tokens_next(&content->tokens, &token);
        switch (token.kind) {
        case TOKEN_INTEGER:
        case TOKEN_REAL:
            add_operand(state, OPERAND_NUMBER);
            break;
        case TOKEN_KEYWORD:
            run_keyword(content, &token);
            break;
        case TOKEN_STRING:
        case TOKEN_HEX_STRING:
            add_operand(state, OPERAND_STRING);
            break;
        case TOKEN_NAME:
            add_name(content, &token);
            break;
        case TOKEN_ARRAY_OPEN:
        case TOKEN_DICTIONARY_OPEN:
            open_operand(state, token.kind == TOKEN_ARRAY_OPEN);
            break;
        case TOKEN_ARRAY_CLOSE:
        case TOKEN_DICTIONARY_CLOSE:
            close_operand(content, token.kind == TOKEN_ARRAY_CLOSE);
            break;
        case TOKEN_FAULT:
            abandon(content, content->tokens.lexer.fault);
            break;
        case TOKEN_END:
            return;
        }
    }
}

static bool is_at_rest(const struct state *state)
{
    return !state->is_in_text && state->operand_count == 0;
}

/* Returns whether the data decodes. */
static bool read_stream(struct pdf_content *content, bool is_on_trial)
{
    content->is_on_trial = is_on_trial;
    pdf_tokens_open(&content->tokens, content->document, content->stream);
    if (content->tokens.decoder.codec != NAME_NONE) {
        abandon(content, "the data is that of an image");
    }
    run_tokens(content);
    content->is_on_trial = false;
    return pdf_decoder_close(&content->tokens.decoder);
}

/* A long stream that many pages share is read once, unless it opens what another closes. */
static void run_stream(struct pdf_content *content, struct pdf_node stream)
{
    struct state *state = &content->state;
    if (!pdf_has_data(content->document, stream) || context_stopped(content->document->context)) {
        state->is_abandoned = true;
        return;
    }
    if (stream.owner->marks & MARK_SELF_CONTAINED && is_at_rest(state)) {
        select_font(state);
        return;
    }
    struct state before = *state;
    content->stream = stream;
    content->images_checked = stream.owner->marks & MARK_DECODED ? UINT64_MAX : 0;
    if (!read_stream(content, true)) {
        state->is_abandoned = true;
    } else {
        if (state->is_abandoned) {
            *state = before;
            read_stream(content, false);
        }
        pdf_report_slips(content->document, stream, content->tokens.lexer.slips);
    }
    bool is_balanced = is_at_rest(&before) && is_at_rest(state) && before.saves == state->saves &&
                       before.marks == state->marks && before.compatibility == state->compatibility;
    if (content->tokens.decoder.produced > REREAD_SIZE && (state->is_abandoned || is_balanced)) {
        stream.owner->marks |= MARK_SELF_CONTAINED;
    }
}

static void check_end(struct pdf_content *content)
{
    const struct state *state = &content->state;
    if (state->is_abandoned) {
        return;
    }
    if (state->operand_count) {
        abandon(content, "it ends with operands that have no operator");
    } else if (state->is_in_text) {
        report(content, PDF_TEXT_OBJECT, "it ends inside a text object, with no ET");
    } else if (state->saves) {
        report(content, PDF_LOOSE_CONTENT, "it ends with no Q for a q");
    } else if (state->marks) {
        report(content, PDF_LOOSE_CONTENT, "it ends with no EMC for a BMC or BDC");
    } else if (state->compatibility) {
        report(content, PDF_LOOSE_CONTENT, "it ends with no EX for a BX");
    }
}

static void run_drawing(struct pdf_content *content, struct pdf_node stream)
{
    content->state = (struct state){.resources = pdf_get(content->document, stream, NAME_Resources),
                                    .may_have_font = !(stream.owner->marks & MARK_SHOWN_ALONE)};
    run_stream(content, stream);
    check_end(content);
}

static void run_forms(struct pdf_content *content)
{
    while (content->forms.count) {
        run_drawing(content, content->forms.items[--content->forms.count]);
    }
}

void pdf_check_page_content(struct pdf_content *content, const struct pdf_page *page)
{
    struct pdf_node streams = pdf_get(content->document, page->node, NAME_Contents);
    if (pdf_is(streams, IS_ARRAY) && !pdf_first_visit(streams, MARK_CONTENTS_READ)) {
        return;
    }
    content->state = (struct state){.resources = page->resources};
    for (uint32_t index = 0; index < pdf_list_count(streams) && !content->state.is_abandoned; index++) {
        run_stream(content, pdf_list_item(content->document, streams, index));
    }
    check_end(content);
    run_forms(content);
}

void pdf_check_drawing(struct pdf_content *content, struct pdf_node stream)
{
    if (pdf_first_visit(stream, MARK_DRAWN)) {
        run_drawing(content, stream);
        run_forms(content);
    }
}
