#include "parsers/core/findings.h"

#include "io/base/escape.h"
#include "parsers/core/context.h"
#include "parsers/core/file/rules.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

const struct rule rule_ignored = {.id = "ignored"};

static bool is_error(const struct rule *rule)
{
    return rule->effect == EFFECT_INVALID || rule->effect == EFFECT_MALFORMED;
}

static const struct rule *replacement(const struct embedding *embedding, const struct rule *rule)
{
    if (rule->effect == EFFECT_FAILURE || rule == &rule_ignored) {
        return rule;
    }
    const struct rule *other = embedding->on_info;
    if (is_error(rule)) {
        other = embedding->on_error;
    } else if (rule->effect == EFFECT_WARNING) {
        other = embedding->on_warning;
    }
    return other ? other : rule;
}

/* The rule's last finding, if the rule has as many as it keeps. */
static struct finding *last_if_full(struct findings *findings, const struct rule *rule)
{
    unsigned room = rule->kept ? rule->kept : FINDINGS_KEPT_OF_A_RULE;
    for (size_t index = 0; index < findings->count; index++) {
        if (findings->items[index].rule == rule && --room == 0) {
            return &findings->items[index];
        }
    }
    return NULL;
}

static void add_labels(struct buffer *message, const struct embedding *embedding)
{
    if (embedding) {
        add_labels(message, embedding->outer);
        if (embedding->label) {
            escape_for_display(message, span_of_string(embedding->label));
            buffer_add_string(message, ": ");
        }
    }
}

/* Adds the finding whose message was just written, or counts it with an earlier one that reads the same. */
static void add(struct findings *findings, struct finding added)
{
    for (size_t index = 0; index < findings->count; index++) {
        struct finding *earlier = &findings->items[index];
        if (earlier->rule == added.rule &&
            strcmp(finding_message(findings, earlier), finding_message(findings, &added)) == 0) {
            earlier->count++;
            findings->messages.size = added.message;
            return;
        }
    }
    if (findings->count == findings->capacity) {
        findings->capacity = findings->capacity * 2 + FINDINGS_KEPT_OF_A_RULE;
        findings->items = must_reallocate(findings->items, findings->capacity * sizeof added);
    }
    findings->items[findings->count++] = added;
}

__attribute__((format(printf, 4, 0))) static void report(struct context *context, const struct rule *rule,
                                                         uint64_t offset, const char *format,
                                                         va_list arguments)
{
    if (context_stopped(context)) {
        return;
    }
    struct findings *findings = &context->findings;
    findings->errors += is_error(rule);
    context->stopped = rule->effect == EFFECT_FAILURE;

    struct finding added = {.rule = rule, .offset = offset, .count = 1, .message = findings->messages.size};
    for (const struct embedding *embedding = context->embedding; embedding; embedding = embedding->outer) {
        added.rule = replacement(embedding, added.rule);
        added.offset = embedding->detached ? embedding->offset : added.offset;
    }
    if (added.rule == &rule_ignored) {
        return;
    }
    context->status = status_with(context->status, added.rule);
    struct finding *last = last_if_full(findings, added.rule);
    if (last) {
        last->count++;
        return;
    }

    char text[MESSAGE_LIMIT];
    vsnprintf(text, sizeof text, format, arguments);
    add_labels(&findings->messages, context->embedding);
    escape_for_display(&findings->messages, span_of_string(text));
    if (added.rule != rule) {
        buffer_printf(&findings->messages, " (%s)", rule->id);
    }
    buffer_add_byte(&findings->messages, '\0');
    add(findings, added);
}

void finding(struct context *context, const struct rule *rule, uint64_t offset, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(context, rule, offset, format, arguments);
    va_end(arguments);
}

void limit_exceeded(struct context *context, uint64_t offset, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(context, &file_rules[FILE_LIMIT], offset, format, arguments);
    va_end(arguments);
}

uint64_t error_count(const struct context *context)
{
    return context->findings.errors;
}

enum status findings_status(const struct findings *findings)
{
    enum status worst = STATUS_VALID;
    for (size_t index = 0; index < findings->count; index++) {
        worst = status_with(worst, findings->items[index].rule);
    }
    return worst;
}

void findings_clear(struct findings *findings)
{
    findings->count = 0;
    findings->messages.size = 0;
    findings->errors = 0;
}

void findings_free(struct findings *findings)
{
    free(findings->items);
    buffer_free(&findings->messages);
}
