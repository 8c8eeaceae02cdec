#include "parsers/formats/mp4/brands.h"

const struct file_kind mp4_quicktime = {"qt  ", "QuickTime", "video/quicktime",
                                        NULL,   "x-fmt/384", LAYOUT_MOVIE};
const struct file_kind mp4_plain = {
    "isomiso2iso3iso4iso5iso6iso7iso8iso9mp41mp42avc1M4V M4VHM4VPf4v dashcmfccmf2ismlpiffmmp4MSNVXAVC",
    "MPEG-4",
    "video/mp4",
    "audio/mp4",
    "fmt/199",
    LAYOUT_MOVIE};
const struct file_kind mp4_segment = {"", "MPEG-4 segment", "video/iso.segment", NULL, "", LAYOUT_SEGMENT};

static const struct file_kind unknown = {"", "ISO base media file", "application/octet-stream", NULL,
                                         "", LAYOUT_UNKNOWN};

/* The more particular come first, for files that are known only by a compatible brand. */
static const struct file_kind kinds[] = {
    {"avifavis", "AVIF", "image/avif", NULL, "", LAYOUT_ITEMS},
    {"heicheixheimheis", "HEIF", "image/heic", NULL, "fmt/1101", LAYOUT_ITEMS},
    {"hevchevx", "HEIF", "image/heic-sequence", NULL, "fmt/1101", LAYOUT_ITEMS},
    {"mif1mif2", "HEIF", "image/heif", NULL, "fmt/1101", LAYOUT_ITEMS},
    {"msf1", "HEIF", "image/heif-sequence", NULL, "fmt/1101", LAYOUT_ITEMS},
    {"crx ", "Canon RAW 3", "image/x-canon-cr3", NULL, "", LAYOUT_PRIVATE},
    {"mjp2mj2s", "Motion JPEG 2000", "video/mj2", NULL, "fmt/337", LAYOUT_MOVIE},
    {"3g2a3g2b3g2c", "3GPP2", "video/3gpp2", "audio/3gpp2", "", LAYOUT_MOVIE},
    {"3gp43gp53gp63gp73gp83gp93ge63ge73gg63gr63gs6", "3GPP", "video/3gpp", "audio/3gpp", "fmt/357",
     LAYOUT_MOVIE},
    {"M4A M4B M4P ", "MPEG-4", "audio/mp4", NULL, "fmt/199", LAYOUT_MOVIE},

};

const struct file_kind *mp4_kind_of(const struct brands *brands)
{
    if (box_type_among(brands->major, mp4_quicktime.brands)) {
        return &mp4_quicktime;
    }
    if (box_type_among(brands->major, mp4_plain.brands)) {
        return &mp4_plain;
    }

    for (size_t index = 0; index < COUNT_OF(kinds); index++) {
        if (box_type_among(brands->major, kinds[index].brands)) {
            return &kinds[index];
        }
    }
    for (size_t index = 0; index < COUNT_OF(kinds); index++) {
        if (brands_include(brands, kinds[index].brands)) {
            return &kinds[index];
        }
    }
    if (brands_include(brands, mp4_plain.brands)) {
        return &mp4_plain;
    }
    return brands_include(brands, mp4_quicktime.brands) ? &mp4_quicktime : &unknown;
}
