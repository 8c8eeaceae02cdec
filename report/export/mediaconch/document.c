#include "report/export/mediaconch/document.h"

#include "io/base/escape.h"
#include "report/write/style.h"

#include <inttypes.h>

#define CONCH_NAMESPACE "https://mediaarea.net/mediaconch"
#define TITLE "MediaConch report, by assay"
#define PAGE_STYLE                                                    \
    "body{font-family:sans-serif}th,td{text-align:left;padding:.2em " \
    ".6em}.fail{color:#b00020}.warn{color:#8a5a00}"

/* As in MediaConch, a check keeps its first test at any verbosity. */
static bool is_listed(const struct conch_document *document, const struct conch_item *item)
{
    return document->has_policies || document->verbosity >= CONCH_FULL_VERBOSITY || item->is_group ||
           item->outcome != OUTCOME_PASS || item[-1].is_group;
}

static void add_shown(struct buffer *text, const char *before, const char *value, const char *after)
{
    if (*value) {
        buffer_add_string(text, before);
        escape_for_display(text, span_of_string(value));
        buffer_add_string(text, after);
    }
}

static void add_simple_item(struct conch_document *document, const struct conch_item *item)
{
    struct buffer *text = &document->text;
    if (document->has_policies) {
        buffer_printf(text, "   --  %*s[%s:", (int)item->depth, "", outcome_name(item->outcome));
        add_shown(text, "", item->name, "");
        buffer_add_string(text, "]\n");
    } else if (item->is_group) {
        add_shown(text, " -- ", item->name, "\n");
    } else {
        add_shown(text, " --    [fail:", item->reason, "]\n");
        if (item->offset != NO_OFFSET) {
            buffer_printf(text, " --     [%s at bytes offset of %" PRIu64 "]\n", item->name, item->offset);
        }
    }
}

static void write_simple(struct conch_document *document, struct span path)
{
    buffer_printf(&document->text, "%s! ", conch_verdict(&document->checks));
    escape_for_display(&document->text, path);
    buffer_add_byte(&document->text, '\n');
    unsigned passed_depth = UINT32_MAX; /* What fails inside a group that passes is of no account. */
    for (size_t index = 0; index < conch_item_count(&document->checks); index++) {
        const struct conch_item *item = conch_item_at(&document->checks, index);
        if (item->depth <= passed_depth) {
            passed_depth = item->outcome == OUTCOME_PASS ? item->depth : UINT32_MAX;
        }
        if (passed_depth == UINT32_MAX) {
            add_simple_item(document, item);
        }
    }
}

static void add_text_check(struct buffer *text, const struct conch_item *item)
{
    if (item->is_group) {
        buffer_printf(text, "%s  |  Tests run: %" PRIu64 "  |  Results: [%s ]\n", item->name,
                      conch_sum(item->parts), item->outcome == OUTCOME_PASS ? "✅" : "❌");
        return;
    }
    buffer_printf(text, "%s%s%s\n", outcome_name(item->outcome), *item->name ? " -- " : "", item->name);
    if (item->offset != NO_OFFSET) {
        buffer_printf(text, "        Offset: %" PRIu64 "\n", item->offset);
    }
    add_shown(text, "        Reason: ", item->reason, "\n");
}

static void add_text_policy(struct buffer *text, const struct conch_item *item)
{
    const char *const lines[][2] = {{"Name", item->name},
                                    {"Outcome", outcome_name(item->outcome)},
                                    {"Requested", item->requested},
                                    {"Actual", item->actual},
                                    {"Reason", item->reason}};
    int indent = (int)item->depth + 2;
    buffer_printf(text, "%*s%s\n", indent, "", item->is_group ? "* Policy Checks *" : "--------");
    for (size_t index = 0; index < COUNT_OF(lines); index++) {
        if (*lines[index][1]) {
            buffer_printf(text, "%*s%s: ", indent, "", lines[index][0]);
            add_shown(text, "", lines[index][1], "\n");
        }
    }
}

static void write_text(struct conch_document *document, struct span path)
{
    struct buffer *text = &document->text;
    buffer_add_byte(text, '\n');
    escape_for_display(text, path);
    buffer_printf(text, "\nOutcome: %s\n", conch_verdict(&document->checks));
    if (!document->has_policies) {
        buffer_printf(text, "* Implementation Checks *\n%s\n", document->checks.checker);
    }
    for (size_t index = 0; index < conch_item_count(&document->checks); index++) {
        const struct conch_item *item = conch_item_at(&document->checks, index);
        if (document->has_policies) {
            add_text_policy(text, item);
        } else if (is_listed(document, item)) {
            add_text_check(text, item);
        }
    }
}

static void add_counts(struct xml_writer *xml, const char *total_name, const uint64_t counts[OUTCOME_COUNT])
{
    xml_attribute_number(xml, total_name, conch_sum(counts));
    xml_attribute_number(xml, "fail_count", counts[OUTCOME_FAIL]);
    xml_attribute_number(xml, "warn_count", counts[OUTCOME_WARN]);
    xml_attribute_number(xml, "info_count", counts[OUTCOME_INFO]);
    xml_attribute_number(xml, "pass_count", counts[OUTCOME_PASS]);
}

static void add_if_filled(struct xml_writer *xml, const char *name, const char *value)
{
    if (*value) {
        xml_attribute_string(xml, name, value);
    }
}

static void open_check(struct xml_writer *xml, const struct conch_item *item)
{
    xml_open(xml, item->is_group ? "check" : "test");
    if (item->is_group) {
        xml_attribute_string(xml, "icid", item->name);
        xml_attribute_string(xml, "version", "1");
        add_counts(xml, "tests_run", item->parts);
        return;
    }
    xml_attribute_string(xml, "outcome", outcome_name(item->outcome));
    add_if_filled(xml, "reason", item->reason);
    if (*item->name) {
        xml_open(xml, "value");
        xml_attribute_string(xml, "name", item->name);
        if (item->offset != NO_OFFSET) {
            xml_attribute_number(xml, "offset", item->offset);
        }
        xml_close(xml);
    }
}

static void open_policy(struct xml_writer *xml, const struct conch_item *item)
{
    xml_open(xml, item->is_group ? "policy" : "rule");
    add_if_filled(xml, "name", item->name);
    if (item->is_group) {
        add_counts(xml, "rules_run", item->parts);
    }
    add_if_filled(xml, "value", item->field);
    add_if_filled(xml, "operator", item->comparison);
    add_if_filled(xml, "requested", item->requested);
    if (*item->field) {
        xml_attribute_string(xml, "actual", item->actual);
    }
    add_if_filled(xml, "reason", item->reason);
    xml_attribute_string(xml, "outcome", outcome_name(item->outcome));
}

static void write_xml(struct conch_document *document, struct span path)
{
    struct xml_writer *xml = &document->xml;
    xml_open(xml, "media");
    xml_attribute(xml, "ref", path);
    if (!document->has_policies) {
        xml_open(xml, "implementationChecks");
        add_counts(xml, "checks_run", document->checks.totals);
        xml_element_string(xml, "name", document->checks.checker);
    }
    unsigned open = 0;
    for (size_t index = 0; index < conch_item_count(&document->checks); index++) {
        const struct conch_item *item = conch_item_at(&document->checks, index);
        if (!is_listed(document, item)) {
            continue;
        }
        for (; open > item->depth; open--) {
            xml_close(xml);
        }
        if (document->has_policies) {
            open_policy(xml, item);
        } else {
            open_check(xml, item);
        }
        open++;
    }
    for (open += document->has_policies ? 1 : 2; open; open--) {
        xml_close(xml);
    }
}

static void add_html_row(struct conch_document *document, const struct conch_item *item)
{
    struct xml_writer *xml = &document->xml;
    char text[sizeof "padding-left:18446744073709551615em"];
    xml_open(xml, "tr");
    xml_attribute_string(xml, "class", outcome_name(item->outcome));
    xml_element_string(xml, "td", outcome_name(item->outcome));
    xml_open(xml, item->is_group ? "th" : "td");
    snprintf(text, sizeof text, "padding-left:%uem", item->depth + 1);
    xml_attribute_string(xml, "style", text);
    xml_text(xml, span_of_string(item->name));
    xml_close(xml);
    struct buffer details = {0};
    add_shown(&details, "", item->reason, ". ");
    add_shown(&details, "Requested: ", item->requested, ". ");
    add_shown(&details, "Actual: ", item->actual, ". ");
    if (item->offset != NO_OFFSET) {
        buffer_printf(&details, "Offset: %" PRIu64 ".", item->offset);
    }
    xml_element_string(xml, "td", buffer_string(&details));
    buffer_free(&details);
    xml_close(xml);
}

static void write_html(struct conch_document *document, struct span path)
{
    struct xml_writer *xml = &document->xml;
    xml_element(xml, "h2", path);
    xml_element_string(xml, "p", conch_verdict(&document->checks));
    xml_open_if_filled(xml, "table");
    for (size_t index = 0; index < conch_item_count(&document->checks); index++) {
        const struct conch_item *item = conch_item_at(&document->checks, index);
        if (is_listed(document, item) && (*item->name || document->has_policies)) {
            add_html_row(document, item);
        }
    }
    xml_close(xml);
}

static void begin_page(struct xml_writer *xml)
{
    fputs("<!DOCTYPE html>\n", xml->output);
    xml_open(xml, "html");
    xml_attribute_string(xml, "lang", "en");
    xml_open(xml, "head");
    xml_open(xml, "meta");
    xml_attribute_string(xml, "charset", "utf-8");
    xml_close(xml);
    xml_element_string(xml, "title", TITLE);
    xml_element_string(xml, "style", PAGE_STYLE);
    xml_close(xml);
    xml_open(xml, "body");
    xml_element_string(xml, "h1", TITLE);
}

void conch_begin(struct conch_document *document)
{
    struct xml_writer *xml = &document->xml;
    xml->output = document->stream;
    if (document->format == CONCH_TEXT) {
        fputs(TITLE "\n", document->stream);
    } else if (document->format == CONCH_HTML) {
        begin_page(xml);
    } else if (document->format == CONCH_XML) {
        xml_declare(xml, "UTF-8");
        xml_open(xml, "MediaConch");
        xml_attribute_string(xml, "xmlns", CONCH_NAMESPACE);
        xml_attribute_string(xml, "version", document->has_policies ? "0.3" : "0.2");
        if (!document->has_policies) {
            xml_attribute_number(xml, "verbosity", document->verbosity);
        }
    }
}

void conch_add_file(struct conch_document *document, struct span path, const struct record *record)
{
    static void (*const writers[])(struct conch_document *, struct span) = {[CONCH_SIMPLE] = write_simple,
                                                                            [CONCH_TEXT] = write_text,
                                                                            [CONCH_XML] = write_xml,
                                                                            [CONCH_HTML] = write_html};
    if (document->has_policies) {
        conch_take_policies(&document->checks, record);
    } else {
        conch_take_findings(&document->checks, record);
    }
    writers[document->format](document, path);
    buffer_flush(&document->text, document->stream);
}

void conch_end(struct conch_document *document)
{
    if (document->format == CONCH_XML || document->format == CONCH_HTML) {
        xml_finish(&document->xml);
    }
    conch_checks_free(&document->checks);
    buffer_free(&document->text);
}
