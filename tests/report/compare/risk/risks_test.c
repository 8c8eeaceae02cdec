#include "report/compare/risk/risks.h"

#include "parsers/identify/registry.h"

#include <criterion/criterion.h>
#include <stdio.h>

static const struct rule *find_rule(const char *id)
{
    size_t index = 0;
    while (registry_rule(index) && strcmp(registry_rule(index)->id, id) != 0) {
        index++;
    }
    return registry_rule(index);
}

static unsigned risks_of(const char *module, const char *mime, const char *properties)
{
    return record_risks(&(struct record){.kind = {.mime = mime, .puid = "fmt/1", .module = module},
                                         .properties = span_of_string(properties)});
}

Test(risks, every_sign_names_a_property_or_a_rule_that_exists)
{
    const char *property = NULL;
    const char *rule = NULL;
    for (size_t index = 0; risk_sign_at(index, &property, &rule); index++) {
        cr_expect(!rule || find_rule(rule), "there is no rule %s", rule);
        char name[64];
        snprintf(name, sizeof name, "%s", property ? property : "");
        char *number = strchr(name, 'N');
        if (number) {
            *number = '1';
        }
        cr_expect(!property || registry_find_property(span_of_string(name)), "there is no property %s", name);
    }
}

Test(risks, a_property_shows_a_risk_only_by_its_value)
{
    static const struct {
        const char *properties;
        unsigned risks;
    } cases[] = {
        {"{\"document.macros\":true}", RISK_BIT(RISK_ACTIVE_CONTENT)},
        {"{\"document.macros\":false,\"html.scripts\":0,\"package.external_links\":[]}", 0},
        {"{\"package.external_links\":[\"a.xlsx\"]}", RISK_BIT(RISK_OUTSIDE_FILES)},
        {"{\"track.12.codec_id\":\"encv\"}", RISK_BIT(RISK_ENCRYPTED)},
        {"{\"track.1.codec_id\":\"avc1\",\"track.1.name\":\"encv\"}", 0},
        {"{\"pdf.fonts.all_embedded\":false}", RISK_BIT(RISK_UNEMBEDDED_FONTS)},
        {"{\"pdf.fonts.all_embedded\":true}", 0},
        {"{\"pdf.encrypted\":true,\"pdf.encryption.needs_password\":false}", RISK_BIT(RISK_RESTRICTED)},
        {"{\"pdf.encrypted\":true,\"pdf.encryption.needs_password\":true}", RISK_BIT(RISK_ENCRYPTED)},
        {"{\"pronom.extension_mismatches\":[\"fmt/1\"]}", 0},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        cr_expect_eq(risks_of("any", "a/b", cases[index].properties), cases[index].risks, "%s",
                     cases[index].properties);
    }
}

Test(risks, pronom_speaks_for_the_files_that_no_module_names)
{
    cr_expect_eq(risks_of("", MIME_UNKNOWN, "{\"pronom.basis\":\"extension\"}"), RISK_BIT(RISK_UNIDENTIFIED));
    cr_expect_eq(risks_of("", MIME_UNKNOWN, "{\"pronom.basis\":\"signature\"}"), 0);
    cr_expect_eq(risks_of("", "a/b", "{\"pronom.basis\":\"extension\"}"), 0);
    cr_expect_eq(risks_of("", "a/b", "{\"pronom.extension_mismatches\":[\"fmt/1\"]}"),
                 RISK_BIT(RISK_UNUSUAL_EXTENSION));
}
