#include "tests/parsers/shared/markup/builders.h"

#define SCHEMA(namespace, content)                                                                                                                       \
    "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns='" namespace "' "                                                                      \
                                                                               "targetNamespace='" namespace "' elementFormDefault='qualified'>" content \
                                                                                                             "</xs:schema>"
#define XSI " xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' "
#define BOX(location, content) \
    "<box xmlns='urn:box'" XSI "xsi:schemaLocation='urn:box " location "'>" content "</box>"
#define NOTE(location, content) \
    "<note xmlns='urn:note' xsi:schemaLocation='urn:note " location "'>" content "</note>"

static const char box_schema[] = SCHEMA(
    "urn:box", "<xs:include schemaLocation='parts/types.xsd'/><xs:element name='box'><xs:complexType>"
               "<xs:choice minOccurs='0' maxOccurs='unbounded'><xs:element name='count' type='xs:int'/>"
               "<xs:element name='item' type='item'/><xs:any namespace='##other'/></xs:choice>"
               "</xs:complexType></xs:element>");
static const char box_types[] =
    SCHEMA("urn:box", "<xs:import namespace='http://www.w3.org/XML/1998/namespace'"
                      " schemaLocation='http://www.w3.org/2001/xml.xsd'/>"
                      "<xs:complexType name='item'><xs:attribute name='id' type='xs:ID'/>"
                      "<xs:attribute name='see' type='xs:IDREFS'/><xs:attribute ref='xml:lang'/>"
                      "</xs:complexType>");
static const char note_schema[] = SCHEMA("urn:note", "<xs:element name='note' type='xs:date'/>");

static const char *folder_of_schemas(void)
{
    const char *folder = folder_new();
    folder_put(folder, "box.xsd", box_schema);
    folder_put(folder, "parts/types.xsd", box_types);
    folder_put(folder, "note.xsd", note_schema);
    return folder;
}

static const struct context *check_with(const char *text, const char *tree, const char *schemas)
{
    const char **folders = (const char **)buffer_extend(&bytes_new()->buffer, 2 * sizeof(char *));
    folders[0] = schemas;
    folders[1] = NULL;
    return check_bytes_with(markup_printf("%s", text), "a.xml",
                            (struct examine_options){.schema_folders = folders},
                            tree ? folder_host(tree) : (struct host){0});
}

Test(xml_schema, schemas_in_the_tree_are_applied)
{
    static const struct markup_case cases[] = {
        {"xml.schema", STATUS_INVALID, BOX("box.xsd", "<count>many</count>"),
         BOX("box.xsd", "<count>1<![CDATA[2]]>&#51;</count>")},
        {"xml.schema", STATUS_INVALID, BOX("box.xsd", "<lid/>"), BOX("box.xsd", "<item/>")},
        {"xml.schema", STATUS_INVALID, BOX("box.xsd", "<item xml:lang='?'/>"),
         BOX("box.xsd", "<item xml:lang='en-GB'/>")},
        {"xml.schema", STATUS_INVALID, "<lid xmlns='urn:box'" XSI "xsi:schemaLocation='urn:box box.xsd'/>",
         BOX("box.xsd", "")},
        {"xml.schema", STATUS_INVALID, BOX("box.xsd", NOTE("note.xsd", "soon")),
         BOX("box.xsd", NOTE("note.xsd", "2020-02-29"))},
        {"xml.schema", STATUS_INVALID, "<n" XSI "xsi:noNamespaceSchemaLocation='n.xsd'>x</n>",
         "<n" XSI "xsi:noNamespaceSchemaLocation='n.xsd'>1</n>"},
        {"xml.duplicate-id", STATUS_INVALID, BOX("box.xsd", "<item id='a'/><item id='a'/>"),
         BOX("box.xsd", "<item id='a'/><item id='b'/>")},
        {"xml.dangling-reference", STATUS_INVALID, BOX("box.xsd", "<item see='a'/>"),
         BOX("box.xsd", "<item see='a'/><item id='a'/>")},
        {"xml.grammar-unavailable", STATUS_WELL_FORMED, BOX("none.xsd", "<lid/>"),
         BOX("https://example.invalid/box.xsd", "")},
        {"xml.grammar-unavailable", STATUS_WELL_FORMED, BOX("box.xsd", NOTE("none.xsd", "")),
         BOX("box.xsd urn:unused none.xsd", "")},
        {"xml.grammar-unavailable", STATUS_WELL_FORMED, BOX("box.xsd", "<note xmlns='urn:note'/>"),
         BOX("box.xsd", "")},
        {"xml.grammar-unavailable", STATUS_WELL_FORMED, BOX("holed.xsd", ""), BOX("box.xsd", "")},
        {"xml.grammar-unusable", STATUS_WELL_FORMED, BOX("broken.xsd", ""), BOX("box.xsd", "")},
        {"xml.grammar-unusable", STATUS_WELL_FORMED, BOX("note.xsd", ""), BOX("box.xsd", "")},
    };
    const char *tree = folder_of_schemas();
    folder_put(tree, "n.xsd",
               "<schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='n' type='int'/></schema>");
    folder_put(tree, "holed.xsd",
               SCHEMA("urn:box", "<xs:import namespace='urn:t' schemaLocation='t.xsd'/>"
                                 "<xs:element name='box' xmlns:t='urn:t' type='t:t'/>"));
    folder_put(tree, "broken.xsd", SCHEMA("urn:box", "<xs:element name='box' type='none'/>"));
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        expect_finding(check_with(cases[index].faulty, tree, NULL), cases[index].status, cases[index].rule);
        expect_clean(check_with(cases[index].sound, tree, NULL));
    }
}

Test(xml_schema, schema_folders_are_searched_by_name_and_by_namespace)
{
    const char *schemas = folder_of_schemas();
    folder_put(schemas, "old/note-1.xsd", SCHEMA("urn:old", "<xs:element name='note' type='xs:int'/>"));
    folder_put(schemas, "old/note-2.xsd", SCHEMA("urn:old", "<xs:element name='note' type='xs:date'/>"));

    const struct context *outcome =
        check_with("<box xmlns='urn:box'><note xmlns='urn:note'>2020-02-29</note></box>", NULL, schemas);
    expect_clean(outcome);
    expect_property(outcome, "xml.validated_against", "[\"box.xsd\",\"note.xsd\"]");
    expect_finding(check_with("<box xmlns='urn:box'><lid/></box>", NULL, schemas), STATUS_INVALID,
                   "xml.schema");
    expect_finding(check_with("<box xmlns='urn:other'/>", NULL, schemas), STATUS_WELL_FORMED,
                   "xml.no-grammar");
    expect_finding(check_with("<item xmlns='urn:box'/>", NULL, schemas), STATUS_WELL_FORMED,
                   "xml.grammar-unavailable");

    expect_clean(check_with("<note xmlns='urn:old'>2020-02-29</note>", NULL, schemas));
    expect_clean(check_with("<note xmlns='urn:old'" XSI
                            "xsi:schemaLocation='urn:old http://example.invalid/note-1.xsd'>1</note>",
                            NULL, schemas));
}

Test(xml_schema, more_namespaces_than_are_tracked_leave_validity_open)
{
    const char *schemas = folder_of_schemas();
    struct bytes *document = markup_printf("<box xmlns='urn:box'>");
    for (unsigned number = 0; number < 130; number++) {
        buffer_printf(&document->buffer, "<item xmlns:p='urn:%u'/>", number);
    }
    put_string(document, "</box>");
    expect_finding(check_with(buffer_string(&document->buffer), NULL, schemas), STATUS_WELL_FORMED,
                   "xml.validation-incomplete");
}
