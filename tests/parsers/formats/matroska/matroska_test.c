#include "tests/parsers/formats/matroska/twins.h"

#define FIRST_BLOCK 16 /* in a cluster, after its CRC-32 and its Timestamp */

static struct bytes *in_info(const struct bytes *extra)
{
    return mkv_file(mkv_audio_children(extra, NULL, NULL));
}

static struct bytes *in_cluster(const struct bytes *extra)
{
    return mkv_file(mkv_audio_children(NULL, extra, NULL));
}

static struct bytes *in_segment(const struct bytes *extra)
{
    return mkv_file(mkv_audio_children(NULL, NULL, extra));
}

static struct bytes *with_header(const char *doctype, uint64_t version, const struct bytes *extra)
{
    return JOIN(mkv_header(doctype, version, extra),
                mkv_element(ID_SEGMENT, mkv_audio_children(NULL, NULL, NULL)));
}

static struct bytes *track_children(const struct bytes *tracks, const struct bytes *blocks)
{
    return JOIN(mkv_info(NULL), mkv_element(ID_TRACKS, tracks), mkv_cluster(0, blocks));
}

static struct bytes *with_tracks(const struct bytes *tracks)
{
    return mkv_file(track_children(tracks, NULL));
}

static struct bytes *with_block(uint8_t flags, const struct bytes *payload)
{
    return in_cluster(mkv_element(ID_SIMPLE_BLOCK, mkv_block_data(1, 0, flags, payload)));
}

static struct bytes *with_tag(const char *name, const char *value)
{
    return in_segment(mkv_tags(NULL, name, value, NULL));
}

static struct bytes *with_chapter(uint64_t start, uint64_t end)
{
    return in_segment(MASTER(
        ID_CHAPTERS,
        MASTER(0x45B9, MASTER(0xB6, mkv_number(0x73C4, 1), mkv_number(0x91, start), mkv_number(0x92, end)))));
}

static struct bytes *samples(size_t count)
{
    struct bytes *bytes = bytes_new();
    put_random(bytes, 2 * count, 1);
    return bytes;
}

Test(matroska, a_full_file_is_described)
{
    const struct context *outcome = check_bytes(mkv_full_file(FFV1_SLICED()), "a.mkv");
    expect_clean(outcome);
    expect_identity(outcome, "video/matroska", "4", "fmt/569");
    expect_property(outcome, "duration", "0.12");
    expect_property(outcome, "metadata.software", "\"writer\"");
    expect_property(outcome, "metadata.author", "\"Anon\"");
    expect_property(outcome, "matroska.tags", "[\"ARTIST=Anon\"]");
    expect_property(outcome, "matroska.cue_count", "1");
    expect_property(outcome, "video.frame_rate", "25");
    expect_property(outcome, "video.frame_count", "3");
    expect_property(outcome, "track.2.audio.sample_count", "4");
    expect_property(outcome, "track.2.language", "\"eng\"");

    outcome = check_bytes(in_info(mkv_number(0x4461, 86400000000000)), "a.mka");
    expect_identity(outcome, "audio/matroska", "4", "fmt/569");
    expect_property(outcome, "metadata.created", "\"2001-01-02T00:00:00Z\"");
}

Test(matroska, the_header_and_the_layout)
{
    struct bytes *sound = in_info(NULL);
    struct bytes *info = mkv_info(NULL);
    struct bytes *tracks = MASTER(ID_TRACKS, mkv_pcm_track(1, NULL));
    struct bytes *cluster = mkv_cluster(0, NULL);
    struct bytes *protected_info =
        MASTER(ID_INFO, mkv_with_crc(JOIN(mkv_text(0x4D80, "a"), mkv_text(0x5741, "b"))));
    struct bytes *seek_head = MASTER(ID_SEEK_HEAD, mkv_seek(ID_INFO, 0));
    const struct twins table[] = {
        {"matroska.doctype", STATUS_INVALID, with_header("matryoshka", 4, NULL), sound},
        {"matroska.later-version", STATUS_VALID, with_header("matroska", 5, NULL), sound},
        {"matroska.max-id-length", STATUS_INVALID, with_header("matroska", 4, mkv_number(0x42F2, 5)),
         with_header("matroska", 4, mkv_number(0x42F2, 4))},
        {"matroska.max-size-length", STATUS_INVALID, with_header("matroska", 4, mkv_number(0x42F3, 9)),
         with_header("matroska", 4, mkv_number(0x42F3, 8))},
        {"matroska.early-version", STATUS_VALID, with_header("matroska", 3, NULL), sound},
        {"matroska.no-uuid", STATUS_VALID, sound, in_info(mkv_element(ID_SEGMENT_UUID, samples(8)))},
        {"matroska.no-segment", STATUS_MALFORMED, mkv_header("matroska", 4, NULL), sound},
        {"matroska.several-documents", STATUS_VALID, JOIN(sound, sound), sound},
        {"matroska.short-top-level-id", STATUS_INVALID, in_segment(mkv_element(0x7BAA, NULL)),
         in_segment(mkv_element(ID_VOID, NULL))},
        {"matroska.no-crc", STATUS_VALID, sound,
         mkv_file(JOIN(protected_info, MASTER(ID_TRACKS, mkv_with_crc(mkv_pcm_track(1, NULL))), cluster))},
        {"matroska.not-playable", STATUS_VALID, mkv_file(JOIN(info, tracks)),
         mkv_file(JOIN(info, tracks, cluster))},
        {"matroska.late-headers", STATUS_INVALID, mkv_file(JOIN(tracks, cluster, info)),
         mkv_file(JOIN(tracks, info, cluster))},
        {"matroska.zero-uuid", STATUS_INVALID,
         in_info(mkv_element(ID_SEGMENT_UUID, RAW("\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"))),
         in_info(mkv_element(ID_SEGMENT_UUID, samples(8)))},
        {"matroska.zero-duration", STATUS_VALID, in_info(mkv_real(ID_DURATION, 0)),
         in_info(mkv_real(ID_DURATION, 1))},
        {"matroska.no-seek-head", STATUS_VALID, sound, in_segment(seek_head)},
        {"ebml.repeated", STATUS_INVALID, in_segment(JOIN(seek_head, seek_head, seek_head)),
         in_segment(JOIN(seek_head, seek_head))},
    };
    expect_twins(table, COUNT_OF(table), "a.mka");
    expect_status(check_bytes(with_header("matryoshka", 4, NULL), "a.bin"), STATUS_UNCHECKED);
}

Test(matroska, seek_entries_and_cues_resolve)
{
    struct bytes *headers = JOIN(mkv_info(NULL), MASTER(ID_TRACKS, mkv_pcm_track(1, NULL)));
    struct bytes *cluster = mkv_cluster(0, mkv_block(1, 0, samples(4)));
    uint64_t position = bytes_size(headers);
    uint64_t later = position + bytes_size(mkv_cues(1, 0, 0));
    struct bytes *sound = mkv_file(JOIN(headers, cluster, mkv_cues(1, position, FIRST_BLOCK)));
    struct bytes *cues_first = mkv_file(JOIN(headers, mkv_cues(1, later, FIRST_BLOCK), cluster));
    struct bytes *sought =
        mkv_file(JOIN(headers, cluster, MASTER(ID_SEEK_HEAD, mkv_seek(ID_CLUSTER, position))));
    const struct twins table[] = {
        {"matroska.seek-unresolved", STATUS_INVALID, in_segment(MASTER(ID_SEEK_HEAD, mkv_seek(ID_TRACKS, 0))),
         sought},
        {"matroska.seek-unresolved", STATUS_INVALID,
         in_segment(MASTER(ID_SEEK_HEAD, mkv_seek(ID_INFO, UINT64_C(1) << 60))), sought},
        {"matroska.cue-unresolved", STATUS_INVALID,
         mkv_file(JOIN(headers, cluster, mkv_cues(1, position + 1, FIRST_BLOCK))), sound},
        {"matroska.cue-unresolved", STATUS_INVALID,
         mkv_file(JOIN(headers, mkv_cues(1, later + 1, FIRST_BLOCK), cluster)), cues_first},
        {"matroska.cue-unresolved", STATUS_INVALID,
         mkv_file(JOIN(headers, cluster, mkv_cues(2, position, FIRST_BLOCK))), sound},
        {"matroska.cue-block", STATUS_VALID,
         mkv_file(JOIN(headers, cluster, mkv_cues(1, position, FIRST_BLOCK + 1))), sound},
        {"matroska.cluster-link", STATUS_VALID, in_cluster(mkv_number(0xA7, position + 1)),
         in_cluster(mkv_number(0xA7, position))},
        {"matroska.cluster-link", STATUS_VALID,
         mkv_file(JOIN(headers, cluster, mkv_cluster(1, mkv_number(0xAB, 1)))),
         mkv_file(JOIN(headers, cluster, mkv_cluster(1, mkv_number(0xAB, bytes_size(cluster)))))},
    };
    expect_twins(table, COUNT_OF(table), "a.mka");
}

Test(matroska, headers_after_the_clusters_are_found_through_the_seek_heads)
{
    struct bytes *cluster = mkv_cluster(0, mkv_block(1, 0, samples(4)));
    struct bytes *info = mkv_info(NULL);
    struct bytes *tracks = MASTER(ID_TRACKS, mkv_with_crc(mkv_pcm_track(1, NULL)));
    uint64_t end = bytes_size(MASTER(ID_SEEK_HEAD, mkv_seek(ID_SEEK_HEAD, 0))) + bytes_size(cluster);
    struct bytes *first =
        MASTER(ID_SEEK_HEAD, mkv_seek(ID_SEEK_HEAD, end + bytes_size(info) + bytes_size(tracks)));
    struct bytes *second =
        MASTER(ID_SEEK_HEAD, mkv_seek(ID_INFO, end), mkv_seek(ID_TRACKS, end + bytes_size(info)));
    const struct context *outcome =
        check_bytes(mkv_file(JOIN(first, cluster, info, tracks, second)), "a.mka");
    expect_clean(outcome);
    expect_property(outcome, "container.track_count", "1");
    expect_property(outcome, "audio.sample_count", "4");
}

Test(matroska, tracks)
{
    struct bytes *sound = with_tracks(JOIN(mkv_pcm_track(2, NULL), mkv_video_track(1, "V_VP9", NULL, NULL)));
    const struct twins table[] = {
        {"matroska.track-type", STATUS_INVALID, with_tracks(mkv_track(1, 4, "B_X", NULL)), sound},
        {"matroska.duplicate-track", STATUS_INVALID,
         with_tracks(JOIN(mkv_pcm_track(1, NULL), mkv_pcm_track(1, NULL))), sound},
        {"matroska.duplicate-track-uid", STATUS_VALID,
         bytes_replaced(sound, bytes_span(mkv_number(0x73C5, 102)), bytes_span(mkv_number(0x73C5, 101))),
         sound},
        {"matroska.track-settings", STATUS_VALID, with_tracks(mkv_track(1, 1, "V_VP9", NULL)), sound},
        {"matroska.track-settings", STATUS_VALID,
         with_tracks(mkv_video_track(1, "V_VP9", NULL, mkv_number(0x54CC, 16))),
         with_tracks(mkv_video_track(1, "V_VP9", NULL, mkv_number(0x54CC, 15)))},
        {"matroska.codec-private", STATUS_INVALID,
         with_tracks(mkv_video_track(1, "V_MS/VFW/FOURCC", NULL, NULL)), sound},
    };
    expect_twins(table, COUNT_OF(table), "a.mkv");
}

static struct bytes *with_video(const struct bytes *extra)
{
    return with_tracks(mkv_video_track(1, "V_VP9", NULL, extra));
}

Test(matroska, what_archives_like_stated_is_noted_if_it_is_not)
{
    struct bytes *interlaced = mkv_number(0x9A, 1);
    const struct twins table[] = {
        {"matroska.interlacing-unstated", STATUS_VALID, with_video(NULL), with_video(mkv_number(0x9A, 2))},
        {"matroska.interlacing-unstated", STATUS_VALID, with_video(interlaced),
         with_video(JOIN(interlaced, mkv_number(0x9D, 6)))},
        {"matroska.primaries-unstated", STATUS_VALID, with_video(MASTER(0x55B0, mkv_number(0x55BB, 2))),
         with_video(MASTER(0x55B0, mkv_number(0x55BB, 1)))},
        {"matroska.range-unstated", STATUS_VALID, with_video(MASTER(0x55B0, mkv_number(0x55B9, 0))),
         with_video(MASTER(0x55B0, mkv_number(0x55B9, 1)))},
    };
    expect_twins(table, COUNT_OF(table), "a.mkv");
}

static struct bytes *under_fourcc(uint32_t width, const struct bytes *video_extra)
{
    struct bytes *header = bytes_new();
    header->little_endian = true;
    put_u32(header, 40);
    put_u32(header, width);
    put_u32(header, FFV1_TEST_HEIGHT);
    put_u32(header, 0);
    put_string(header, "FFV1");
    put_repeated(header, 0, 20);
    struct bytes *track =
        mkv_video_track(1, "V_MS/VFW/FOURCC",
                        MASTER(ID_CODEC_PRIVATE, header, ffv1_record(FFV1_SLICED(), false)), video_extra);
    return mkv_file(track_children(track, mkv_block(1, 0, ffv1_coded_frame(FFV1_SLICED(), 0))));
}

Test(matroska, the_container_is_compared_with_its_stream)
{
    const struct twins table[] = {
        {"stream.width-mismatch", STATUS_VALID, under_fourcc(18, NULL), under_fourcc(16, NULL)},
        {"stream.aspect-mismatch", STATUS_VALID, under_fourcc(16, mkv_number(0x54B0, 20)),
         under_fourcc(16, JOIN(mkv_number(0x54B0, 12), mkv_number(0x54CC, 4)))},
        {"stream.interlacing-mismatch", STATUS_VALID, under_fourcc(16, mkv_number(0x9A, 1)),
         under_fourcc(16, mkv_number(0x9A, 2))},
        {"stream.depth-mismatch", STATUS_VALID, under_fourcc(16, MASTER(0x55B0, mkv_number(0x55B2, 10))),
         under_fourcc(16, MASTER(0x55B0, mkv_number(0x55B2, 8)))},
    };
    expect_twins(table, COUNT_OF(table), "a.mkv");
    expect_property(check_bytes(under_fourcc(16, NULL), "a.mkv"), "ffv1.version", "3");
}

Test(matroska, blocks_and_lacings)
{
    /* Frames of 300, 20 and 40 bytes, or three of 120. An odd size would be reported as a partial sample. */
    struct bytes *xiph = with_block(2, JOIN(RAW("\x02\xFF\x2D\x14"), samples(180)));
    struct bytes *fixed = with_block(4, JOIN(RAW("\x02"), samples(180)));
    struct bytes *ebml = with_block(6, JOIN(RAW("\x02\x41\x2C\x5E\xE7"), samples(180)));
    const struct twins table[] = {
        {"matroska.block-header", STATUS_MALFORMED, in_cluster(mkv_element(ID_SIMPLE_BLOCK, RAW("\x81\0\0"))),
         with_block(0, NULL)},
        {"matroska.unknown-track", STATUS_INVALID, in_cluster(mkv_block(2, 0, NULL)),
         in_cluster(mkv_block(1, 0, NULL))},
        {"matroska.lacing", STATUS_MALFORMED, with_block(2, JOIN(RAW("\x02\xFF\x2D\x3E"), samples(180))),
         xiph},
        {"matroska.lacing", STATUS_MALFORMED, with_block(4, JOIN(RAW("\x02"), samples(181))), fixed},
        {"matroska.lacing", STATUS_MALFORMED, with_block(6, JOIN(RAW("\x02\x41\x2C\x5E\xD1"), samples(180))),
         ebml},
        {"matroska.block-flags", STATUS_VALID, with_block(0x10, NULL), with_block(0x89, NULL)},
        {"matroska.block-flags", STATUS_VALID, with_block(4, RAW("\0ab")), with_block(4, RAW("\1abcd"))},
        {"lpcm.partial-frame", STATUS_VALID, with_block(6, JOIN(RAW("\x02\x41\x2C\x5E\xE8"), samples(180))),
         ebml},
    };
    expect_twins(table, COUNT_OF(table), "a.mka");
    expect_property(check_bytes(xiph, "a.mka"), "audio.sample_count", "184");
}

Test(matroska, tags_chapters_and_attachments)
{
    const struct twins table[] = {
        {"matroska.chapter-times", STATUS_VALID, with_chapter(2, 1), with_chapter(2, 2)},
        {"matroska.tag-number", STATUS_VALID, with_tag("TOTAL_PARTS", "1.5"), with_tag("TOTAL_PARTS", "15")},
        {"matroska.tag-number", STATUS_VALID, with_tag("FPS", "29,97"), with_tag("FPS", "29.97")},
        {"matroska.tag-date", STATUS_VALID, with_tag("DATE_RECORDED", "2003-05-1"),
         with_tag("DATE_RECORDED", "2003-05-01 12")},
        {"matroska.tag-two-values", STATUS_VALID, in_segment(mkv_tags(NULL, "A", "b", mkv_text(0x4485, "c"))),
         with_tag("A", "b")},
        {"matroska.tag-target", STATUS_VALID, in_segment(mkv_tags(mkv_number(0x63C5, 7), "A", "b", NULL)),
         in_segment(mkv_tags(mkv_number(0x63C5, 101), "A", "b", NULL))},
    };
    expect_twins(table, COUNT_OF(table), "a.mka");

    struct bytes *attached =
        MASTER(0x61A7, mkv_text(0x466E, "cut.mka"), mkv_text(0x4660, "audio/matroska"),
               mkv_element(0x465C, bytes_cut(in_info(NULL), 100)), mkv_number(0x46AE, 1));
    const struct context *outcome = check_bytes(in_segment(mkv_element(ID_ATTACHMENTS, attached)), "a.mka");
    expect_clean(outcome);
    expect_property(outcome, "matroska.attachments", "[\"cut.mka\"]");
}

static struct bytes *webm(const char *codec_id, const struct bytes *extra)
{
    return JOIN(mkv_header("webm", 4, NULL),
                mkv_element(ID_SEGMENT, track_children(mkv_video_track(1, codec_id, extra, NULL), NULL)));
}

Test(matroska, webm_is_a_subset)
{
    const struct twins table[] = {
        {"matroska.webm-element", STATUS_VALID, webm("V_VP9", mkv_number(0x55AB, 1)),
         webm("V_VP9", mkv_number(0x55AA, 1))},
        {"matroska.webm-codec", STATUS_VALID, webm("V_THEORA", NULL), webm("V_AV1", NULL)},
    };
    expect_twins(table, COUNT_OF(table), "a.webm");
    expect_identity(check_bytes(webm("V_VP8", NULL), "a.webm"), "video/webm", "4", "fmt/573");
}

Test(matroska, the_extension_is_held_against_the_tracks)
{
    struct bytes *audio = in_info(NULL);
    struct bytes *video = with_tracks(mkv_video_track(1, "V_VP9", NULL, NULL));
    expect_twins(&(struct twins){"matroska.mkv-without-video", STATUS_VALID, audio, video}, 1, "a.mkv");
    expect_twins(&(struct twins){"matroska.mka-not-audio", STATUS_VALID, video, audio}, 1, "a.mka");
    expect_twins(&(struct twins){"matroska.mks-not-subtitles", STATUS_VALID, audio,
                                 with_tracks(mkv_track(1, 17, "S_TEXT/UTF8", NULL))},
                 1, "a.mks");
    expect_twins(&(struct twins){"matroska.mk3d-not-stereo", STATUS_VALID, video,
                                 with_tracks(mkv_video_track(1, "V_VP9", NULL, mkv_number(0x53B8, 1)))},
                 1, "a.mk3d");
    expect_finding(check_bytes(video, "a.bin"), STATUS_VALID, "matroska.extension");
    expect_no_finding(check_bytes(video, "a.mkv"), "matroska.extension");
}

Test(matroska, the_walk_goes_on_at_the_next_cluster_and_frames_keep_their_numbers)
{
    struct bytes *key = ffv1_coded_frame(FFV1_SLICED(), 0);
    struct bytes *frames[] = {key, key, key, key, ffv1_coded_frame(FFV1_SLICED(.error_status = 2), 0), key};
    struct bytes *file = mkv_ffv1_file(ffv1_record(FFV1_SLICED(), false), frames, COUNT_OF(frames));
    size_t second = offset_of(file, bytes_span(mkv_number(ID_TIMESTAMP, 40)));
    memset(file->buffer.data + second, 0, bytes_size(key) + 50);
    const struct context *outcome = check_bytes_deep(file, "a.mkv");
    expect_finding(outcome, STATUS_MALFORMED, "ebml.junk");
    expect_message(outcome, "ffv1.slice-error", "frame 4 at 00:00:00.160");
    expect_property(outcome, "video.frame_count", "4");
    expect_property(outcome, "video.damaged_ranges",
                    "[\"00:00:00.040/00:00:00.120\",\"00:00:00.160/00:00:00.200\"]");
}

Test(matroska, a_cluster_that_fails_its_crc_names_its_frames)
{
    struct bytes *file = mkv_full_file(FFV1_PLAIN());
    expect_message(check_bytes(bytes_replaced(file, SPAN("samples"), SPAN("Samples")), "a.mkv"),
                   "stream.damaged-frames", "2 of frames 0 to 1");
    file = mkv_full_file(FFV1_SLICED());
    expect_no_finding(check_bytes(bytes_replaced(file, SPAN("samples"), SPAN("Samples")), "a.mkv"),
                      "stream.damaged-frames");
}

Test(matroska, cuts_and_changed_bytes)
{
    expect_every_cut_flagged(mkv_full_file(FFV1_SLICED()), "a.mkv");
    expect_flips_survived(mkv_full_file(FFV1_SLICED()), "a.mkv", 400);
}

Test(matroska, a_document_of_another_type_may_follow_but_not_be_cut)
{
    struct bytes *file = JOIN(in_info(NULL), mkv_header("rawcooked", 2, NULL), mkv_text(0x207263, "frames"));
    expect_finding(check_bytes(file, "a.mka"), STATUS_VALID, "matroska.appended-document");
    expect_status(check_bytes(bytes_cut(file, bytes_size(file) - 1), "a.mka"), STATUS_MALFORMED);
}
