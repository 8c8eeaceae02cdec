/* Policies on records that are written out by hand. These are also the seeds of the fuzz target. */
#include "report/compare/policy/policy.h"

#include "tests/support/bytes.h"
#include "tests/support/seeds.h"

#include <criterion/criterion.h>

#define VIDEO                                                                                                \
    "{\"duration\":3661.5,\"matroska.segment_uuid\":\"0100\",\"track.1.type\":\"video\","                    \
    "\"track.1.codec_id\":\"V_MS/VFW/FOURCC\",\"track.1.video.codec\":\"FFV1\",\"track.1.video.width\":720," \
    "\"track.1.video.height\":576,\"track.1.video.color_space\":\"YCbCr\",\"track.1.video.frame_rate\":25,"  \
    "\"track.1.video.chroma_subsampling\":\"4:2:2\",\"track.1.ffv1.version\":3,\"track.1.ffv1.gop_size\":1," \
    "\"track.1.ffv1.micro_version\":4,\"track.1.ffv1.alpha\":true,\"track.2.type\":\"audio\","               \
    "\"track.2.audio.channels\":2,\"track.3.type\":\"audio\",\"track.3.audio.channels\":1}"
#define COLOUR                                                                                              \
    "{\"video.codec\":\"FFV1\",\"video.frame_rate\":25,\"video.frame_count\":50,\"video.color_primaries\":" \
    "1}"
#define TITLES                                                                                           \
    "{\"track.1.type\":\"audio\",\"track.1.name\":\"left\",\"track.2.type\":\"audio\",\"track.2.name\":" \
    "\"right\",\"track.3.type\":\"audio\"}"
#define SOUND \
    "{\"audio.codec\":\"PCM\",\"audio.bits_per_sample\":24,\"wave.format_tag\":85,\"wave.bext.version\":2}"
#define IMAGE                                                                                        \
    "{\"image.width\":12,\"image.height\":5,\"image.bits_per_sample\":[8,16],\"image.compression\":" \
    "\"none\","                                                                                      \
    "\"metadata.title\":\"caf\\u00e9 \\\"1\\\"\"}"

static const struct kind wave = {.parts = {"audio/vnd.wave", "WAVE", "", "", "wave", "1", "[\"RF64\"]"}};

static bool passes(const char *attributes, const char *rules, const char *properties)
{
    struct buffer *xml = &bytes_new()->buffer;
    struct buffer *error = &bytes_new()->buffer;
    buffer_printf(xml, "<?xml version=\"1.0\"?>\n<policy name='\"H\\&#10;&#x9B;&#x202E;' %s>\n%s\n</policy>",
                  attributes, rules);
    struct policy_set set = {0};
    cr_assert(policy_set_add(&set, "policy.xml", buffer_span(xml), error), "%s", buffer_string(error));
    struct record record = {.directory = SPAN("box/"),
                            .name = SPAN("a.wav"),
                            .size = 36615,
                            .kind = wave,
                            .properties = span_of_string(properties)};
    policy_set_apply(&set, &record);
    policy_set_free(&set);
    buffer_printf(xml, SEED_PART_END "%s", properties);
    keep_seed("policy", buffer_span(xml));
    return !record.fails_policy;
}

Test(policy, mediainfo_fields_are_spelt_as_mediainfo_spells_them)
{
    static const char *const cases[][4] = {
        {VIDEO, "General", "Duration_String3", "01:01:01.500"},
        {VIDEO, "General", "OverallBitRate", "80"},
        {VIDEO, "General", "UniqueID", "256"},
        {VIDEO, "General", "AudioCount", "2"},
        {VIDEO, "Video", "CodecID", "V_MS/VFW/FOURCC / FFV1"},
        {VIDEO, "Video", "Format", "FFV1"},
        {VIDEO, "Video", "Format_Version", "3.4"},
        {VIDEO, "Video", "Format_Settings_GOP", "N=1"},
        {VIDEO, "Video", "FrameRate", "25.000"},
        {VIDEO, "Video", "Standard", "PAL"},
        {VIDEO, "Video", "ColorSpace", "YUVA"},
        {VIDEO, "Video", "ChromaSubsampling", "4:2:2:4"},
        {VIDEO, "Video", "Compression_Mode", "Lossless"},
        {VIDEO, "Audio", "StreamOrder", "2"},
        {SOUND, "General", "CompleteName", "box/a.wav"},
        {SOUND, "Audio", "BitRate_Mode", "CBR"},
        {COLOUR, "Video", "Duration", "2.000"},
        {COLOUR, "Video", "colour_description_present", "Yes"},
        {SOUND, "General", "Format", "Wave"},
        {SOUND, "General", "Format_Profile", "RF64"},
        {SOUND, "General", "FileName", "a"},
        {SOUND, "General", "FileExtension", "wav"},
        {SOUND, "General", "extra/bext_Present", "Yes"},
        {SOUND, "Audio", "CodecID", "55"},
        {SOUND, "Audio", "BitDepth", "24"},
        {IMAGE, "Image", "Format", "Raw"},
    };
    for (size_t index = 0; index < 2 * COUNT_OF(cases); index++) {
        const char *const *parts = cases[index / 2];
        struct buffer *rule = &bytes_new()->buffer;
        buffer_printf(rule, "<rule name=\"r\" tracktype=\"%s\" value=\"%s\" operator=\"=\">%s%s</rule>",
                      parts[1], parts[2], index % 2 ? "9" : "", parts[3]);
        cr_expect_eq(passes("", buffer_string(rule), parts[0]), index % 2 == 0, "%s", buffer_string(rule));
    }
}

Test(policy, each_part_of_the_language_passes_and_fails)
{
    /* The properties, then rules that pass and rules that fail. */
    static const char *const cases[][3] = {
        {VIDEO, "<rule tracktype='Audio' value='Channels' occurrence='*' operator='&gt;='>2</rule>",
         "<rule tracktype='Audio' value='Channels' occurrence='all' operator='&gt;='>2</rule>"},
        {VIDEO, "<rule tracktype='Audio' value='audio.channels' occurrence='2' operator='&lt;'>2</rule>",
         "<rule value='track.2.audio.channels' operator='!='>2.0</rule>"},
        {IMAGE, "<rule value='image.width' operator='&gt;'><source value='image.height'/></rule>",
         "<rule value='image.width' operator='&lt;='><source value='image.height'/></rule>"},
        {IMAGE, "<rule value='image.bits_per_sample' operator='='>\n 16\n</rule>",
         "<rule value='image.bits_per_sample' operator='must not contain'>6</rule>"},
        {IMAGE, "<rule value='metadata.title' operator='matches'><![CDATA[^caf. \"\\d+\"$]]></rule>",
         "<rule value='path' operator='must not match'>(?i)\\.WAV$</rule>"},
        {VIDEO,
         "<rule tracktype='Audio' value='Channels' occurrence='all' operator='!='><source tracktype='Audio' "
         "value='Channels' occurrence='all'/></rule>",
         "<rule tracktype='Audio' value='Channels' operator='='><source tracktype='Audio' "
         "value='Channels'/></rule>"},
        {TITLES, "<rule tracktype='Audio' value='Title' occurrence='any' operator='must not exist'/>",
         "<rule tracktype='Audio' value='Title' occurrence='*' operator='must not exist'/>"},
        {TITLES, "<rule tracktype='Audio' value='Title' occurrence='all' operator='contains'>t</rule>",
         "<rule tracktype='Audio' value='Title' occurrence='all' operator='exists'/>"},
        {TITLES, "<rule tracktype='Audio' value='Title' operator='must not contain'>left</rule>",
         "<rule tracktype='Audio' value='Title' occurrence='all' operator='must not contain'>left</rule>"},
        {SOUND, "<rule value='findings' operator='must not contain'>x</rule>",
         "<rule value='Title' operator='must not contain'>x</rule>"},
        {IMAGE, "<rule value='metadata.title' operator='starts with'>cafe&#x301;</rule>",
         "<rule value=' format ' operator='!= '>WAVE </rule>"},
        {SOUND,
         "<rule value='size' operator='='>36.615 kB</rule><rule value='size' operator='='>36,615</rule>",
         "<rule value='FileSize' operator='&gt;'> 100000</rule>"},
        {SOUND, "<rule value='size' operator='&lt;'>36KiB</rule>",
         "<rule value='FileSize' operator='&gt;'>1 GB</rule>"},
        {SOUND,
         "<rule value='profiles' operator='starts with'>RF</rule><rule value='findings' "
         "operator='must not exist'/>",
         "<rule value='Segment/Info' scope='mmt' operator='must not exist'/>"},
        {SOUND, "<policy type='or'><rule value='size'/><rule value='icc.name'/></policy>",
         "<policy type='and'><tag>t</tag><rule value='size'/><rule value='icc.name'/></policy>"},
        {SOUND,
         "<findings><override id='aiff.*' level='mute'/></findings><rule level='warn' value='icc.name'/>",
         "<description>d</description><rule level='fail' value='icc.name'/>"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        cr_expect(passes("", cases[index][1], cases[index][0]), "%s", cases[index][1]);
        cr_expect_not(passes("applies-to='audio/*'", cases[index][2], cases[index][0]), "%s",
                      cases[index][2]);
        cr_expect(passes("applies-to='image/* video/*'", cases[index][2], cases[index][0]));
    }
}
