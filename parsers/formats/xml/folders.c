#include "parsers/formats/xml/folders.h"

#include "io/os/folder.h"
#include "io/os/path.h"
#include "parsers/shared/libxml2/scope.h"

#include <libxml/xmlreader.h>
#include <stdlib.h>

static char *copy_of(const char *text)
{
    return memcpy(must_allocate(strlen(text) + 1), text, strlen(text) + 1);
}

static const char *name_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static bool is_at(xmlTextReaderPtr reader, const char *name)
{
    return xml_same(xmlTextReaderConstLocalName(reader), name) &&
           xml_same(xmlTextReaderConstNamespaceUri(reader), XSD_NAMESPACE);
}

/* Reads a schema as far as its includes, whose names go to `included`, each between two line feeds. */
static void read_schema_head(xmlTextReaderPtr reader, struct xml_listed_file *file, struct buffer *included)
{
    while (xmlTextReaderRead(reader) == 1) {
        if (xmlTextReaderNodeType(reader) != XML_READER_TYPE_ELEMENT || xmlTextReaderDepth(reader) > 1) {
            continue;
        }
        xmlChar *value = NULL;
        if (is_at(reader, "schema") && !file->namespace) {
            value = xmlTextReaderGetAttribute(reader, BAD_CAST "targetNamespace");
            file->namespace = copy_of(xml_shown(value));
        } else if (is_at(reader, "include") || is_at(reader, "redefine")) {
            value = xmlTextReaderGetAttribute(reader, BAD_CAST "schemaLocation");
            buffer_printf(included, "\n%s\n", name_of(xml_shown(value)));
        } else if (!is_at(reader, "import") && !is_at(reader, "annotation")) {
            return;
        }
        xmlFree(value);
    }
}

static void inspect(struct xml_listed_file *file, struct buffer *included)
{
    int descriptor = file_open_input(WORKING_DIRECTORY, file->path, INPUT_NAMED);
    if (descriptor < 0) {
        return;
    }
    xmlTextReaderPtr reader = xmlReaderForFd(descriptor, NULL, NULL, XML_PARSE_NONET | XML_PARSE_NOENT);
    if (reader) {
        read_schema_head(reader, file, included);
        xmlFreeTextReader(reader);
    }
    file_close(descriptor);
}

static void add_file(struct xml_folders *folders, struct xml_listed_file file, struct buffer *included)
{
    const char *extension = strrchr(name_of(file.path), '.');
    if (!extension || !list_has_word(".dtd .mod .ent", span_of_string(extension))) {
        inspect(&file, included);
    }
    folders->files = must_reallocate(folders->files, (folders->count + 1) * sizeof file);
    folders->files[folders->count++] = file;
}

struct folder_reading {
    struct xml_folders *folders;
    const char *root;
    size_t number;
    struct buffer *included;
};

static void take_file(void *self, const char *path)
{
    const struct folder_reading *reading = self;
    size_t size = strlen(reading->root);
    bool is_root = path[size] == '\0';
    struct xml_listed_file file = {.path = copy_of(path),
                                   .root_size = is_root ? size - strlen(name_of(path)) : size + 1,
                                   .folder = reading->number};
    add_file(reading->folders, file, reading->included);
}

static void read_folder(struct xml_folders *folders, const char *path, size_t number, struct buffer *included)
{
    char *root = path_real(path);
    if (root) {
        folder_visit_files(root, take_file, &(struct folder_reading){folders, root, number, included});
    }
    free(root);
}

void xml_folders_read(struct xml_folders *folders, const char *const *paths)
{
    struct xml_scope quiet = {0};
    xml_scope_begin(&quiet);
    struct buffer included = {0};
    size_t folder_count = 0;
    for (; paths && paths[folder_count]; folder_count++) {
        read_folder(folders, paths[folder_count], folder_count, &included);
    }
    xml_scope_end(&quiet);

    folders->catalogs = must_allocate((folder_count + 1) * sizeof(char *));
    size_t catalog_count = 0;
    struct buffer name = {0};
    for (size_t index = 0; index < folders->count; index++) {
        struct xml_listed_file *file = &folders->files[index];
        name.size = 0;
        buffer_printf(&name, "\n%s\n", name_of(file->path));
        file->is_part = span_find(buffer_span(&included), buffer_span(&name)) < included.size;
        if (strcmp(file->path + file->root_size, "catalog.xml") == 0) {
            folders->catalogs[catalog_count++] = file->path;
        }
    }
    buffer_free(&name);
    buffer_free(&included);
}

void xml_folders_free(struct xml_folders *folders)
{
    for (size_t index = 0; index < folders->count; index++) {
        free(folders->files[index].path);
        free(folders->files[index].namespace);
    }
    free(folders->files);
    free(folders->catalogs);
}

static size_t common_ending(const char *left, const char *right)
{
    size_t left_size = strlen(left);
    size_t right_size = strlen(right);
    size_t size = 0;
    while (size < left_size && size < right_size &&
           left[left_size - 1 - size] == right[right_size - 1 - size]) {
        size++;
    }
    return size;
}

const struct xml_listed_file *xml_folders_by_name(const struct xml_folders *folders, const char *reference,
                                                  const char *namespace)
{
    const struct xml_listed_file *best = NULL;
    size_t best_size = 0;
    for (size_t index = 0; index < folders->count; index++) {
        const struct xml_listed_file *file = &folders->files[index];
        if (strcmp(name_of(file->path), name_of(reference)) != 0 ||
            (namespace && !xml_same(file->namespace, namespace))) {
            continue;
        }
        size_t size = common_ending(file->path + file->root_size, reference);
        if (size > best_size) {
            best = file;
            best_size = size;
        }
    }
    return best;
}

const struct xml_listed_file *xml_folders_by_namespace(const struct xml_folders *folders,
                                                       const char *namespace)
{
    const struct xml_listed_file *best = NULL;
    for (size_t index = 0; index < folders->count; index++) {
        const struct xml_listed_file *file = &folders->files[index];
        if (xml_same(file->namespace, namespace) &&
            (!best || (file->folder == best->folder && file->is_part <= best->is_part))) {
            best = file;
        }
    }
    return best;
}
