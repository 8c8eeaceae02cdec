/* Excel ([MS-XLS]): the records of the workbook's globals and of each sheet. Encryption leaves their headers,
 * and the places of the sheets, in the clear. */
#include "parsers/formats/ole2/ole2.h"

#include <stdlib.h>

#define BIFF_5 0x0500
#define BIFF_8 0x0600
#define RECORD_HEADER_SIZE 4
#define MACRO_SHEET 1
#define MODULE_SHEET 6

/* Some writers leave a few empty records of type 0. */
#define ZEROS_TOLERATED 256

enum biff_type {
    RECORD_EOF = 0x000A,
    RECORD_FILE_PASS = 0x002F,
    RECORD_CONTINUE = 0x003C,
    RECORD_TEMPLATE = 0x0060,
    RECORD_BOUND_SHEET = 0x0085,
    RECORD_SHARED_STRINGS = 0x00FC,
    RECORD_BOF = 0x0809
};

struct excel_workbook {
    struct context *context;
    struct compound_stream stream;
    uint32_t *sheets; /* their positions */
    size_t sheet_count;
    size_t sheet_capacity;
    unsigned continued; /* the type of the last record that was not a continuation */
    bool is_encrypted;
    bool is_template;
    bool has_macro_sheet;
};

/* Each version up to BIFF 5 has a type of its own for this record, and writers mix them. */
static bool is_bof(unsigned type)
{
    return type == RECORD_BOF || type == 0x0409 || type == 0x0209 || type == 0x0009;
}

static void read_bound_sheet(struct excel_workbook *workbook, struct reader body)
{
    uint32_t *sheets = arena_reserve(workbook->context, workbook->sheets, &workbook->sheet_capacity,
                                     workbook->sheet_count + 1, sizeof *sheets);
    if (sheets) {
        workbook->sheets = sheets;
        sheets[workbook->sheet_count++] = reader_u32(&body);
    }
    unsigned kind = reader_u16(&body) >> 8;
    workbook->has_macro_sheet |= !workbook->is_encrypted && (kind == MACRO_SHEET || kind == MODULE_SHEET);
}

static void read_global(struct excel_workbook *workbook, unsigned type, struct reader body)
{
    workbook->continued = type == RECORD_CONTINUE ? workbook->continued : type;
    workbook->is_encrypted |= type == RECORD_FILE_PASS;
    workbook->is_template |= type == RECORD_TEMPLATE;
    if (type == RECORD_BOUND_SHEET) {
        read_bound_sheet(workbook, body);
    } else if (workbook->continued == RECORD_SHARED_STRINGS) {
        ole2_check_for_zeros(&workbook->stream, body);
    }
}

/* From a BOF record to its EOF. A sheet's charts lie inside it as substreams of their own. */
static bool read_substream(struct excel_workbook *workbook, struct reader *bytes, bool is_globals)
{
    uint64_t zeros = 0;
    for (uint64_t depth = 0;;) {
        uint64_t position = bytes->offset;
        uint32_t header = reader_u32(bytes);
        unsigned type = header & 0xFFFF;
        struct reader body = reader_child(bytes, header >> 16);
        zeros = header ? 0 : zeros + RECORD_HEADER_SIZE;
        if (depth == 0 && !is_bof(type)) {
            OLE2_REPORT(&workbook->stream, OLE2_EXCEL_RECORDS, position,
                        "expected the BOF record of %s at byte %s of the workbook's stream",
                        is_globals ? "the globals" : "a sheet", GROUPED(position));
            return false;
        }
        if (bytes->failed || zeros > ZEROS_TOLERATED) {
            OLE2_REPORT(&workbook->stream, OLE2_EXCEL_RECORDS, position,
                        "the records break off at byte %s of the workbook's stream, before an EOF record",
                        GROUPED(position));
            return false;
        }
        depth += is_bof(type);
        if (type == RECORD_EOF && --depth == 0) {
            return true;
        }
        if (is_globals) {
            read_global(workbook, type, body);
        }
    }
}

static int compare_positions(const void *left, const void *right)
{
    uint32_t first = *(const uint32_t *)left;
    uint32_t second = *(const uint32_t *)right;
    return (first > second) - (first < second);
}

static void read_sheets(struct excel_workbook *workbook, struct reader bytes)
{
    qsort(workbook->sheets, workbook->sheet_count, sizeof *workbook->sheets, compare_positions);
    for (size_t index = 0; index < workbook->sheet_count; index++) {
        uint32_t position = workbook->sheets[index];
        if (position < bytes.offset) {
            OLE2_REPORT(&workbook->stream, OLE2_EXCEL_RECORDS, position,
                        "a sheet starts at byte %s of the workbook's stream, inside the part before it",
                        GROUPED(position));
            return;
        }
        reader_seek(&bytes, position);
        if (!read_substream(workbook, &bytes, false)) {
            return;
        }
    }
}

bool ole2_read_excel(const struct compound_file *compound, const struct compound_entry *entry)
{
    struct context *context = compound->context;
    struct excel_workbook workbook = {.context = context};
    struct reader bytes = compound_stream_open(&workbook.stream, compound, entry);
    struct reader first = bytes;
    unsigned version = (reader_u32(&first) & 0xFFFF) == RECORD_BOF ? reader_u16(&first) : 0;
    if (read_substream(&workbook, &bytes, true) && workbook.sheet_count) {
        property_unsigned(context, "document.sheets", workbook.sheet_count);
        read_sheets(&workbook, bytes);
    }
    if (version == BIFF_5) {
        identity_version(context, "5/95");
        identity_puid(context, "fmt/59");
    } else if (version == BIFF_8) {
        identity_version(context, "97-2003");
        identity_puid(context, workbook.is_template ? "x-fmt/17" : "fmt/61");
    }
    if (workbook.is_template) {
        identity_profile(context, "template");
    }
    property_boolean(context, "document.macros",
                     workbook.has_macro_sheet || compound_find(compound, NULL, "_VBA_PROJECT_CUR/VBA") ||
                         compound_find(compound, NULL, "_VBA_PROJECT"));
    compound_stream_close(&workbook.stream);
    return workbook.is_encrypted;
}
