#include "parsers/identify/pronom/compile.h"

#include "io/base/map.h"
#include "io/base/unicode.h"
#include "parsers/core/context.h"
#include "parsers/identify/pronom/elements.h"
#include "parsers/shared/libxml2/scope.h"

#include <libxml/parser.h>
#include <stdlib.h>

#define PUID_LIMIT (sizeof((struct identity){0}.puid) - 1)

struct catalogue {
    struct compilation compilation;
    struct image_draft *draft;
    struct map sequences_by_id; /* of a signature */
    struct map formats_by_id;
    struct map formats_by_puid;
    struct map signed_puids; /* the formats that have a signature of either kind */
};

/* A row while it is sorted by a text. */
struct sorted_row {
    const char *text;
    const uint8_t *row;
};

static int compare_rows(const void *left, const void *right)
{
    const struct sorted_row *first = left;
    const struct sorted_row *second = right;
    int order = strcmp(first->text, second->text);
    return order ? order : (first->row > second->row) - (first->row < second->row);
}

/* Each row starts with the offset of its text. */
static void sort_by_text(const struct image_draft *draft, struct buffer *table, size_t row_size)
{
    size_t count = table->size / row_size;
    struct sorted_row *rows = must_allocate((count + 1) * sizeof *rows);
    for (size_t index = 0; index < count; index++) {
        const uint8_t *row = table->data + index * row_size;
        rows[index] = (struct sorted_row){(const char *)draft->bytes.data + *(const uint32_t *)row, row};
    }
    qsort(rows, count, sizeof *rows, compare_rows);
    struct buffer sorted = {0};
    for (size_t index = 0; index < count; index++) {
        buffer_append(&sorted, span_of(rows[index].row, row_size));
    }
    free(rows);
    buffer_free(table);
    *table = sorted;
}

static uint32_t add_text(struct image_draft *draft, struct span text)
{
    uint32_t offset = (uint32_t)draft->bytes.size;
    buffer_append(&draft->bytes, text);
    buffer_add_byte(&draft->bytes, '\0');
    return offset;
}

static void add_lower_case(struct buffer *bytes, struct span text)
{
    for (size_t index = 0; index < text.size; index++) {
        buffer_add_byte(bytes, ascii_lower(text.data[index]));
    }
}

static void add_format(struct catalogue *catalogue, const xmlNode *node)
{
    struct image_draft *draft = catalogue->draft;
    uint32_t number = ROW_COUNT(draft->formats, struct pronom_format);
    struct span puid = element_attribute(node, "PUID");
    if (puid.size == 0 || puid.size > PUID_LIMIT) {
        compilation_fail(&catalogue->compilation, node, "a format needs a PUID of at most %zu characters",
                         PUID_LIMIT);
    }
    *(uint32_t *)map_get(&catalogue->formats_by_id, element_attribute(node, "ID")) = number;
    *(uint32_t *)map_get(&catalogue->formats_by_puid, puid) = number;
    struct pronom_format format = {.puid = add_text(draft, puid)};
    format.name = add_text(draft, element_attribute(node, "Name"));
    format.version = add_text(draft, element_attribute(node, "Version"));
    format.mime_types = add_text(draft, element_attribute(node, "MIMEType"));
    format.extensions = (uint32_t)draft->bytes.size;
    EACH_CHILD(extension, node, "Extension")
    {
        buffer_add_string(&draft->bytes, draft->bytes.size > format.extensions ? " " : "");
        add_lower_case(&draft->bytes, element_text(extension));
    }
    buffer_add_byte(&draft->bytes, '\0');
    ADD_ROW(draft->formats, format);
    EACH_CHILD(id, node, "InternalSignatureID")
    {
        const struct rows *sequences = map_find(&catalogue->sequences_by_id, element_text(id));
        if (!sequences) {
            compilation_fail(&catalogue->compilation, id, "there is no signature with this ID");
            return;
        }
        struct signature signature = {*sequences, number};
        ADD_ROW(draft->signatures, signature);
        map_get(&catalogue->signed_puids, puid);
    }
}

static void read_signature_file(struct catalogue *catalogue, const xmlNode *root)
{
    EACH_CHILD(node, element_child(root, "InternalSignatureCollection"), "InternalSignature")
    {
        struct rows sequences = compile_sequences(&catalogue->compilation, node);
        *(struct rows *)map_get(&catalogue->sequences_by_id, element_attribute(node, "ID")) = sequences;
    }
    EACH_CHILD(node, element_child(root, "FileFormatCollection"), "FileFormat")
    {
        add_format(catalogue, node);
    }
    if (catalogue->draft->formats.size == 0) {
        compilation_fail(&catalogue->compilation, root, "the file describes no format");
    }
}

/* Priorities may point forward, and a container signature keeps a format out of the table of extensions. */
static void relate_formats(struct catalogue *catalogue, const xmlNode *root)
{
    struct image_draft *draft = catalogue->draft;
    uint32_t number = 0;
    EACH_CHILD(node, element_child(root, "FileFormatCollection"), "FileFormat")
    {
        struct pronom_format *format = (struct pronom_format *)draft->formats.data + number;
        format->outranked.first = ROW_COUNT(draft->outranked, uint32_t);
        EACH_CHILD(id, node, "HasPriorityOverFileFormatID")
        {
            const uint32_t *other = map_find(&catalogue->formats_by_id, element_text(id));
            if (other && *other != number) {
                ADD_ROW(draft->outranked, *other);
                format->outranked.count++;
            }
        }
        bool is_signed = map_find(&catalogue->signed_puids, element_attribute(node, "PUID"));
        EACH_CHILD(extension, is_signed ? NULL : node, "Extension")
        {
            struct extension_row row = {(uint32_t)draft->bytes.size, number};
            add_lower_case(&draft->bytes, element_text(extension));
            buffer_add_byte(&draft->bytes, '\0');
            ADD_ROW(draft->extensions, row);
        }
        number++;
    }
}

static enum container_kind container_kind_of(const xmlNode *node)
{
    struct span type = element_attribute(node, "ContainerType");
    if (span_equals(type, SPAN("ZIP"))) {
        return CONTAINER_ZIP;
    }
    return span_equals(type, SPAN("OLE2")) ? CONTAINER_OLE2 : CONTAINER_NONE;
}

static void add_container(struct catalogue *catalogue, const xmlNode *node, uint32_t format)
{
    struct image_draft *draft = catalogue->draft;
    struct container_signature container = {.kind = container_kind_of(node), .format = format};
    struct buffer evidence = {0};
    EACH_CHILD(file, element_child(node, "Files"), "File")
    {
        struct span path = element_text(element_child(file, "Path"));
        struct wanted_member member = {add_text(draft, path),
                                       ROW_COUNT(draft->containers, struct container_signature),
                                       {ROW_COUNT(draft->signatures, struct signature), 0}};
        const xmlNode *collection =
            element_child(element_child(file, "BinarySignatures"), "InternalSignatureCollection");
        EACH_CHILD(inner, collection, "InternalSignature")
        {
            struct signature signature = {compile_sequences(&catalogue->compilation, inner), 0};
            ADD_ROW(draft->signatures, signature);
            member.signatures.count++;
        }
        ADD_ROW(draft->members, member);
        buffer_add_string(&evidence, container.member_count++ ? ", " : "");
        buffer_append(&evidence, path);
    }
    container.evidence = add_text(draft, buffer_span(&evidence));
    buffer_free(&evidence);
    ADD_ROW(draft->containers, container);
}

/* A container file may be newer than the signature file, so a format that is not known is passed over. */
static void read_container_file(struct catalogue *catalogue, const xmlNode *root)
{
    struct map nodes = {.value_size = sizeof(const xmlNode *)};
    EACH_CHILD(node, element_child(root, "ContainerSignatures"), "ContainerSignature")
    {
        *(const xmlNode **)map_get(&nodes, element_attribute(node, "Id")) = node;
    }
    if (nodes.count == 0) {
        compilation_fail(&catalogue->compilation, root, "the file holds no container signature");
    }
    EACH_CHILD(mapping, element_child(root, "FileFormatMappings"), "FileFormatMapping")
    {
        const xmlNode *const *node = map_find(&nodes, element_attribute(mapping, "signatureId"));
        const uint32_t *format = map_find(&catalogue->formats_by_puid, element_attribute(mapping, "Puid"));
        if (node && format && !catalogue->compilation.has_failed) {
            add_container(catalogue, *node, *format);
            map_get(&catalogue->signed_puids, element_attribute(mapping, "Puid"));
        }
        if (catalogue->draft->members.size + catalogue->draft->bytes.size > SIGNATURE_FILE_LIMIT) {
            compilation_fail(&catalogue->compilation, mapping, "there are too many container signatures");
        }
    }
    EACH_CHILD(trigger, element_child(root, "TriggerPuids"), "TriggerPuid")
    {
        const uint32_t *format = map_find(&catalogue->formats_by_puid, element_attribute(trigger, "Puid"));
        if (format) {
            ((struct pronom_format *)catalogue->draft->formats.data)[*format].opens =
                container_kind_of(trigger);
        }
    }
    map_clear(&nodes);
}

static void take_error(void *self, const xmlError *error)
{
    struct compilation *compilation = self;
    if (error->level == XML_ERR_FATAL && !compilation->has_failed) {
        struct span text = xml_error_text(error);
        messages_fail(compilation->messages, "%s, line %d: %.*s", compilation->file_name, error->line,
                      (int)text.size, (const char *)text.data);
        compilation->has_failed = true;
    }
}

static xmlDoc *parse(struct compilation *compilation, const struct signature_file *file,
                     const char *root_name)
{
    if (!file->name || compilation->has_failed) {
        return NULL;
    }
    compilation->file_name = file->name;
    xmlDoc *document = xmlReadMemory(
        (const char *)file->text.data, (int)min_u64(file->text.size, SIGNATURE_FILE_LIMIT), NULL, NULL,
        XML_PARSE_NONET | XML_PARSE_NOCDATA | XML_PARSE_BIG_LINES | XML_PARSE_COMPACT);
    if (!compilation->has_failed && (!document || !element_from(document->children, root_name))) {
        messages_fail(compilation->messages, "%s: the root element is not %s", file->name, root_name);
        compilation->has_failed = true;
    }
    return document;
}

static void read_pair(struct catalogue *catalogue, const struct signature_file *files, const xmlNode *binary,
                      const xmlNode *container)
{
    struct image_draft *draft = catalogue->draft;
    add_text(draft, SPAN(""));
    add_text(draft, element_attribute(binary, "Version"));
    add_text(draft, element_attribute(binary, "DateCreated"));
    add_text(draft, element_attribute(container, "signatureVersion"));
    catalogue->compilation.file_name = files[SIGNATURE_FILE_BINARY].name;
    read_signature_file(catalogue, binary);
    if (catalogue->compilation.has_failed) {
        return;
    }
    compile_index(draft);
    if (container) {
        catalogue->compilation.file_name = files[SIGNATURE_FILE_CONTAINER].name;
        read_container_file(catalogue, container);
    }
    if (catalogue->compilation.has_failed) {
        return;
    }
    compile_marks(draft);
    relate_formats(catalogue, binary);
    buffer_add_byte(&draft->bytes, '\0');
    sort_by_text(draft, &draft->extensions, sizeof(struct extension_row));
    sort_by_text(draft, &draft->members, sizeof(struct wanted_member));
}

bool compile_files(struct image_draft *draft, const struct signature_file files[SIGNATURE_FILE_KINDS],
                   struct messages *messages)
{
    struct catalogue catalogue = {
        .compilation = {draft, messages, NULL, false},
        .draft = draft,
        .sequences_by_id.value_size = sizeof(struct rows),
        .formats_by_id.value_size = sizeof(uint32_t),
        .formats_by_puid.value_size = sizeof(uint32_t),
        .signed_puids.value_size = sizeof(bool),
    };
    struct xml_scope scope = {.self = &catalogue.compilation, .error = take_error};
    xml_scope_begin(&scope);
    xmlDoc *binary = parse(&catalogue.compilation, &files[SIGNATURE_FILE_BINARY], "FFSignatureFile");
    xmlDoc *container =
        parse(&catalogue.compilation, &files[SIGNATURE_FILE_CONTAINER], "ContainerSignatureMapping");
    if (!catalogue.compilation.has_failed) {
        read_pair(&catalogue, files, xmlDocGetRootElement(binary), xmlDocGetRootElement(container));
    }
    xmlFreeDoc(binary);
    xmlFreeDoc(container);
    xml_scope_end(&scope);
    map_clear(&catalogue.sequences_by_id);
    map_clear(&catalogue.formats_by_id);
    map_clear(&catalogue.formats_by_puid);
    map_clear(&catalogue.signed_puids);
    return !catalogue.compilation.has_failed;
}
