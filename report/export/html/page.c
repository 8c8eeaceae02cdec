#include "report/export/html/page.h"

#include "io/base/calendar.h"
#include "io/base/escape.h"
#include "report/export/export.h"
#include "report/store/scans.h"

#include <openssl/sha.h>

static const char template[] = {
#include "report/export/html/page.html.inc"
};

static const char style[] = {
#include "report/export/html/page.css.inc"
};

static const char script[] = {
#include "report/export/html/page.js.inc"
};

static struct span find_part(struct page *page, const char *name)
{
    const struct span *part = map_find(&page->parts, span_of_string(name));
    if (!part) {
        database_fail(page->database, "the report has no part called %s", name);
    }
    return part ? *part : SPAN("");
}

void page_fill(struct page *page, struct buffer *output, const char *part, const struct value *values)
{
    if (!template_fill(output, find_part(page, part), values)) {
        database_fail(page->database, "the report's part %s lacks a value", part);
    }
}

struct span page_words(struct page *page, const char *prefix, const char *name)
{
    char part[64];
    snprintf(part, sizeof part, "%s-%s", prefix, name);
    return find_part(page, part);
}

const char *page_gravity_name(enum gravity gravity)
{
    static const char *const names[GRAVITY_COUNT] = {"lost",   "perhaps-lost", "error",
                                                     "intact", "warning",      "info"};
    return names[gravity];
}

struct page_date page_date(int64_t seconds)
{
    static const char *const months[] = {"January",   "February", "March",    "April",
                                         "May",       "June",     "July",     "August",
                                         "September", "October",  "November", "December"};
    struct page_date date = {"an unknown date"};
    struct tm parts;
    if (calendar_split(seconds, &parts)) {
        snprintf(date.text, sizeof date.text, "%d %s %ld, %02d:%02d UTC", parts.tm_mday, months[parts.tm_mon],
                 parts.tm_year + 1900L, parts.tm_hour, parts.tm_min);
    }
    return date;
}

struct span page_style(void)
{
    return span_of_string(style);
}

struct span page_digest_of(struct buffer *text, struct span source)
{
    uint8_t digest[SHA256_DIGEST_LENGTH];
    SHA256(source.data, source.size, digest);
    escape_as_base64(text, span_of(digest, sizeof digest));
    return buffer_span(text);
}

static void put_head(struct page *page)
{
    struct buffer style_digest = {0};
    struct buffer script_digest = {0};
    PUT(page, "head", TEXT("root", scan_facts(page->database, page->scan).root),
        MARKUP("style", page_style()), TEXT("style-digest", page_digest_of(&style_digest, page_style())),
        TEXT("script-digest", page_digest_of(&script_digest, span_of_string(script))));
    buffer_free(&style_digest);
    buffer_free(&script_digest);
}

static void put_section(struct page *page, const struct section *section)
{
    template_learn(&page->parts, section->template);
    page->end = page->text.size + section->allowance;
    section->write(page);
}

void html_export(const struct export_request *request)
{
    /* The worst news first. The allowances add up to 8.4 MiB. */
    static const struct section *const sections[] = {
        &alarms_section,   &problems_section, &risks_section,      &changes_section,    &fixity_section,
        &timeline_section, &policies_section, &sequences_section,  &mismatches_section, &duplicates_section,
        &charts_section,   &tree_section,     &provenance_section,
    };
    struct page page = {
        .database = request->database,
        .scan = request->scan,
        .all = scan_tally(request->database, request->scan),
        .losses = gravity_count(request->database, request->scan, NULL),
        .ratings = request->ratings,
        .parts.value_size = sizeof(struct span),
        .news = news_of_scan(request->database, request->scan),
    };
    page.alarms = alarms_count(page.database, page.news.collection);
    page.other_alarms = alarms_in_database(page.database) - page.alarms.all;
    loader_init(&page.loader, page.database);
    template_learn(&page.parts, template);
    for (size_t index = 0; index < COUNT_OF(sections); index++) {
        put_section(&page, sections[index]);
    }
    PUT(&page, "foot", MARKUP("script", span_of_string(script)));

    /* The summary stands first, but tells what the others have found. */
    struct buffer body = page.text;
    page.text = (struct buffer){0};
    put_head(&page);
    put_section(&page, &summary_section);
    if (!page.database->failed) {
        fwrite(page.text.data, 1, page.text.size, request->stream);
        fwrite(body.data, 1, body.size, request->stream);
        fputc('\n', request->stream);
    }
    buffer_free(&body);
    buffer_free(&page.text);
    buffer_free(&page.glance);
    map_clear(&page.parts);
    loader_free(&page.loader);
}
