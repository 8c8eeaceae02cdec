#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"mail.messages", PROPERTY_INTEGER, "The number of messages in the file."},
    {"mail.parts", PROPERTY_INTEGER, "The number of their MIME parts that hold content."},
    {"mail.attachment_names", PROPERTY_TEXT_LIST, "The file names of a single message's attachments."},
    {"mail.first_date", PROPERTY_TEXT, "The earliest date of a mailbox's messages, in UTC."},
    {"mail.last_date", PROPERTY_TEXT, "The latest such date."},
};

const struct property_table mail_property_table = {
    .title = "Mail",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
