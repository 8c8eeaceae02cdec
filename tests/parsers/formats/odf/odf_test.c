#include "tests/parsers/shared/package/builders.h"

#define TYPE "application/vnd.oasis.opendocument."
#define MANIFEST "META-INF/manifest.xml"

static const struct test_part odt[] = {
    {"mimetype", TYPE "text"},
    {"content.xml", "<o:content xmlns:o='o' o:version='1.1'/>"},
    {"meta.xml", "<meta><initial-creator>Ann</initial-creator><creator>Bo</creator><document-statistic "
                 "page-count='3'/></meta>"},
    {"Pictures/a b.png", "picture"},
    {MANIFEST,
     "<m:manifest xmlns:m='m' m:version='1.3'><m:file-entry m:full-path='/' m:media-type='" TYPE "text'/>"
     "<m:file-entry m:full-path='content.xml'></m:file-entry><m:file-entry m:full-path='meta.xml'/>"
     "<m:file-entry m:full-path='Pictures/a b.png'/><m:file-entry m:full-path='Empty/'/></m:manifest>"},
    {0},
};

Test(odf, a_document_is_identified_by_its_content_and_described)
{
    const struct context *outcome = check_bytes_deep(package_of(odt, NULL), "a");
    expect_clean(outcome);
    expect_identity(outcome, TYPE "text", "1.3", "fmt/1756");
    expect_property(outcome, "metadata.author", "\"Ann\"");
    expect_property(outcome, "metadata.last_author", "\"Bo\"");
    expect_property(outcome, "document.pages", "3");
    expect_property(outcome, "document.encrypted", "false");
    expect_finding(check_bytes(package_of(odt, NULL), "a.docx"), STATUS_VALID, "file.extension-mismatch");
}

Test(odf, an_old_document_has_its_version_in_the_content)
{
    expect_identity(check_bytes(PACKAGE_EDITED(odt, MANIFEST, "m:version='1.3'", ""), "a"), NULL, "1.1",
                    "fmt/290");
}

Test(odf, a_cut_document_keeps_its_identity)
{
    const struct context *outcome = check_bytes(package_cut(odt), "a.docx");
    expect_finding(outcome, STATUS_MALFORMED, "container.cut");
    expect_identity(outcome, TYPE "text", "", "");
    expect_every_cut_flagged(package_of(odt, NULL), "a.odt");
    expect_flips_survived(package_of(odt, NULL), "a.odt", 100);
}

Test(odf, the_media_type_comes_first_and_agrees_with_the_manifest)
{
    const struct context *outcome = check_bytes(PACKAGE_WITH(odt, {"mimetype", NULL}), "a.odt");
    expect_finding(outcome, STATUS_VALID, "package.bad-mimetype");
    expect_identity(outcome, TYPE "text", "1.3", "fmt/1756");
    expect_finding(check_bytes(PACKAGE_WITH(odt, {"mimetype", TYPE "text\n"}), "a"), STATUS_VALID,
                   "package.bad-mimetype");
    expect_finding(check_bytes(PACKAGE_WITH(odt, {"mimetype", TYPE "chart"}), "a"), STATUS_INVALID,
                   "odf.type-conflict");
}

Test(odf, the_manifest_and_the_parts_agree)
{
    expect_finding(check_bytes(PACKAGE_WITH(odt, {MANIFEST, NULL}), "a"), STATUS_MALFORMED,
                   "package.missing-part");
    expect_finding(check_bytes(PACKAGE_WITH(odt, {"Pictures/a b.png", NULL}), "a"), STATUS_INVALID,
                   "package.missing-content");
    expect_finding(check_bytes(PACKAGE_WITH(odt, {"meta.xml", NULL}), "a"), STATUS_VALID,
                   "package.dangling-reference");
    expect_finding(check_bytes(PACKAGE_WITH(odt, {"notes", "x"}), "a"), STATUS_VALID,
                   "package.unlisted-part");
}

Test(odf, encrypted_content_is_marked_and_not_read_as_xml)
{
    const char *manifest =
        part_edited(odt, MANIFEST, "</m:file-entry>", "<m:encryption-data/></m:file-entry>");
    const struct context *outcome =
        check_bytes_deep(PACKAGE_WITH(odt, {MANIFEST, manifest}, {"content.xml", "cipher"}), "a");
    expect_finding(outcome, STATUS_WELL_FORMED, "package.encrypted");
    expect_property(outcome, "document.encrypted", "true");
    expect_finding(check_bytes_deep(PACKAGE_WITH(odt, {"content.xml", "cipher"}), "a"), STATUS_MALFORMED,
                   "package.xml-syntax");
}

Test(odf, an_empty_library_is_no_macro)
{
    expect_property(check_bytes(PACKAGE_WITH(odt, {"Basic/script-lc.xml", "<a/>"}), "a"), "document.macros",
                    "false");
    expect_property(check_bytes(PACKAGE_WITH(odt, {"Basic/Standard/a.xml", "<a/>"}), "a"), "document.macros",
                    "true");
}
