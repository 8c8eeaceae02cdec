/* Compound files: tells by its streams which application a file belongs to, and hands it to that reader. */
#include "parsers/core/file/rules.h"
#include "parsers/formats/ole2/ole2.h"

#define WORD_EXTENSIONS "doc dot wbk"
#define EXCEL_EXTENSIONS "xls xlt xla xlm xlw"
#define POWERPOINT_EXTENSIONS "ppt pps pot ppa"
#define OUTLOOK_EXTENSIONS "msg oft"
#define PACKAGE_EXTENSIONS "docx docm dotx dotm xlsx xlsm xlsb xltx xltm xlam pptx pptm ppsx ppsm potx potm"
#define GENERIC_MIME "application/x-ole-storage"
#define WORD_MIME "application/msword"
#define EXCEL_MIME "application/vnd.ms-excel"
#define POWERPOINT_MIME "application/vnd.ms-powerpoint"
#define OUTLOOK_MIME "application/vnd.ms-outlook"
#define PACKAGE_MIME "application/encrypted"
#define SECTOR_SIZE 512

/* The byte order and the sizes of sectors, by which a header is known that has lost its signature. */
#define USUAL_HEADER_FIELDS SPAN("\xFE\xFF\x09\0\x06\0")
#define HEADER_FIELDS_SIZE 76

static bool is_zeros(struct span bytes)
{
    static const uint8_t zeros[SECTOR_SIZE];
    return span_starts_with(bytes, span_of(zeros, sizeof zeros));
}

/* The extensions alone prove nothing: RTF, HTML and CSV are often saved under them. */
static enum bid probe(const struct sample *sample)
{
    if (span_starts_with(sample->head, COMPOUND_SIGNATURE)) {
        return BID_CERTAIN;
    }
    if (!list_has_word("doc xls ppt pps msg", span_of_string(sample->extension))) {
        return BID_NONE;
    }
    struct span start = span_first(sample->head, HEADER_FIELDS_SIZE);
    return is_zeros(sample->head) || span_find(start, USUAL_HEADER_FIELDS) < start.size ? BID_LIKELY
                                                                                        : BID_NONE;
}

void ole2_check_for_zeros(const struct compound_stream *stream, struct reader text)
{
    reader_skip(&text, (SECTOR_SIZE - text.offset % SECTOR_SIZE) % SECTOR_SIZE);
    for (; reader_remaining(&text) >= SECTOR_SIZE; reader_skip(&text, SECTOR_SIZE)) {
        if (is_zeros(reader_peek(&text, SECTOR_SIZE))) {
            OLE2_REPORT(stream, OLE2_ZEROED_SECTOR, text.offset,
                        "a sector of zeros interrupts the content of '%s'", stream->entry->name);
            return;
        }
    }
}

/* The package is its size, and then that many bytes in whole blocks of the cipher. */
static bool read_encrypted_package(const struct compound_file *compound, const struct compound_entry *entry)
{
    struct compound_stream stream;
    struct reader bytes = compound_stream_open(&stream, compound, entry);
    ole2_check_for_zeros(&stream, bytes);
    uint64_t size = reader_u64(&bytes);
    if (!reader_skip(&bytes, size)) {
        OLE2_REPORT(&stream, OLE2_SHORT_PACKAGE, 0, "the package has %s bytes, but its stream has only %s",
                    GROUPED(size), GROUPED(entry->size));
    }

    compound_stream_close(&stream);
    return true;
}

/* The first whose stream is there is the file's. */
static const struct application {
    const char *stream;
    const char *format;
    const char *mime;
    const char *version;
    const char *puid;
    const char *extensions;
    bool (*read)(const struct compound_file *compound, const struct compound_entry *entry);
} applications[] = {
    {"EncryptedPackage", "Encrypted Office document", PACKAGE_MIME, "", "fmt/494", PACKAGE_EXTENSIONS,
     read_encrypted_package},
    {"WordDocument", "DOC", WORD_MIME, "", "fmt/609", WORD_EXTENSIONS, ole2_read_word},
    {"Workbook", "XLS", EXCEL_MIME, "", "fmt/111", EXCEL_EXTENSIONS, ole2_read_excel},
    {"Book", "XLS", EXCEL_MIME, "", "fmt/111", EXCEL_EXTENSIONS, ole2_read_excel},
    {"PersistentStorage Directory", "PPT", POWERPOINT_MIME, "95", "fmt/125", POWERPOINT_EXTENSIONS, NULL},
    {"PowerPoint Document", "PPT", POWERPOINT_MIME, "97-2003", "fmt/126", POWERPOINT_EXTENSIONS,
     ole2_read_powerpoint},
    {"PP40", "PPT", POWERPOINT_MIME, "4", "x-fmt/88", POWERPOINT_EXTENSIONS, NULL},
    {"__properties_version1.0", "MSG", OUTLOOK_MIME, "", "x-fmt/430", OUTLOOK_EXTENSIONS, ole2_read_message},
};

static const struct application *find_application(const struct compound_file *compound,
                                                  const struct compound_entry **entry)
{
    for (size_t index = 0; index < COUNT_OF(applications); index++) {
        *entry = compound_find(compound, NULL, applications[index].stream);
        if (*entry && !(*entry)->is_storage) {
            return &applications[index];
        }
    }
    return NULL;
}

/* The core reports the extensions that belong to no application here. */
static void check_extension(struct context *context, const char *expected)
{
    struct span extension = span_of_string(context->extension);
    if (!list_has_word(expected, extension) && list_has_word(context->module->extensions, extension)) {
        finding(context, &file_rules[FILE_EXTENSION_MISMATCH], NO_OFFSET,
                "the name ends in .%s, but the content is %s", context->extension, context->identity.format);
    }
}

/* libmagic knows many more applications by their class ids. */
static void identify_other(struct context *context, struct reader file)
{
    context->identifier->guess(context, file);
    char mime[sizeof context->identity.mime];
    memcpy(mime, context->identity.mime, sizeof mime);
    identity_format(context, "OLE2", strcmp(mime, "application/octet-stream") == 0 ? GENERIC_MIME : mime);
    identity_puid(context, "fmt/111");
}

static void describe_container(const struct compound_file *compound)
{
    struct context *context = compound->context;
    const struct compound_entry *root = compound->entries;
    uint64_t streams = 0;
    for (size_t index = 0; index < compound->entry_count; index++) {
        streams += !compound->entries[index].is_storage;
    }
    property_unsigned(context, "ole2.sector_size", compound->sector_size);
    property_unsigned(context, "ole2.streams", streams);
    const uint8_t *id = root->class_id;
    if (load_be64(id) || load_be64(id + 8)) {
        property_printf(context, "ole2.class_id", "%08X-%04X-%04X-%04X-%04X%08X", load_le32(id),
                        load_le16(id + 4), load_le16(id + 6), load_be16(id + 8), load_be16(id + 10),
                        load_be32(id + 12));
    }
}

static void validate(struct context *context, struct reader *file)
{
    struct compound_file compound;
    bool is_open = compound_open(&compound, context, *file);
    const struct compound_entry *entry = NULL;
    const struct application *application = is_open ? find_application(&compound, &entry) : NULL;
    if (application) {
        identity_format(context, application->format, application->mime);
        identity_version(context, "%s", application->version);
        identity_puid(context, application->puid);
        check_extension(context, application->extensions);
    } else {
        identify_other(context, *file);
    }
    if (!is_open) {
        return;
    }
    /* Under rights management, the usual streams only hold a notice for old versions of Office. */
    bool is_encrypted = compound_find(&compound, NULL, "\tDRMContent") != NULL;
    if (!application || !application->read) {
        finding(context, &ole2_rules[OLE2_NOT_EXAMINED], NO_OFFSET,
                "the compound file was checked, but not what its application keeps in the streams");
    } else if (entry->is_whole) {
        is_encrypted |= application->read(&compound, entry);
        property_boolean(context, "document.encrypted", is_encrypted);
    }
    if (is_encrypted) {
        finding(context, &ole2_rules[OLE2_ENCRYPTED], NO_OFFSET,
                "the content is encrypted, so it was not checked");
    }
    ole2_read_summaries(&compound, is_encrypted);
    describe_container(&compound);
}

const struct module ole2_module = {
    .name = "ole2",
    .version = "1",
    .format = "OLE2",
    .summary =
        "The allocation tables, the directory and every stream's chain; the main streams of Word, Excel, "
        "PowerPoint and Outlook; the summary information; with --deep, a presentation's pictures.",
    .mime_types =
        GENERIC_MIME " " WORD_MIME " " EXCEL_MIME " " POWERPOINT_MIME " " OUTLOOK_MIME " " PACKAGE_MIME,
    .extensions = WORD_EXTENSIONS " " EXCEL_EXTENSIONS " " POWERPOINT_EXTENSIONS " " OUTLOOK_EXTENSIONS
                                  " " PACKAGE_EXTENSIONS,
    .implied_by = "",
    .signatures = "D0 CF 11 E0 A1 B1 1A E1 at byte 0",
    .specifications = "[MS-CFB]; [MS-OLEPS]; [MS-DOC]; [MS-XLS]; [MS-PPT]; [MS-OXMSG]",
    .profiles = "template",
    .rules = &ole2_rule_table,
    .probe = probe,
    .validate = validate,
};
