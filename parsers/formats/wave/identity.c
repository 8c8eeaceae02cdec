/* Which kind of WAVE a file is: its profiles, its version and its PRONOM id. */
#include "parsers/formats/wave/wave.h"

static const char *broadcast_puid(const struct wave *wave)
{
    static const struct {
        uint16_t tag;
        const char *puids[WAVE_LATEST_BEXT_VERSION + 1];
    } encodings[] = {
        {RIFF_TAG_PCM, {"fmt/703", "fmt/704", "fmt/705"}},
        {RIFF_TAG_MPEG, {"fmt/706", "fmt/707", "fmt/708"}},
        {RIFF_TAG_EXTENSIBLE, {"fmt/709", "fmt/710", "fmt/711"}},
    };
    static const char *const generic[] = {"fmt/1", "fmt/2", "fmt/527"};
    for (size_t index = 0; index < COUNT_OF(encodings); index++) {
        if (encodings[index].tag == wave->format.tag) {
            return encodings[index].puids[wave->bext_version];
        }
    }
    return generic[wave->bext_version];
}

static const char *riff_puid(const struct wave *wave)
{
    static const char *const exif_puids[][2] = {
        {"0200", "x-fmt/397"}, {"0210", "x-fmt/389"}, {"0220", "x-fmt/396"}};
    if (wave->has_bext && wave->bext_version <= WAVE_LATEST_BEXT_VERSION) {
        return broadcast_puid(wave);
    }
    for (size_t index = 0; index < COUNT_OF(exif_puids); index++) {
        if (strcmp(wave->exif_version, exif_puids[index][0]) == 0) {
            return exif_puids[index][1];
        }
    }
    if (wave->format.is_extensible) {
        return "fmt/143";
    }
    if (wave->format.has_extension) {
        return "fmt/142";
    }
    return wave->format.tag == RIFF_TAG_PCM ? "fmt/141" : "fmt/6";
}

static void add_format_profiles(struct context *context, const struct riff_waveformat *format)
{
    if (format->is_extensible) {
        identity_profile(context, "WAVEFORMATEXTENSIBLE");
    } else if (format->has_extension && format->tag != RIFF_TAG_EXTENSIBLE) {
        identity_profile(context, "WAVEFORMATEX");
    } else if (format->tag == RIFF_TAG_PCM) {
        identity_profile(context, "PCMWAVEFORMAT");
    }
}

void wave_identify(const struct wave *wave)
{
    struct context *context = wave->context;
    if (wave->has_format) {
        add_format_profiles(context, &wave->format);
    }
    if (wave->has_bext) {
        identity_profile(context, "BWF");
        identity_version(context, "%u", wave->bext_version);
    }
    if (wave->exif_version[0]) {
        identity_profile(context, "Exif");
    }
    if (wave->form_id == RIFF_ID_RIFF) {
        identity_puid(context, riff_puid(wave));
        return;
    }
    identity_profile(context, FOURCC_TEXT(wave->form_id));
    if (wave->form_id == WAVE_ID_RF64) {
        identity_puid(context, wave->has_bext ? "fmt/713" : "fmt/712");
    }
}
