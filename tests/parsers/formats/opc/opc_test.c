#include "parsers/shared/zip/records.h"
#include "tests/parsers/shared/package/builders.h"
#include "tests/parsers/shared/zip/builders.h"

#define OFFICE "application/vnd.openxmlformats-officedocument."
#define DOCX_MIME OFFICE "wordprocessingml.document"
#define TYPES "[Content_Types].xml"
#define ROOT "_rels/.rels"
#define BODY "word/document.xml"
#define LINKS "word/_rels/document.xml.rels"
#define TRANSITIONAL "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
#define LINK(type, target) "<Relationship Id='a' Type='" TRANSITIONAL type "' Target='" target "'/>"
#define OUTSIDE(type, target) \
    "<Relationship Id='a' Type='" TRANSITIONAL type "' Target='" target "' TargetMode='External'/>"
#define LIST(links) "<Relationships>" links "</Relationships>"

static const struct test_part docx[] = {
    {TYPES, "<Types><Default Extension='rels' ContentType='a/b+xml'/><Default Extension='xml' "
            "ContentType='application/xml'/>"
            "<Default Extension='PNG' ContentType='image/png'/>"
            "<Override PartName='/word/document.xml' ContentType='" DOCX_MIME ".main+xml'/></Types>"},
    {ROOT, LIST(LINK("officeDocument", BODY) LINK("core-properties", "/docProps/core.xml")
                    LINK("extended-properties", "docProps/app.xml"))},
    {BODY, "<document/>"},
    {LINKS, LIST(LINK("image", "media/a.png"))},
    {"word/media/a.png", "picture"},
    {"docProps/core.xml", "<c:core xmlns:c='c' xmlns:d='d'><d:title/><d:creator>R &amp; "
                          "D</d:creator><d:created>2001-02-03</d:created></c:core>"},
    {"docProps/app.xml",
     "<Properties><Pages>12</Pages><Words>x</Words><Application>Quill</Application></Properties>"},
    {0},
};

static const struct context *with_links(const char *links)
{
    return check_bytes(PACKAGE_WITH(docx, {LINKS, links}), "a.docx");
}

static const struct context *with_body(const char *body)
{
    return check_bytes_deep(PACKAGE_WITH(docx, {BODY, body}), "a.docx");
}

Test(opc, a_document_is_identified_by_its_content_and_described)
{
    const struct context *outcome = check_bytes_deep(package_of(docx, NULL), "a");
    expect_clean(outcome);
    expect_identity(outcome, DOCX_MIME, "", "fmt/412");
    expect_profile(outcome, "transitional");
    expect_property(outcome, "metadata.author", "\"R & D\"");
    expect_property(outcome, "metadata.title", "absent");
    expect_property(outcome, "metadata.created", "\"2001-02-03\"");
    expect_property(outcome, "metadata.software", "\"Quill\"");
    expect_property(outcome, "document.pages", "12");
    expect_property(outcome, "document.words", "absent");
    expect_property(outcome, "document.macros", "false");
    expect_property(outcome, "package.parts", "7");
    expect_finding(check_bytes(package_of(docx, NULL), "a.xlsx"), STATUS_VALID, "file.extension-mismatch");
    expect_profile(
        check_bytes(PACKAGE_EDITED(docx, ROOT, TRANSITIONAL, "http://purl.oclc.org/ooxml/r/"), "a"),
        "strict");
}

Test(opc, a_workbook_has_its_sheets_and_macros_counted)
{
    const char *types = part_edited(docx, TYPES, DOCX_MIME, "application/vnd.ms-excel.sheet.macroEnabled");
    const char *links = LIST(LINK("worksheet", "1.xml") LINK("xlMacrosheet", "2.xml"));
    const struct context *outcome = check_bytes(
        PACKAGE_WITH(docx, {TYPES, types}, {LINKS, links}, {"word/1.xml", "<a/>"}, {"word/2.xml", "<a/>"}),
        "a.xlsm");
    expect_clean(outcome);
    expect_identity(outcome, "application/vnd.ms-excel.sheet.macroEnabled.12", "", "fmt/445");
    expect_property(outcome, "document.sheets", "2");
    expect_property(outcome, "document.macros", "true");
}

Test(opc, a_cut_document_keeps_its_identity)
{
    const struct context *outcome = check_bytes(package_cut(docx), "a");
    expect_finding(outcome, STATUS_MALFORMED, "container.cut");
    expect_identity(outcome, DOCX_MIME, "", "fmt/412");
    expect_identity(check_bytes(package_cut(docx), "a.docm"), NULL, "", "fmt/523");
    expect_identity(check_bytes(package_cut(docx), "a.pptx"), NULL, "", "fmt/412");
    expect_every_cut_flagged(package_of(docx, NULL), "a.docx");
    expect_flips_survived(package_of(docx, NULL), "a.docx", 100);
}

Test(opc, a_damaged_start_is_found_through_the_directory)
{
    expect_finding(check_bytes(bytes_with_number(package_of(docx, NULL), 0, 0, 4), "a.docx"),
                   STATUS_MALFORMED, "container.bad-header");
}

Test(opc, the_content_types_and_the_way_to_the_main_part_are_needed)
{
    expect_finding(check_bytes(PACKAGE_WITH(docx, {TYPES, NULL}), "a"), STATUS_MALFORMED,
                   "package.missing-part");
    expect_finding(check_bytes(PACKAGE_WITH(docx, {ROOT, NULL}), "a"), STATUS_MALFORMED,
                   "package.missing-part");
    expect_finding(check_bytes(PACKAGE_WITH(docx, {ROOT, LIST("")}), "a"), STATUS_INVALID,
                   "opc.no-main-part");
    const struct context *outcome = check_bytes(PACKAGE_WITH(docx, {BODY, NULL}), "a");
    expect_finding(outcome, STATUS_INVALID, "package.missing-content");
    expect_identity(outcome, DOCX_MIME, "", "fmt/412");
}

Test(opc, a_package_of_no_known_kind_needs_no_main_part)
{
    const struct context *outcome = check_bytes(
        PACKAGE_WITH(docx, {ROOT, NULL}, {BODY, NULL}, {TYPES, part_edited(docx, TYPES, DOCX_MIME, "a/b")}),
        "a.vsix");
    expect_clean(outcome);
    cr_expect_str_eq(outcome->identity.format, "OPC");
}

Test(opc, a_missing_target_is_an_error_if_it_holds_content)
{
    expect_finding(with_links(LIST(LINK("image", "media/b.png"))), STATUS_INVALID, "package.missing-content");
    expect_finding(with_links(LIST(LINK("calcChain", "c.xml"))), STATUS_VALID, "package.dangling-reference");
    expect_finding(with_links(LIST(LINK("image", ""))), STATUS_VALID, "opc.bad-relationship");
    expect_clean(with_links(LIST(LINK("image", "../NULL") LINK("hyperlink", "#top"))));
}

Test(opc, targets_are_urls)
{
    expect_clean(
        with_links(LIST(LINK("image", "../WORD/./media/%61.png#top") LINK("image", "\\word\\media\\a.png"))));
    expect_clean(check_bytes(
        PACKAGE_WITH(docx, {LINKS, LIST(LINK("image", "a b.png"))}, {"word/a%20b.png", "x"}), "a"));
}

Test(opc, external_targets_are_listed_and_not_looked_for)
{
    const struct context *outcome =
        with_links(LIST(OUTSIDE("image", "file:///a.png") OUTSIDE("hyperlink", "b.html")));
    expect_clean(outcome);
    expect_property(outcome, "package.external_links", "[\"file:///a.png\"]");
    expect_property(outcome, "package.hyperlinks", "1");
}

Test(opc, a_part_without_a_type_is_an_error_if_it_is_used)
{
    expect_finding(check_bytes(PACKAGE_EDITED(docx, TYPES, "PNG", "gif"), "a"), STATUS_INVALID,
                   "opc.untyped-part");
    expect_finding(check_bytes(PACKAGE_WITH(docx, {"notes.txt", "x"}), "a"), STATUS_VALID,
                   "package.unlisted-part");
    expect_finding(check_bytes(PACKAGE_WITH(docx, {"a.xml", "<a/>"}, {"a.xml", "<b/>"}), "a"), STATUS_VALID,
                   "package.duplicate-part");
}

Test(opc, only_deep_reads_the_xml_of_the_content)
{
    expect_clean(check_bytes(PACKAGE_WITH(docx, {BODY, "<a></b>"}), "a"));
    expect_finding(with_body("<a></b>"), STATUS_MALFORMED, "package.xml-syntax");
    expect_finding(with_body("<a>&nbsp;</a>"), STATUS_MALFORMED, "package.xml-syntax");
    expect_finding(check_bytes(PACKAGE_WITH(docx, {BODY, ""}), "a"), STATUS_MALFORMED, "package.xml-syntax");
    expect_finding(with_links("<Relationships>"), STATUS_MALFORMED, "package.xml-syntax");
    expect_finding(check_bytes_deep(PACKAGE_WITH(docx, {"custom.xml", "<a>"}), "a"), STATUS_VALID,
                   "package.minor-xml-syntax");
}

Test(opc, entities_are_neither_expanded_nor_fetched)
{
    expect_clean(with_body("<!DOCTYPE a SYSTEM 'a.dtd' [<!ENTITY b '&b;&b;'><!ENTITY c SYSTEM 'c.xml'>]><a "
                           "d='&b;'>&b;&c;&nbsp;</a>"));
}

Test(opc, what_the_quick_walk_cannot_follow_is_not_accused)
{
    expect_finding(with_links("<!DOCTYPE a [<!ENTITY b '<c></c>'>]><a/>"), STATUS_WELL_FORMED,
                   "package.not-examined");
    expect_finding(check_bytes(PACKAGE_WITH(docx, {BODY, NULL}, {BODY "/[0].last.piece", "<a/>"}), "a"),
                   STATUS_WELL_FORMED, "package.not-examined");
}

Test(opc, the_structure_may_be_in_utf16)
{
    struct zip_item items[COUNT_OF(docx) - 1];
    for (size_t index = 0; index < COUNT_OF(items); index++) {
        struct bytes *wide = LITERAL("\xFE\xFF");
        for (const char *letter = docx[index].text; *letter; letter++) {
            put_u16(wide, (uint8_t)*letter);
        }
        items[index] = (struct zip_item){.name = docx[index].name, .content = wide, .method = ZIP_DEFLATED};
    }
    const struct context *outcome = check_bytes_deep(zip_of_items(items, COUNT_OF(items)), "a");
    expect_clean(outcome);
    expect_property(outcome, "document.pages", "12");
}

Test(opc, a_huge_list_is_over_the_limit_unless_its_size_is_damage)
{
    struct bytes *file = package_of(docx, NULL);
    size_t local_size = 22;
    size_t central_size = offset_of(file, SPAN(ZIP_CENTRAL_SIGNATURE)) + 24;
    file->little_endian = true;
    patch_unsigned(file, central_size, 65 * MIB, 4);
    expect_finding(check_bytes(file, "a"), STATUS_MALFORMED, "container.bad-header");
    patch_unsigned(file, local_size, 65 * MIB, 4);
    expect_finding(check_bytes(file, "a"), STATUS_ERROR, "file.limit");
}
