#include "report/export/html/delivery.h"

#include "report/export/html/page.h"
#include "report/write/style.h"

#define ROWS_OF_A_SECTION 2000

#define PUT_PART(page, part, ...) put_part(page, part, (const struct value[]){__VA_ARGS__, {0}})

static const char template[] = {
#include "report/export/html/delivery.html.inc"
};

struct delivery_page {
    struct map parts;
    struct buffer text;
    enum result_kind kind; /* of the errors in the present section, or RESULT_OK for all warnings */
    uint64_t rows;
};

/* The part with such a name, or nothing. */
static struct span words_for(const struct delivery_page *page, const char *prefix, const char *name)
{
    char part[64];
    snprintf(part, sizeof part, "%s%s", prefix, name);
    const struct span *words = map_find(&page->parts, span_of_string(part));
    return words ? *words : SPAN("");
}

static void put_part(struct delivery_page *page, const char *part, const struct value *values)
{
    template_fill(&page->text, words_for(page, "", part), values);
}

static void put_row(void *self, const struct result *result, const char *message)
{
    struct delivery_page *page = self;
    bool is_wanted = result->is_warning ? page->kind == RESULT_OK : page->kind == result->kind;
    if (!is_wanted || result->kind == RESULT_OK || page->rows == ROWS_OF_A_SECTION) {
        return;
    }
    page->rows++;
    PUT_PART(page, "row", TEXT("path", result->path), TEXT("found-path", result->found_path),
             MARKUP("usual", words_for(page, "asked-", result_name(result->kind))),
             STRING("algorithm", result->algorithm), STRING("expected", result->expected),
             NUMBER("is-size", result->kind == RESULT_WRONG_SIZE),
             STRING("found", result->actual[0] ? result->actual : message));
}

static const char *section_name(enum result_kind kind)
{
    return kind == RESULT_OK ? "warnings" : result_name(kind);
}

static uint64_t section_size(const struct results *results, enum result_kind kind)
{
    return kind == RESULT_OK ? results->warnings : results->errors[kind];
}

static void put_heading(struct delivery_page *page, const char *part, const struct results *results)
{
    const char *name = section_name(page->kind);
    PUT_PART(page, part, STRING("id", name), MARKUP("title", words_for(page, "title-", name)),
             NUMBER("count", section_size(results, page->kind)));
}

/* Turns to the next section that has rows; the warnings come last. Start with `*place` at 0. */
static bool next_section(struct delivery_page *page, const struct results *results, unsigned *place)
{
    while (*place < RESULT_KIND_COUNT) {
        page->kind = (enum result_kind)(++*place % RESULT_KIND_COUNT);
        if (section_size(results, page->kind)) {
            return true;
        }
    }
    return false;
}

void delivery_page_write(struct results *results, const struct delivery_facts *facts, FILE *stream)
{
    struct delivery_page page = {.parts.value_size = sizeof(struct span)};
    struct buffer digest = {0};
    template_learn(&page.parts, template);
    PUT_PART(&page, "head", TEXT("name", facts->name), MARKUP("style", page_style()),
             TEXT("style-digest", page_digest_of(&digest, page_style())));
    for (unsigned place = 0; next_section(&page, results, &place);) {
        put_heading(&page, "link", results);
    }
    PUT_PART(&page, "summary", TEXT("name", facts->name), DATE("date", facts->checked_at),
             NUMBER("faults", results_error_count(results)), NUMBER("warnings", results->warnings),
             NUMBER("listed", facts->listed), NUMBER("matched", facts->matched),
             NUMBER("unchecked", facts->unchecked), NUMBER("excluded", facts->excluded),
             NUMBER("policies", facts->has_policies), NUMBER("deep", facts->is_deep));
    for (unsigned place = 0; next_section(&page, results, &place);) {
        put_heading(&page, "section", results);
        page.rows = 0;
        results_each(results, put_row, &page);
        PUT_PART(&page, "section-end", NUMBER("rest", section_size(results, page.kind) - page.rows));
        buffer_flush(&page.text, stream);
    }
    put_part(&page, "foot", &(struct value){0});
    buffer_flush(&page.text, stream);
    buffer_free(&page.text);
    buffer_free(&digest);
    map_clear(&page.parts);
}
