#include "parsers/formats/xml/feed.h"

#include <stdarg.h>

#define INTERNAL_SUBSET_LIMIT (16 * MIB)

/* libxml2 would hold a CDATA section whole, so a long one is fed as several. The parser is less than
 * PARSER_LOOKAHEAD behind the feed, so after that many bytes with no "]]>" the feed is in its section. */
#define SECTION_BREAK SPAN("]]><![CDATA[")
#define SECTION_SIZE MIB
#define PARSER_LOOKAHEAD (16 * KIB)

/* The parser may stop at the start of a keyword that the end of the text has cut. */
#define LONGEST_KEYWORD 9

static const char *passed_limit(const struct xml_feed *feed)
{
    const xmlParserCtxt *parser = feed->parser;
    if (parser->inSubset && feed->text.position > INTERNAL_SUBSET_LIMIT) {
        return "the internal DTD subset is longer than 16 MiB";
    }
    return xml_passed_limit(parser, feed->entities->held);
}

static uint64_t first_fault(const struct markup_text *text)
{
    return min_u64(text->nuls.count ? text->nuls.position : UINT64_MAX,
                   text->bad.count ? text->bad.position : UINT64_MAX);
}

static size_t copy_text(struct xml_feed *feed, uint8_t *destination, size_t capacity)
{
    size_t size = 0;
    while (size < capacity && !feed->is_at_end) {
        struct span bytes = markup_text_peek(&feed->text, 1);
        bytes = span_first(bytes, min_u64(capacity - size, first_fault(&feed->text) - feed->text.position));
        memcpy(destination + size, bytes.data, bytes.size);
        markup_text_skip(&feed->text, bytes.size);
        size += bytes.size;
        feed->is_at_end = bytes.size == 0;
    }
    return size;
}

static bool may_break_section(struct xml_feed *feed)
{
    if (feed->plain_run < PARSER_LOOKAHEAD || feed->last == ']' || feed->last == '\r') {
        return false;
    }
    struct span next = markup_text_peek(&feed->text, 1);
    return next.size && (next.data[0] & 0xC0) != 0x80;
}

static void note_fed(struct xml_feed *feed, struct span fed)
{
    bool is_long_section =
        feed->parser->instate == XML_PARSER_CDATA_SECTION && feed->entities->held > SECTION_SIZE;
    bool is_plain = is_long_section && feed->last != ']' && span_find(fed, SPAN("]]>")) == fed.size;
    feed->plain_run = is_plain ? feed->plain_run + fed.size : 0;
    feed->entities->held += fed.size;
    feed->entities->bytes_read += fed.size;
    feed->last = fed.size ? fed.data[fed.size - 1] : feed->last;
    struct span shown = markup_trimmed(fed);
    feed->last_shown = shown.size ? shown.data[shown.size - 1] : feed->last_shown;
}

int xml_feed_read(void *self, char *destination, int capacity)
{
    struct xml_feed *feed = self;
    struct xml_entities *entities = feed->entities;
    if (!entities->is_stopped) {
        entities->limit = passed_limit(feed);
        entities->is_stopped = entities->limit || context_stopped(feed->context);
    }
    if (entities->is_stopped) {
        return 0;
    }
    size_t size = 0;
    if ((size_t)capacity > SECTION_BREAK.size && may_break_section(feed)) {
        size = SECTION_BREAK.size;
        memcpy(destination, SECTION_BREAK.data, size);
        feed->added += size;
    }
    size += copy_text(feed, (uint8_t *)destination + size, (size_t)capacity - size);
    note_fed(feed, span_of(destination, size));
    return (int)size;
}

static const xmlParserInput *document_input(const struct xml_feed *feed)
{
    return feed->parser->inputNr > 0 ? feed->parser->inputTab[0] : NULL;
}

bool xml_feed_is_spent(const struct xml_feed *feed)
{
    const xmlParserInput *input = document_input(feed);
    return feed->is_at_end && (!input || input->end - input->cur <= LONGEST_KEYWORD);
}

bool xml_feed_is_broken_off(const struct xml_feed *feed)
{
    const xmlParserInput *input = document_input(feed);
    return feed->is_at_end && feed->last_shown != '>' && input && input->cur == input->end;
}

bool xml_feed_met_fault(const struct xml_feed *feed)
{
    return xml_feed_is_spent(feed) && first_fault(&feed->text) == feed->text.position;
}

uint64_t xml_feed_line(const struct xml_feed *feed)
{
    const xmlParserInput *input = document_input(feed);
    return input ? (unsigned)input->line : 1;
}

uint64_t xml_feed_offset(const struct xml_feed *feed)
{
    const xmlParserInput *input = document_input(feed);
    uint64_t taken = input ? input->consumed + (uint64_t)(input->cur - input->base) : 0;
    return markup_text_offset(&feed->text, taken - min_u64(taken, feed->added));
}

void xml_feed_report(const struct xml_feed *feed, enum xml_rule rule, const char *format, ...)
{
    char message[MESSAGE_LIMIT];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    finding(feed->context, &xml_rules[rule], xml_feed_offset(feed), "line %s: %s",
            GROUPED(xml_feed_line(feed)), message);
}
