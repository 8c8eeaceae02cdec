/* The walk is tested through Matroska, its one document type. */
#include "parsers/shared/ebml/tap.h"
#include "parsers/shared/ebml/walk.h"
#include "tests/parsers/formats/matroska/twins.h"

#include "io/digest/crc.h"

#include <math.h>

static struct bytes *in_info(const struct bytes *extra)
{
    return mkv_file(mkv_audio_children(extra, NULL, NULL));
}

static struct bytes *in_segment(const struct bytes *extra)
{
    return mkv_file(mkv_audio_children(NULL, NULL, extra));
}

static struct bytes *under_header(const struct bytes *header, const struct bytes *info_extra)
{
    return JOIN(header, mkv_element(ID_SEGMENT, mkv_audio_children(info_extra, NULL, NULL)));
}

static struct bytes *in_header(const struct bytes *extra)
{
    return under_header(mkv_header("matroska", 4, extra), NULL);
}

static struct bytes *in_track(uint64_t version, const struct bytes *extra)
{
    return JOIN(
        mkv_header("matroska", version, NULL),
        MASTER(ID_SEGMENT, mkv_info(NULL), MASTER(ID_TRACKS, mkv_pcm_track(1, extra)), mkv_cluster(0, NULL)));
}

static struct bytes *letters(size_t count)
{
    struct bytes *bytes = bytes_new();
    put_repeated(bytes, 'a', count);
    return bytes;
}

Test(ebml, ids_and_sizes)
{
    struct bytes *sound = in_info(NULL);
    struct bytes *short_sizes = mkv_header("matroska", 4, mkv_number(0x42F3, 4));
    struct bytes *unsized_title = in_info(mkv_unsized(ID_TITLE, letters(127)));
    const struct twins table[] = {
        {"ebml.no-header", STATUS_MALFORMED, JOIN(RAW("\0"), sound), sound},
        {"ebml.cut", STATUS_MALFORMED, bytes_cut(sound, bytes_size(sound) - 1), sound},
        {"ebml.trailing-data", STATUS_INVALID, JOIN(sound, RAW("\0\0\0")),
         JOIN(sound, mkv_element(ID_VOID, RAW("\0")))},
        {"ebml.junk", STATUS_MALFORMED, in_info(RAW("\0\0\0")), in_info(mkv_element(ID_VOID, RAW("\0")))},
        {"ebml.junk", STATUS_MALFORMED, in_info(RAW("\xEC\0\0\0\0\0\0\0\0\0")),
         in_info(RAW("\xEC\x01\0\0\0\0\0\0\0"))},
        {"ebml.junk", STATUS_MALFORMED, in_info(RAW("\x08\x11\x22\x33\x44\x80")), sound},
        {"ebml.overrun", STATUS_MALFORMED, in_info(RAW("\xEC\x82-")), in_info(RAW("\xEC\x81-"))},
        {"ebml.long-id", STATUS_INVALID, in_info(RAW("\x40\x6C\x80")), in_info(RAW("\xEC\x80"))},
        {"ebml.long-size", STATUS_INVALID,
         under_header(short_sizes, mkv_element_with_size_length(ID_VOID, NULL, 5)),
         under_header(short_sizes, mkv_element_with_size_length(ID_VOID, NULL, 4))},
        {"ebml.long-header-size", STATUS_VALID, in_header(mkv_element_with_size_length(ID_VOID, NULL, 5)),
         in_header(mkv_element_with_size_length(ID_VOID, NULL, 4))},
        {"ebml.unknown-size", STATUS_VALID, in_segment(mkv_unsized(ID_CLUSTER, mkv_number(ID_TIMESTAMP, 1))),
         sound},
        {"ebml.unknown-size-forbidden", STATUS_MALFORMED, in_segment(mkv_unsized(ID_CUES, NULL)), sound},
        {"ebml.size-127", STATUS_MALFORMED, unsized_title, in_info(mkv_element(ID_TITLE, letters(127)))},
    };
    expect_twins(table, COUNT_OF(table), "a.mka");
}

Test(ebml, places_and_occurrences)
{
    struct bytes *title = mkv_text(ID_TITLE, "title");
    struct bytes *sound = in_info(title);
    struct bytes *scale = mkv_number(0x2AD7B1, 1000000);
    struct bytes *full_header =
        mkv_header("matroska", 4,
                   JOIN(mkv_number(0x4286, 1), mkv_number(0x42F7, 1), mkv_number(0x42F2, 4),
                        mkv_number(0x42F3, 8), mkv_number(0x4285, 2)));
    const struct twins table[] = {
        {"ebml.unknown-element", STATUS_VALID, in_info(mkv_text(0x7BAA, "title")), sound},
        {"ebml.misplaced", STATUS_INVALID, in_segment(title), sound},
        {"ebml.misplaced", STATUS_INVALID, in_header(mkv_text(0x7BAA, "title")), sound},
        {"ebml.repeated", STATUS_INVALID, in_info(JOIN(title, title)), sound},
        {"ebml.repeated", STATUS_INVALID, in_segment(mkv_info(title)),
         in_segment(JOIN(mkv_info(NULL), MASTER(ID_TRACKS, mkv_pcm_track(1, NULL))))},
        {"ebml.missing", STATUS_INVALID, in_segment(mkv_element(ID_CLUSTER, NULL)),
         in_segment(mkv_cluster(1, NULL))},
        {"ebml.missing-tolerated", STATUS_VALID, in_segment(mkv_element(ID_TAGS, NULL)),
         in_segment(mkv_tags(NULL, "A", "b", NULL))},
        {"ebml.default-omitted", STATUS_VALID, under_header(full_header, NULL),
         under_header(full_header, scale)},
        {"ebml.too-new", STATUS_VALID, in_track(3, mkv_number(0x56AA, 1)),
         in_track(4, mkv_number(0x56AA, 1))},
        {"ebml.deprecated", STATUS_VALID, in_track(4, mkv_real(0x23314F, 1)),
         in_track(3, mkv_real(0x23314F, 1))},
        {"ebml.read-version", STATUS_INVALID, in_header(mkv_number(0x42F7, 2)),
         in_header(mkv_number(0x42F7, 1))},
        {"ebml.doctype-read-version", STATUS_INVALID, in_header(mkv_number(0x4285, 5)),
         in_header(mkv_number(0x4285, 4))},
    };
    expect_twins(table, COUNT_OF(table), "a.mka");
}

Test(ebml, values)
{
    const struct twins table[] = {
        {"ebml.bad-length", STATUS_INVALID, in_info(mkv_element(ID_SEGMENT_UUID, letters(15))),
         in_info(mkv_element(ID_SEGMENT_UUID, letters(16)))},
        {"ebml.bad-length", STATUS_INVALID, in_info(mkv_element(ID_DURATION, letters(5))),
         in_info(mkv_element(ID_DURATION, letters(4)))},
        {"ebml.bad-length", STATUS_INVALID, in_info(mkv_element(0x4461, letters(4))),
         in_info(mkv_element(0x4461, letters(8)))},
        {"ebml.bad-length", STATUS_INVALID, in_info(mkv_element(0x2AD7B1, letters(9))),
         in_info(mkv_element(0x2AD7B1, NULL))},
        {"ebml.out-of-range", STATUS_INVALID, in_info(mkv_number(0x2AD7B1, 0)),
         in_info(mkv_number(0x2AD7B1, 1))},
        {"ebml.out-of-range", STATUS_INVALID, in_info(mkv_real(ID_DURATION, NAN)),
         in_info(mkv_real(ID_DURATION, 0.5))},
        {"ebml.out-of-range", STATUS_INVALID, in_track(4, mkv_number(0x88, 2)),
         in_track(4, mkv_number(0x88, 1))},
        {"ebml.unlisted-value", STATUS_VALID,
         in_track(4, MASTER(0x6D80, MASTER(0x6240, mkv_number(0x5033, 2)))),
         in_track(4, MASTER(0x6D80, MASTER(0x6240, mkv_number(0x5033, 1))))},
        {"ebml.not-ascii", STATUS_INVALID, in_track(4, mkv_text(0x22B59C, "é")),
         in_track(4, mkv_element(0x22B59C, RAW("fre\0\xFF")))},
        {"ebml.not-utf8", STATUS_INVALID, in_info(MASTER(ID_TITLE, letters(3000), RAW("\xC3"))),
         in_info(MASTER(ID_TITLE, letters(3000), RAW("é")))},
    };
    expect_twins(table, COUNT_OF(table), "a.mka");
}

Test(ebml, crcs_at_every_level)
{
    struct bytes *nested = mkv_file(mkv_with_crc(mkv_audio_children(NULL, NULL, NULL)));
    struct bytes *timestamp = mkv_number(ID_TIMESTAMP, 1);
    struct bytes *sound = in_segment(mkv_cluster(1, NULL));
    const struct twins table[] = {
        {"ebml.crc-mismatch", STATUS_MALFORMED, bytes_replaced(nested, SPAN("writer"), SPAN("Writer")),
         nested},
        {"ebml.crc-not-first", STATUS_INVALID, in_segment(MASTER(ID_CLUSTER, timestamp, mkv_with_crc(NULL))),
         sound},
        {"ebml.crc-alone", STATUS_VALID, in_segment(mkv_tags(mkv_with_crc(NULL), "A", "b", NULL)), sound},
    };
    expect_twins(table, COUNT_OF(table), "a.mka");
    const struct context *outcome =
        check_bytes(bytes_replaced(nested, SPAN("samples"), SPAN("Samples")), "a.mka");
    expect_message(outcome, "ebml.crc-mismatch", "Cluster, from byte");
    expect_message(outcome, "ebml.crc-mismatch", "Segment, from byte");
}

Test(ebml, an_unknown_size_ends_at_an_element_from_further_out)
{
    struct bytes *cluster =
        mkv_unsized(ID_CLUSTER, mkv_with_crc(JOIN(mkv_number(ID_TIMESTAMP, 1), mkv_block(1, 0, RAW("ab")))));
    struct bytes *document =
        JOIN(mkv_header("matroska", 4, NULL),
             mkv_unsized(ID_SEGMENT,
                         mkv_audio_children(
                             NULL, NULL, JOIN(cluster, cluster, mkv_tags(NULL, "A", "b", NULL), cluster))));
    const struct context *outcome = check_bytes(JOIN(document, document), "a.mka");
    expect_status(outcome, STATUS_VALID);
    expect_property(outcome, "matroska.cluster_count", "8");
    expect_property(outcome, "track.2.audio.sample_count", "7");
    expect_finding(check_bytes(bytes_cut(document, bytes_size(document) - 1), "a.mka"), STATUS_MALFORMED,
                   "ebml.cut");
}

static void note_cluster_size(void *self, uint64_t offset, uint64_t size, const char *name)
{
    (void)offset;
    if (strcmp(name, "Cluster") == 0) {
        *(uint64_t *)self = size;
    }
}

Test(ebml, an_outline_gives_the_size_that_an_element_leaves_unknown)
{
    struct bytes *cluster = mkv_unsized(ID_CLUSTER, mkv_with_crc(mkv_number(ID_TIMESTAMP, 1)));
    uint64_t size = 0;
    const struct context *outcome = check_bytes_with(
        in_segment(JOIN(cluster, mkv_tags(NULL, "A", "b", NULL))), "a.mka", (struct examine_options){0},
        (struct host){.self = &size, .outline = note_cluster_size});
    expect_status(outcome, STATUS_VALID);
    cr_expect_eq(size, bytes_size(cluster));
}

static struct bytes *nested_tags(size_t depth)
{
    struct bytes *tag = NULL;
    for (size_t level = 4; level < depth; level++) {
        tag = MASTER(ID_SIMPLE_TAG, mkv_text(0x45A3, "A"), tag);
    }
    return in_segment(mkv_tags(NULL, "A", "b", tag));
}

Test(ebml, nesting_is_limited)
{
    expect_clean(check_bytes(nested_tags(EBML_DEPTH_LIMIT), "a.mka"));
    expect_finding(check_bytes(nested_tags(EBML_DEPTH_LIMIT + 1), "a.mka"), STATUS_ERROR, "file.limit");
}

/* Lends 16 bytes at a time, and counts them. */
struct counting_source {
    struct source source;
    const uint8_t *content;
    size_t lent;
};

static bool lend(struct source *source, uint64_t offset, size_t size)
{
    struct counting_source *counting = (struct counting_source *)source;
    source->window = counting->content + offset;
    source->window_offset = offset;
    source->window_size = min_u64(max_u64(size, 16), source->size - offset);
    counting->lent += source->window_size;
    return true;
}

Test(ebml, the_tap_sums_what_is_read_and_what_is_skipped_in_one_pass)
{
    struct bytes *bytes = bytes_new();
    put_random(bytes, 1000, 1);
    struct counting_source inner = {{.size = 1000, .refill = lend}, bytes->buffer.data, 0};
    struct ebml_tap tap;
    ebml_tap_init(&tap, &inner.source);
    struct reader reader = reader_of(&tap.source);
    uint8_t copy[300];

    struct ebml_checksum outer = ebml_tap_begin(&tap, 0);
    reader_copy(&reader, copy, 100);
    struct ebml_checksum nested = ebml_tap_begin(&tap, 100);
    reader_skip(&reader, 250);
    reader_copy(&reader, copy, sizeof copy);
    cr_expect_arr_eq(copy, bytes->buffer.data + 350, sizeof copy);
    cr_expect_eq(ebml_tap_end(&tap, nested, 700), crc32_update(0, span_of(bytes->buffer.data + 100, 600)));
    cr_expect_eq(ebml_tap_end(&tap, outer, 1000), crc32_update(0, bytes_span(bytes)));
    cr_expect_eq(inner.lent, 1000);
}
