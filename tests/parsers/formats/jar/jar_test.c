#include "tests/parsers/shared/package/builders.h"

#define MANIFEST "META-INF/MANIFEST.MF"
#define SIGNATURES "META-INF/A.SF"
#define CLASS "a/Main.class"

static const struct test_part jar[] = {
    {MANIFEST, "Manifest-Version: 1.0\r\n"
               "Main-Class: a.\r\n"
               " Main\r\n"
               "\r\n"
               "Name: a/Main.cl\r\n"
               " ass\r\n"
               "SHA-256-Digest: VpTQii5T/8rgwxA+Wtb2B2q9lg6x+KVldwQLwQKPcCs=\r\n"
               "\r\n"},
    {SIGNATURES, "Signature-Version: 1.0\r\n"
                 "SHA1-Digest-Manifest: pLFyILDeJN7Xo6VkuiT+7WtUJOk=\r\n"
                 "SHA1-Digest-Manifest-Main-Attributes: DihMxaMpw3ZeruQpKjGmCQ1Lrsg=\r\n"
                 "\r\n"
                 "Name: a/Main.class\r\n"
                 "SHA1-Digest: +x9vGHLEMUBWam4k/01UnC1Odbc=\r\n"
                 "\r\n"},
    {CLASS, "code"},
    {0},
};

Test(jar, an_archive_is_identified_by_its_manifest_or_its_name)
{
    const struct context *outcome = check_bytes_deep(package_of(jar, NULL), "a");
    expect_clean(outcome);
    expect_identity(outcome, "application/java-archive", "", "x-fmt/412");
    expect_property(outcome, "jar.main_class", "\"a.Main\"");
    expect_property(outcome, "jar.classes", "1");
    expect_property(outcome, "package.signed", "true");
    expect_identity(check_bytes(PACKAGE_WITH(jar, {MANIFEST, NULL}), "a.jar"), NULL, "", "x-fmt/412");
    cr_expect_str_eq(check_bytes(PACKAGE_WITH(jar, {"WEB-INF/web.xml", "<a/>"}), "a")->identity.format,
                     "WAR");
    cr_expect_str_neq(check_bytes(PACKAGE_WITH(jar, {"AndroidManifest.xml", "x"}), "a")->identity.puid,
                      "x-fmt/412");
}

Test(jar, a_cut_archive_keeps_its_identity)
{
    const struct context *outcome = check_bytes(package_cut(jar), "a");
    expect_finding(outcome, STATUS_MALFORMED, "container.cut");
    expect_identity(outcome, NULL, "", "x-fmt/412");
    expect_every_cut_flagged(package_of(jar, NULL), "a.jar");
    expect_flips_survived(package_of(jar, NULL), "a.jar", 100);
}

Test(jar, each_whole_line_of_the_manifest_is_a_header)
{
    expect_finding(check_bytes(PACKAGE_WITH(jar, {MANIFEST, "A: 1\nB=2\n"}), "a"), STATUS_MALFORMED,
                   "jar.bad-manifest");
    expect_clean(check_bytes(PACKAGE_WITH(jar, {MANIFEST, "A: 1\rB: \n\n\nC=2"}), "a"));
}

Test(jar, a_changed_entry_is_found_with_deep_if_the_archive_is_signed)
{
    struct bytes *changed = PACKAGE_WITH(jar, {CLASS, "edoc"});
    expect_finding(check_bytes_deep(changed, "a"), STATUS_INVALID, "jar.digest-mismatch");
    expect_clean(check_bytes(changed, "a"));
    expect_clean(check_bytes_deep(PACKAGE_WITH(jar, {CLASS, "edoc"}, {SIGNATURES, NULL}), "a"));
    expect_finding(check_bytes_deep(PACKAGE_WITH(jar, {CLASS, NULL}), "a"), STATUS_VALID,
                   "package.dangling-reference");
}

Test(jar, a_signed_manifest_may_gain_sections_but_not_change)
{
    expect_clean(check_bytes_deep(PACKAGE_EDITED(jar, MANIFEST, "Name: ", "Name: b\r\n\r\nName: "), "a"));
    expect_finding(check_bytes_deep(PACKAGE_EDITED(jar, MANIFEST, "SHA-256", "A: 1\r\nSHA-256"), "a"),
                   STATUS_INVALID, "jar.digest-mismatch");
    expect_finding(check_bytes_deep(PACKAGE_EDITED(jar, MANIFEST, " Main", " Other"), "a"), STATUS_INVALID,
                   "jar.digest-mismatch");
}
