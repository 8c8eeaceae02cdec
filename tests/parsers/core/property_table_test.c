#include "parsers/identify/registry.h"
#include "tests/support/outcome.h"

static const char *defined_as(const char *name)
{
    const struct property_definition *definition = registry_find_property(span_of_string(name));
    return definition ? definition->name : "none";
}

Test(property_table, finds_plain_names_and_those_of_numbered_groups)
{
    cr_expect_str_eq(defined_as("image.width"), "image.width");
    cr_expect_str_eq(defined_as("track.12.type"), "track.N.type");
    cr_expect_str_eq(defined_as("track.2.audio.codec"), "audio.codec");
    cr_expect_str_eq(defined_as("track.1.ffv1.slices"), "ffv1.slices");
    const char *const unknown[] = {"",
                                   "image.widt",
                                   "Image.width",
                                   "track.1.image.width",
                                   "track.N.type",
                                   "track..type",
                                   "page.1.type",
                                   "track.1.",
                                   "page.1.audio.codec",
                                   "type"};
    for (size_t index = 0; index < COUNT_OF(unknown); index++) {
        cr_expect_str_eq(defined_as(unknown[index]), "none", "%s", unknown[index]);
    }
}

Test(property_table, each_name_is_declared_once_with_a_sentence)
{
    const struct property_table *table = NULL;
    for (size_t place = 0; (table = registry_property_table(place)); place++) {
        for (size_t index = 0; index < table->count; index++) {
            const struct property_definition *definition = &table->definitions[index];
            struct bytes *name = bytes_of(span_of_string(definition->name));
            char *number = strstr(buffer_string(&name->buffer), ".N.");
            if (number) {
                number[1] = '1';
            }
            cr_expect(registry_find_property(bytes_span(name)) == definition, "%s", definition->name);
            const char *meaning = definition->meaning;
            cr_expect(meaning[0] && meaning[strlen(meaning) - 1] == '.' && !strchr(meaning, '|'), "%s",
                      meaning);
        }
    }
}

Test(property_table, the_tests_notice_an_undeclared_name_and_a_wrong_type)
{
    static const struct examine_options options;
    struct context *context = context_create(&options);
    struct buffer faults = {0};
    property_unsigned(context, "image.width", 3);
    property_unsigned(context, "duration", 2);
    describe_undeclared_properties(context, &faults);
    cr_expect_eq(faults.size, 0);

    property_unsigned(context, "image.breadth", 3);
    property_real(context, "image.height", 0.5);
    property_add_integer(context, "metadata.comments", 1);
    describe_undeclared_properties(context, &faults);
    cr_expect_str_eq(buffer_string(&faults), "no properties.c declares image.breadth\n"
                                             "image.height is declared as integer, but is 0.5\n"
                                             "metadata.comments is declared as list of texts, but is [1]\n");
    buffer_free(&faults);
    context_destroy(context);
}
