#include "parsers/identify/owner_file.h"

/* The name stands twice, each time after its length: in a code page, and then in UTF-16. */
#define WORD_SIZE 162
#define WORD_SECOND_LENGTH 54
#define EXCEL_SIZE 165 /* PowerPoint's too */
#define EXCEL_SECOND_LENGTH 55
#define LONGEST_NAME 54

bool owner_file_identify(struct context *context, struct reader file)
{
    uint64_t size = reader_size(&file);
    if ((size != WORD_SIZE && size != EXCEL_SIZE) || !span_starts_with(context->name, SPAN("~$"))) {
        return false;
    }
    file.little_endian = true;
    uint8_t first_length = reader_u8(&file);
    reader_seek(&file, size == WORD_SIZE ? WORD_SECOND_LENGTH : EXCEL_SECOND_LENGTH);
    uint16_t second_length = reader_u16(&file);
    if (first_length == 0 || first_length > LONGEST_NAME || second_length > LONGEST_NAME) {
        return false;
    }
    identity_format(context, "Microsoft Office Owner File", MIME_UNKNOWN);
    identity_puid(context, "fmt/473");
    return true;
}
