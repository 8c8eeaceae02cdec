#include "tests/parsers/formats/wave/builders.h"
#include "tests/support/outcome.h"

#define BEXT_DATE 320
#define BEXT_VERSION 346

static const struct context *check(const struct bytes *file)
{
    return check_bytes(file, "a.wav");
}

Test(wave, plain_pcm_is_described)
{
    const struct context *outcome = check(wave_plain());
    expect_clean(outcome);
    expect_identity(outcome, "audio/vnd.wave", "", "fmt/141");
    expect_profile(outcome, "PCMWAVEFORMAT");
    expect_property(outcome, "duration", "0.00025");
    expect_property(outcome, "audio.sample_rate", "48000");
    expect_property(outcome, "audio.bits_per_sample", "16");
    expect_property(outcome, "audio.channels", "2");
    expect_property(outcome, "audio.byte_order", "\"little-endian\"");
    expect_property(outcome, "audio.sample_format", "\"signed\"");
    expect_property(outcome, "wave.data_offset", "44");
}

Test(wave, an_extensible_format_gives_its_valid_bits_and_speakers)
{
    const struct context *outcome = check(WAVE_OF(wave_extensible_format(1, 4, 32, 24), wave_data(48)));
    expect_clean(outcome);
    expect_identity(outcome, NULL, NULL, "fmt/143");
    expect_profile(outcome, "WAVEFORMATEXTENSIBLE");
    expect_property(outcome, "audio.bits_per_sample", "24");
    expect_property(outcome, "audio.sample_count", "3");
    expect_property(outcome, "wave.speakers", "[\"FL\",\"FR\",\"FC\",\"LFE\"]");
    expect_property(outcome, "wave.subformat", "\"00000001-0000-0010-8000-00AA00389B71\"");
}

Test(wave, pcm_with_an_extension_is_waveformatex)
{
    struct bytes *format = riff_waveformat_of(1, 2, 48000, 16);
    put_u16(format, 0);
    const struct context *outcome = check(WAVE_OF(riff_chunk_of("fmt ", format), wave_data(48)));
    expect_profile(outcome, "WAVEFORMATEX");
    expect_no_finding(outcome, "wave.format-excess");
    put_u16(format, 0);
    expect_finding(check(WAVE_OF(riff_chunk_of("fmt ", format), wave_data(48))), STATUS_VALID,
                   "wave.format-excess");
}

Test(wave, rifx_is_big_endian)
{
    const struct context *outcome = check(bytes_of(SPAN("RIFX\0\0\0\x28WAVEfmt \0\0\0\x10\0\1\0\1\0\0\xBB\x80"
                                                        "\0\1\x77\0\0\2\0\x10"
                                                        "data\0\0\0\4abcd")));
    expect_clean(outcome);
    expect_profile(outcome, "RIFX");
    expect_property(outcome, "audio.byte_order", "\"big-endian\"");
    expect_property(outcome, "audio.sample_count", "2");
}

Test(wave, format_and_data_are_required_in_that_order)
{
    expect_finding(check(WAVE_OF(wave_data(48))), STATUS_MALFORMED, "wave.missing-format");
    expect_finding(check(WAVE_OF(wave_stereo_format())), STATUS_MALFORMED, "wave.missing-data");
    expect_clean(
        check(WAVE_OF(wave_stereo_format(), RIFF_LIST("wavl", wave_data(4), WAVE_NUMBERS("slnt", 9)))));
    expect_finding(check(WAVE_OF(wave_data(48), wave_stereo_format())), STATUS_INVALID,
                   "wave.data-before-format");
}

Test(wave, sound_after_an_empty_data_chunk_is_an_unfinished_recording)
{
    struct bytes *empty = WAVE_OF(wave_stereo_format(), wave_data(0));
    expect_finding(check(empty), STATUS_VALID, "wave.empty-data");
    expect_finding(check(riff_joined(PARTS(empty, riff_zeros(400)))), STATUS_MALFORMED,
                   "wave.uncounted-data");
    expect_status(check(riff_joined(PARTS(empty, bytes_of(SPAN("ID3\4"))))), STATUS_VALID);
}

Test(wave, the_fact_chunk_gives_the_length_of_compressed_sound)
{
    struct bytes *format = wave_adpcm_format(0x11, 57);
    const struct context *outcome = check(WAVE_OF(format, wave_fact(100), wave_data(64)));
    expect_clean(outcome);
    expect_identity(outcome, NULL, NULL, "fmt/142");
    expect_property(outcome, "audio.codec", "\"IMA ADPCM\"");
    expect_property(outcome, "audio.duration", "0.0125");
    outcome = check(WAVE_OF(format, wave_data(64)));
    expect_finding(outcome, STATUS_VALID, "wave.missing-fact");
    expect_property(outcome, "audio.sample_count", "114");
    expect_finding(check(WAVE_OF(format, wave_fact(115), wave_data(64))), STATUS_VALID, "wave.sample-count");
    expect_finding(check(WAVE_WITH(wave_fact(13))), STATUS_VALID, "wave.sample-count");
}

Test(wave, deep_checks_adpcm_headers_and_notes_what_it_cannot_decode)
{
    struct bytes *ima = WAVE_OF(wave_adpcm_format(0x11, 57), wave_fact(100), wave_data(64));
    struct bytes *microsoft = WAVE_OF(wave_adpcm_format(2, 52), wave_fact(100), wave_data(64));
    expect_clean(check_bytes_deep(riff_patched(ima, "data", 34, 88, 1), "a.wav"));
    expect_finding(check_bytes_deep(riff_patched(ima, "data", 34, 89, 1), "a.wav"), STATUS_MALFORMED,
                   "wave.bad-block");
    expect_clean(check_bytes_deep(riff_patched(microsoft, "data", 32, 6, 1), "a.wav"));
    expect_finding(check_bytes_deep(riff_patched(microsoft, "data", 32, 7, 1), "a.wav"), STATUS_MALFORMED,
                   "wave.bad-block");
    expect_no_finding(check_bytes_deep(ima, "a.wav"), "wave.not-decoded");
    const struct context *outcome =
        check_bytes_deep(WAVE_OF(wave_format(0x1234, 1, 8000, 8), wave_fact(8), wave_data(8)), "a.wav");
    expect_finding(outcome, STATUS_VALID, "wave.not-decoded");
    expect_property(outcome, "audio.codec", "\"0x1234\"");
}

/* Six frames of layer II at 32 kbit/s and 48 kHz, with `gap` after the third and at both ends. */
static const struct context *check_mpeg(const char *gap)
{
    struct bytes *sound = riff_bytes();
    for (unsigned frame = 0; frame < 6; frame++) {
        put_string(sound, frame % 3 ? "" : gap);
        put_span(sound, SPAN("\xFF\xFD\x14\xC0"));
        put_repeated(sound, 0xFF, 92);
    }
    put_string(sound, gap);
    return check_bytes_deep(
        WAVE_OF(wave_format(0x50, 1, 48000, 0), wave_fact(6912), riff_chunk_of("data", sound)), "a.wav");
}

Test(wave, deep_finds_a_gap_between_mpeg_frames)
{
    expect_clean(check_mpeg(""));
    expect_clean(check_mpeg("TAG of a title"));
    const struct context *outcome = check_mpeg("lost");
    expect_finding(outcome, STATUS_MALFORMED, "wave.lost-sync");
    expect_message(outcome, "wave.lost-sync", "at byte 348, but the next is at byte 352");
    cr_expect_eq(error_count(outcome), 1);
}

static struct bytes *with_digest(struct span digest)
{
    struct bytes *body = riff_bytes();
    put_span(body, digest);
    return WAVE_OF(wave_format(1, 1, 48000, 24), riff_text_chunk("data", "abc"), riff_chunk_of("MD5 ", body));
}

Test(wave, an_embedded_md5_is_checked_in_either_byte_order)
{
    /* RFC 1321, A.5: the digest of "abc". */
    struct bytes *in_order =
        with_digest(SPAN("\x90\x01\x50\x98\x3C\xD2\x4F\xB0\xD6\x96\x3F\x7D\x28\xE1\x7F\x72"));
    struct bytes *reversed =
        with_digest(SPAN("\x72\x7F\xE1\x28\x7D\x3F\x96\xD6\xB0\x4F\xD2\x3C\x98\x50\x01\x90"));
    expect_clean(check(in_order));
    expect_clean(check(reversed));
    expect_property(check(reversed), "wave.md5", "\"900150983cd24fb0d6963f7d28e17f72\"");
    expect_finding(check(bytes_replaced(reversed, SPAN("abc"), SPAN("abd"))), STATUS_MALFORMED,
                   "wave.checksum");
}

Test(wave, each_broadcast_version_has_its_own_fields)
{
    static const char *const puids[] = {"fmt/703", "fmt/704", "fmt/705"};
    static const char *const versions[] = {"0", "1", "2"};
    for (unsigned version = 0; version < COUNT_OF(puids); version++) {
        const struct context *outcome = check(WAVE_WITH(wave_bext(version)));
        expect_clean(outcome);
        expect_profile(outcome, "BWF");
        expect_identity(outcome, NULL, versions[version], puids[version]);
        expect_property(outcome, "metadata.created", "\"2019-03-28T14:05:59\"");
        expect_property(outcome, "wave.bext.time_reference", "5000000000");
        expect_property(outcome, "wave.bext.coding_history", "\"A=PCM,F=48000\"");
        expect_property(outcome, "wave.bext.loudness_value", version == 2 ? "-23.05" : "absent");
        expect_property(outcome, "wave.bext.loudness_range", "absent");
        expect_property(outcome, "wave.bext.umid",
                        version ? "\"060a2b3400000000000000000000000000000000000000000000000000000000\""
                                : "absent");
    }
}

Test(wave, slips_in_the_broadcast_extension_are_warnings)
{
    struct bytes *file = WAVE_WITH(wave_bext(2));
    expect_finding(check(riff_patched(file, "bext", BEXT_VERSION, 3, 2)), STATUS_VALID, "wave.bext-version");
    expect_finding(check(riff_patched(file, "bext", BEXT_VERSION, 1, 2)), STATUS_VALID, "wave.bext-reserved");
    expect_finding(check(bytes_replaced(file, SPAN("-03-"), SPAN("-13-"))), STATUS_VALID, "wave.bext-date");
    expect_finding(check(bytes_replaced(file, SPAN(":59"), SPAN(":60"))), STATUS_VALID, "wave.bext-date");
    expect_clean(check(bytes_replaced(file, SPAN("-03-"), SPAN("_03."))));
    expect_clean(check(riff_patched(file, "bext", BEXT_DATE, 0, 8)));
    expect_finding(check(WAVE_OF(wave_bext(2), wave_format(6, 1, 8000, 8), wave_fact(8), wave_data(8))),
                   STATUS_VALID, "lpcm.not-integer");
    expect_finding(check(WAVE_WITH(riff_chunk_of("bext", riff_zeros(600)))), STATUS_INVALID,
                   "riff.short-chunk");
}

Test(wave, optional_chunks_become_properties)
{
    static const char *const properties[][2] = {
        {"metadata.title", "\"Title\""},
        {"metadata.comments", "[\"Remark\"]"},
        {"riff.info.engineer", "\"Desk 2\""},
        {"capture.make", "\"Maker\""},
        {"wave.exif.version", "\"0220\""},
        {"wave.cart.title", "\"Jingle\""},
        {"wave.cart.level_reference", "32768"},
        {"wave.cart.timer_values", "[9]"},
        {"wave.cart.url", "\"urn:cut:1\""},
        {"wave.cart.tag_text", "\"tag\""},
        {"wave.levl.points_per_value", "2"},
        {"wave.chna.uids", "[\"ATU_00000001\"]"},
        {"wave.mext.frame_size", "576"},
        {"wave.cue.sample_offsets", "[5]"},
        {"wave.plst.repeats", "[2]"},
        {"wave.labl.texts", "[\"Verse\"]"},
        {"wave.note.texts", "[\"Loud\"]"},
        {"wave.ltxt.lengths", "[4]"},
        {"wave.smpl.smpte_offset", "\"01:02:03:04\""},
        {"wave.smpl.loop_ends", "[9]"},
        {"wave.inst.fine_tune", "-5"},
        {"wave.link", "\"<LINK/>\""},
    };
    const struct context *outcome = check(wave_rich());
    expect_clean(outcome);
    for (size_t index = 0; index < COUNT_OF(properties); index++) {
        expect_property(outcome, properties[index][0], properties[index][1]);
    }
}

Test(wave, faults_in_optional_chunks_are_invalid)
{
    expect_finding(check(riff_patched(wave_rich(), "levl", 4, 3, 4)), STATUS_INVALID, "wave.peak-envelope");
    expect_finding(check(riff_patched(wave_rich(), "levl", 8, 0, 4)), STATUS_INVALID, "wave.peak-envelope");
    expect_finding(check(riff_patched(wave_rich(), "cue ", 0, UINT32_MAX, 4)), STATUS_INVALID,
                   "riff.short-chunk");
    expect_finding(check(riff_patched(wave_rich(), "smpl", 28, 2, 4)), STATUS_INVALID, "riff.short-chunk");
    expect_finding(check(WAVE_WITH(RIFF_LIST("exif", riff_text_chunk("ever", "022")))), STATUS_INVALID,
                   "wave.exif-version");
}

Test(wave, xml_chunks_should_be_well_formed)
{
    struct bytes *padded = riff_bytes();
    put_span(padded, SPAN("<BWFXML/>\n\0\0\0\0"));
    expect_clean(check(WAVE_WITH(riff_chunk_of("iXML", padded))));
    expect_clean(check(WAVE_WITH(riff_chunk_of("axml", riff_zeros(20)))));
    expect_finding(check(WAVE_WITH(riff_text_chunk("axml", "<a><b></a>"))), STATUS_VALID, "wave.bad-xml");
}

Test(wave, every_cut_is_flagged)
{
    expect_every_cut_flagged(WAVE_WITH(wave_bext(1), RIFF_LIST("INFO", riff_text_chunk("INAM", "odd"))),
                             "a.wav");
    expect_every_cut_flagged(wave_large("RF64"), "a.wav");
}

Test(wave, flips_are_survived)
{
    expect_flips_survived(wave_rich(), "a.wav", 300);
    expect_flips_survived(wave_large("RF64"), "a.wav", 300);
    expect_flips_survived(WAVE_OF(wave_adpcm_format(0x11, 57), wave_fact(100), wave_data(64)), "a.wav", 300);
}
