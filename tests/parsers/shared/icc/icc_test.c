#include "parsers/shared/icc/icc.h"
#include "tests/parsers/shared/icc/builders.h"
#include "tests/support/outcome.h"

static void validate(struct context *context, struct reader *file)
{
    file->little_endian = true;
    property_unsigned(context, "channels", icc_check(context, *file));
}

static const struct context *check_profile(const struct bytes *profile)
{
    static const struct module module = {.format = "ICC", .mime_types = "test/icc", .validate = validate};
    return check_bytes_with(profile, "a", (struct examine_options){.as = &module}, (struct host){0});
}

Test(icc, a_sound_profile_gives_its_properties)
{
    const struct context *outcome = check_profile(icc_profile("RGB "));
    expect_clean(outcome);
    expect_property(outcome, "icc.name", "\"Test profile\"");
    expect_property(outcome, "icc.version", "\"2.4.0\"");
    expect_property(outcome, "icc.class", "\"display\"");
    expect_property(outcome, "icc.color_space", "\"RGB\"");
    expect_property(outcome, "channels", "3");
    expect_property(check_profile(icc_profile("BCLR")), "channels", "11");

    struct span localized = SPAN("mluc\0\0\0\0\0\0\0\1\0\0\0\14frFR\0\0\0\4\0\0\0\34\0\xC9\0t");
    expect_property(check_profile(icc_profile_described("GRAY", localized)), "icc.name", "\"Ét\"");
}

Test(icc, faults_are_warnings)
{
    struct bytes *sound = icc_profile("GRAY");
    expect_finding(check_profile(bytes_replaced(sound, SPAN("acsp"), SPAN("acsq"))), STATUS_VALID,
                   "icc.bad-header");
    expect_finding(check_profile(icc_profile("GREY")), STATUS_VALID, "icc.bad-header");
    expect_finding(check_profile(bytes_replaced(sound, SPAN("A2B0"), SPAN("rTRC"))), STATUS_VALID,
                   "icc.missing-tag");
    const struct context *cut = check_profile(bytes_cut(sound, bytes_size(sound) - 1));
    expect_finding(cut, STATUS_VALID, "icc.wrong-size");
    expect_message(cut, "icc.bad-tag", "tag desc");

    put_repeated(sound, 0, 3);
    expect_clean(check_profile(sound));
    patch_unsigned(sound, 128, UINT32_MAX, 4);
    expect_message(check_profile(sound), "icc.bad-tag", "does not fit");
}

Test(icc, every_cut_is_noticed)
{
    struct bytes *sound = icc_profile("CMYK");
    for (size_t size = 0; size < bytes_size(sound); size++) {
        cr_expect(!is_clean(check_profile(bytes_cut(sound, size))), "cut to %zu bytes", size);
    }
}
