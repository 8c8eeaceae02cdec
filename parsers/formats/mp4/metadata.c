/* The User Data box, in QuickTime's form and in that of iTunes. Devices put anything there, so nothing in it
 * is a fault. */
#include "parsers/formats/mp4/movie.h"

#include "io/base/calendar.h"

#define SECONDS_FROM_1904_TO_1970 2082844800
#define LAST_SECOND_OF_9999 253402300799
#define DATA_IS_UTF8 1

static const struct {
    const char *types;
    const char *name;
} texts[] = {
    {"\251nam", "metadata.title"},
    {"\251ART\251aut", "metadata.author"},
    {"\251des\251infdesc", "metadata.description"},
    {"\251cpycprt", "metadata.copyright"},
    {"\251too\251swr", "metadata.software"},
    {"\251mak", "capture.make"},
    {"\251mod", "capture.model"},
};

void mp4_describe_time(struct context *context, const char *name, uint64_t seconds_since_1904)
{
    uint64_t seconds = seconds_since_1904 - SECONDS_FROM_1904_TO_1970;
    struct tm parts;
    if (seconds_since_1904 > SECONDS_FROM_1904_TO_1970 && seconds <= LAST_SECOND_OF_9999 &&
        calendar_split((int64_t)seconds, &parts)) {
        property_printf(context, name, "%04d-%02d-%02dT%02d:%02d:%02dZ", parts.tm_year + 1900,
                        parts.tm_mon + 1, parts.tm_mday, parts.tm_hour, parts.tm_min, parts.tm_sec);
    }
}

static void describe_text(struct context *context, uint32_t type, struct reader text)
{
    struct span bytes = reader_peek(&text, PROPERTY_TEXT_LIMIT + 1);
    if (type == BOX_TYPE("\251cmt")) {
        property_add_distinct(context, "metadata.comments", bytes);
    }
    for (size_t index = 0; index < COUNT_OF(texts); index++) {
        if (box_type_among(type, texts[index].types)) {
            property_text(context, texts[index].name, bytes);
        }
    }
}

static void read_item_list(struct context *context, struct box *meta)
{
    /* ISO's Meta box has a version and flags; QuickTime's has none. */
    reader_accept(&meta->body, SPAN("\0\0\0\0"));
    struct box list;
    if (!box_find(meta->body, "ilst", &list)) {
        return;
    }
    struct box item;
    struct box data;
    while (box_read(&list.body, &item) == BOX_WHOLE) {
        if (box_find(item.body, "data", &data) && reader_u32(&data.body) == DATA_IS_UTF8 &&
            reader_skip(&data.body, sizeof(uint32_t))) {
            describe_text(context, item.type, data.body);
        }
    }
}

void mp4_read_udta(struct context *context, struct box *box)
{
    struct box child;
    while (box_read(&box->body, &child) == BOX_WHOLE) {
        if (box_is(&child, "meta")) {
            read_item_list(context, &child);
        } else {
            uint16_t size = reader_u16(&child.body);
            reader_skip(&child.body, sizeof(uint16_t)); /* the language */
            describe_text(context, child.type, reader_child(&child.body, size));
        }
    }
}
