#include "tests/parsers/shared/icc/builders.h"

#define TAGS_START (128 + 4 + 2 * 12)

struct bytes *icc_profile_described(const char *color_space, struct span description)
{
    struct span table = SPAN("mft1\0\0\0\0\0\0\0\0");
    struct bytes *profile = bytes_new();
    put_u32(profile, TAGS_START + table.size + description.size);
    put_span(profile, SPAN("none\2\x40\0\0mntr"));
    put_string(profile, color_space);
    put_string(profile, "XYZ ");
    put_repeated(profile, 0, 12);
    put_string(profile, "acsp");
    put_repeated(profile, 0, 88);
    put_u32(profile, 2);
    put_string(profile, "A2B0");
    put_u32(profile, TAGS_START);
    put_u32(profile, table.size);
    put_string(profile, "desc");
    put_u32(profile, TAGS_START + table.size);
    put_u32(profile, description.size);
    put_span(profile, table);
    put_span(profile, description);
    return profile;
}

struct bytes *icc_profile(const char *color_space)
{
    return icc_profile_described(color_space, SPAN("desc\0\0\0\0\0\0\0\15Test profile\0\0\0\0"));
}
