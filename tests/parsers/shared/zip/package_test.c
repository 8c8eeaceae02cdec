/* The ZIP interface, as a module for a format that is packed in a ZIP uses it. */
#include "parsers/shared/zip/zip.h"
#include "tests/parsers/shared/container/builders.h"
#include "tests/parsers/shared/zip/builders.h"
#include "tests/support/outcome.h"

#define NOTE_LIMIT 100

static enum bid probe(const struct sample *sample)
{
    return span_starts_with(sample->head, SPAN(ZIP_LOCAL_SIGNATURE)) ? BID_CERTAIN : BID_NONE;
}

static void validate(struct context *context, struct reader *file)
{
    struct zip_archive zip;
    zip_open(&zip, context, *file);
    struct zip_entry *note = zip_find(&zip, SPAN("meta/note"));
    if (!note && context_decline(context)) {
        return;
    }
    struct span text = zip_load(&zip, note, NOTE_LIMIT);
    if (text.data) {
        property_text(context, "title", text);
    }
    zip_check_document(&zip);
}

static const struct module package_module = {.name = "package",
                                             .format = "package",
                                             .mime_types = "application/x-package",
                                             .probe = probe,
                                             .validate = validate};

static const struct context *check_package(const struct bytes *zip, bool is_deep)
{
    static const struct module *const loaded[] = {&package_module, NULL};
    return check_bytes_with(zip, "a", (struct examine_options){.deep = is_deep, .loaded = loaded},
                            (struct host){0});
}

static struct zip_item item(const char *name, const char *text, unsigned method)
{
    return (struct zip_item){.name = name, .content = bytes_of(span_of_string(text)), .method = method};
}

Test(zip_package, an_entry_is_found_by_its_name_and_else_in_any_letter_case)
{
    struct zip_item upper = item("META/NOTE", "upper", ZIP_DEFLATED);
    struct zip_item other = item("meta/notes", "other", ZIP_STORED);
    const struct context *outcome =
        check_package(ZIP_OF(other, upper, item("meta/note", "exact", ZIP_DEFLATED)), false);
    expect_clean(outcome);
    expect_property(outcome, "title", "\"exact\"");
    expect_property(check_package(ZIP_OF(other, upper), false), "title", "\"upper\"");
    cr_expect_neq(check_package(ZIP_OF(other), false)->module, &package_module);
}

Test(zip_package, a_flaw_in_an_entry_that_is_read_is_told_once_at_either_depth)
{
    struct bytes *zip =
        bytes_replaced(ZIP_OF(item("meta/note", "right", ZIP_STORED)), SPAN("right"), SPAN("wrong"));
    for (int is_deep = 0; is_deep < 2; is_deep++) {
        const struct context *outcome = check_package(zip, is_deep);
        expect_finding(outcome, STATUS_MALFORMED, "container.checksum");
        expect_property(outcome, "title", "absent");
        cr_expect_eq(error_count(outcome), 1);
    }
}

Test(zip_package, the_other_entries_are_decoded_only_with_deep)
{
    struct bytes *zip = ZIP_OF(item("meta/note", "note", ZIP_STORED), item("body", "right", ZIP_STORED));
    zip = bytes_replaced(zip, SPAN("right"), SPAN("wrong"));
    expect_clean(check_package(zip, false));
    expect_finding(check_package(zip, true), STATUS_MALFORMED, "container.checksum");
}

Test(zip_package, an_entry_is_never_loaded_past_its_limit_or_its_size)
{
    struct zip_item note = item("meta/note", "", ZIP_DEFLATED);
    struct bytes *large = bytes_new();
    put_repeated(large, 'a', NOTE_LIMIT + 1);
    note.packed = deflated_raw(large);
    expect_finding(check_package(ZIP_OF(note), false), STATUS_MALFORMED, "container.corrupt");
    note.content = large;
    expect_finding(check_package(ZIP_OF(note), false), STATUS_ERROR, "file.limit");
}
