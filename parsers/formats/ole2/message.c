/* Outlook messages ([MS-OXMSG]): the property stream of the message, of each recipient and attachment, and of
 * each message that is attached; and the streams that hold their longer values. */
#include "parsers/formats/ole2/ole2.h"
#include "parsers/shared/strings/strings.h"

#define PROPERTY_STREAM "__properties_version1.0"
#define ATTACHED_MESSAGE "__substg1.0_3701000D"
#define RECIPIENT_PREFIX SPAN("__recip_version1.0_#")
#define ATTACHMENT_PREFIX SPAN("__attach_version1.0_#")
#define TOP_HEADER_SIZE 32
#define ATTACHED_HEADER_SIZE 24
#define PLAIN_HEADER_SIZE 8
#define COUNTS_POSITION 16
#define ENTRY_SIZE 16
#define NESTING_LIMIT 64

#define TYPE_STRING_8 0x001E
#define TYPE_STRING 0x001F
#define TYPE_GUID 0x0048
#define TYPE_BINARY 0x0102
#define TYPE_MULTIPLE 0x1000

#define TAG_SUBMIT_TIME 0x00390040
#define TAG_MODIFICATION_TIME 0x30080040
#define TAG_INTERNET_CODE_PAGE 0x3FDE0003
#define TAG_MESSAGE_CODE_PAGE 0x3FFD0003
#define ID_MESSAGE_CLASS 0x001A

static const struct {
    unsigned id;
    const char *name;
} text_fields[] = {
    {0x0037, "metadata.title"},
    {0x0C1A, "metadata.author"},
    {0x5D01, "mail.from"},
    {0x0C1F, "mail.from"},
    {0x0E04, "mail.to"},
    {0x1035, "mail.message_id"},
    {ID_MESSAGE_CLASS, "ole2.message_class"},
};

struct outlook_message {
    const struct compound_file *compound;
    uint32_t message_code_page;
    uint32_t internet_code_page;
    uint64_t text_read; /* in bytes; a value that is listed twice is not read over and over */
};

static const struct compound_entry *find_value(const struct compound_file *compound,
                                               const struct compound_entry *storage, uint32_t tag)
{
    char name[] = "__substg1.0_00000000";
    for (size_t index = sizeof name - 2; tag; index--, tag >>= 4) {
        name[index] = "0123456789ABCDEF"[tag & 15];
    }
    return compound_find(compound, storage, name);
}

static void check_long_value(struct outlook_message *message, const struct compound_entry *storage,
                             const struct compound_stream *list, struct reader entry)
{
    uint32_t tag = reader_u32(&entry);
    unsigned type = tag & 0xFFFF;
    reader_u32(&entry); /* flags */
    uint32_t size = reader_u32(&entry);
    bool is_text = type == TYPE_STRING || type == TYPE_STRING_8;
    if (!is_text && type != TYPE_GUID && type != TYPE_BINARY && !(type & TYPE_MULTIPLE)) {
        return;
    }
    const struct compound_entry *value = find_value(message->compound, storage, tag);
    /* The size of a text counts a terminator that its stream leaves out. */
    if ((value ? value->size : 0) + sizeof(uint16_t) < size) {
        OLE2_REPORT(list, OLE2_MESSAGE_VALUE, entry.start,
                    "property 0x%08X has %s bytes, but its stream has %s", tag, GROUPED(size),
                    value ? GROUPED(value->size) : "gone");
    }
    message->text_read += value && is_text ? value->size : 0;
    if (is_text && message->text_read <= reader_size(&message->compound->file)) {
        struct compound_stream stream;
        struct reader text = compound_stream_open(&stream, message->compound, value);
        ole2_check_for_zeros(&stream, text);
        compound_stream_close(&stream);
    }
}

static void describe_short_value(struct outlook_message *message, struct reader entry)
{
    struct context *context = message->compound->context;
    uint32_t tag = reader_u32(&entry);
    reader_u32(&entry); /* flags */
    uint64_t value = reader_u64(&entry);
    if (tag == TAG_SUBMIT_TIME || tag == TAG_MODIFICATION_TIME) {
        ole2_set_time(context, tag == TAG_SUBMIT_TIME ? "metadata.created" : "metadata.modified", value);
    } else if (tag == TAG_MESSAGE_CODE_PAGE) {
        message->message_code_page = (uint32_t)value;
    } else if (tag == TAG_INTERNET_CODE_PAGE) {
        message->internet_code_page = (uint32_t)value;
    }
}

static uint64_t count_children(const struct compound_file *compound, const struct compound_entry *storage,
                               struct span prefix)
{
    uint64_t count = 0;
    for (size_t index = 0; index < storage->child_count; index++) {
        count +=
            span_starts_with(span_of_string(compound->entries[storage->first_child + index].name), prefix);
    }
    return count;
}

static void check_counts(const struct compound_stream *stream, const struct compound_entry *storage,
                         struct reader header)
{
    reader_seek(&header, COUNTS_POSITION);
    uint32_t recipients = reader_u32(&header);
    uint32_t attachments = reader_u32(&header);
    if (recipients > count_children(stream->compound, storage, RECIPIENT_PREFIX) ||
        attachments > count_children(stream->compound, storage, ATTACHMENT_PREFIX)) {
        OLE2_REPORT(stream, OLE2_MESSAGE_VALUE, COUNTS_POSITION,
                    "a message counts %s recipients and %s attachments, but has fewer", GROUPED(recipients),
                    GROUPED(attachments));
    }
}

static void read_properties(struct outlook_message *message, const struct compound_entry *storage,
                            size_t header_size)
{
    const struct compound_file *compound = message->compound;
    struct compound_stream stream;
    struct reader list =
        compound_stream_open(&stream, compound, compound_find(compound, storage, PROPERTY_STREAM));
    bool is_readable = !list.failed;
    struct reader header = reader_child(&list, header_size);
    if (!stream.entry) {
        finding(compound->context, &ole2_rules[OLE2_MISSING_STREAM], storage->offset,
                "'%s' has no property stream", storage->name);
    } else if (is_readable && list.failed) {
        OLE2_REPORT(&stream, OLE2_MESSAGE_PROPERTIES, 0, "the property stream of '%s' ends inside its header",
                    storage->name);
    } else if (is_readable && header_size > PLAIN_HEADER_SIZE) {
        check_counts(&stream, storage, header);
    }
    ole2_check_for_zeros(&stream, list);
    while (reader_remaining(&list) >= ENTRY_SIZE) {
        struct reader entry = reader_child(&list, ENTRY_SIZE);
        check_long_value(message, storage, &stream, entry);
        if (header_size == TOP_HEADER_SIZE) {
            describe_short_value(message, entry);
        }
    }
    compound_stream_close(&stream);
}

static void read_storages(struct outlook_message *message, const struct compound_entry *storage,
                          unsigned depth)
{
    const struct compound_file *compound = message->compound;
    if (depth == NESTING_LIMIT) {
        limit_exceeded(compound->context, storage->offset, "messages are attached more than %d deep",
                       NESTING_LIMIT);
        return;
    }
    read_properties(message, storage, depth ? ATTACHED_HEADER_SIZE : TOP_HEADER_SIZE);
    for (size_t index = 0; index < storage->child_count; index++) {
        const struct compound_entry *child = &compound->entries[storage->first_child + index];
        struct span name = span_of_string(child->name);
        if (span_starts_with(name, RECIPIENT_PREFIX) || span_starts_with(name, ATTACHMENT_PREFIX)) {
            read_properties(message, child, PLAIN_HEADER_SIZE);
            /* The same storage holds an OLE object, which has no property stream. */
            const struct compound_entry *attached = compound_find(compound, child, ATTACHED_MESSAGE);
            if (attached && compound_find(compound, attached, PROPERTY_STREAM)) {
                read_storages(message, attached, depth + 1);
            }
        }
    }
}

/* Returns whether the message's class is that of S/MIME, which may also only be signed in an opaque form. */
static bool describe_texts(const struct outlook_message *message)
{
    const struct compound_file *compound = message->compound;
    uint32_t code_page =
        message->message_code_page ? message->message_code_page : message->internet_code_page;
    bool is_enveloped = false;
    for (size_t index = 0; index < COUNT_OF(text_fields); index++) {
        uint32_t tag = text_fields[index].id << 16;
        const struct compound_entry *wide = find_value(compound, NULL, tag | TYPE_STRING);
        struct compound_stream stream;
        struct reader bytes = compound_stream_open(
            &stream, compound, wide ? wide : find_value(compound, NULL, tag | TYPE_STRING_8));
        struct string_storage storage;
        unsigned narrow_page = code_page ? code_page : CODE_PAGE_WESTERN;
        struct span text = string_from_code_page(compound->context, reader_peek(&bytes, STRING_INPUT_LIMIT),
                                                 wide ? CODE_PAGE_UTF16 : narrow_page, &storage);
        property_text(compound->context, text_fields[index].name, text);
        is_enveloped |= text_fields[index].id == ID_MESSAGE_CLASS && list_has_word("IPM.Note.SMIME", text);
        compound_stream_close(&stream);
    }
    return is_enveloped;
}

bool ole2_read_message(const struct compound_file *compound, const struct compound_entry *entry)
{
    (void)entry;
    struct outlook_message message = {.compound = compound};
    read_storages(&message, compound->entries, 0);
    property_unsigned(compound->context, "mail.attachments",
                      count_children(compound, compound->entries, ATTACHMENT_PREFIX));
    return describe_texts(&message);
}
