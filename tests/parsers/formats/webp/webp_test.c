#include "tests/support/outcome.h"

#include <webp/encode.h>

#define SIDE 16
#define FLAG_ANIMATION 2

static struct bytes *chunk_of(const char *id, struct span body)
{
    struct bytes *chunk = bytes_of(span_of_string(id));
    chunk->little_endian = true;
    put_u32(chunk, body.size);
    put_span(chunk, body);
    put_repeated(chunk, 0, body.size % 2);
    return chunk;
}

static struct bytes *joined(struct span start, const struct bytes *const *parts)
{
    struct bytes *all = bytes_of(start);
    for (; *parts; parts++) {
        put_bytes(all, *parts);
    }
    return all;
}

#define PARENT(id, start, ...) \
    chunk_of(id, bytes_span(joined(start, (const struct bytes *[]){__VA_ARGS__, NULL})))
#define WEBP(...) PARENT("RIFF", SPAN("WEBP"), __VA_ARGS__)
#define FRAME(left, ...) PARENT("ANMF", SPAN(left "\0\0\0\0\0\x0F\0\0\x0F\0\0\xFA\0\0\0"), __VA_ARGS__)
#define ANIM chunk_of("ANIM", SPAN("\0\0\0\0\3\0"))

/* Noise as libwebp codes it, with the last `lost` bytes left out of the chunk. */
static struct bytes *bitstream(bool is_lossy, size_t lost)
{
    struct bytes *pixels = bytes_new();
    put_random(pixels, (size_t)3 * SIDE * SIDE, 1);
    uint8_t *file = NULL;
    size_t size = is_lossy ? WebPEncodeRGB(pixels->buffer.data, SIDE, SIDE, 3 * SIDE, 90, &file)
                           : WebPEncodeLosslessRGB(pixels->buffer.data, SIDE, SIDE, 3 * SIDE, &file);
    struct bytes *chunk = chunk_of(is_lossy ? "VP8 " : "VP8L", span_of(file + 20, size - 20 - lost));
    WebPFree(file);
    return chunk;
}

static struct bytes *vp8x(uint8_t flags, uint8_t side)
{
    const uint8_t body[10] = {[0] = flags, [4] = (uint8_t)(side - 1), [7] = (uint8_t)(side - 1)};
    return chunk_of("VP8X", span_of(body, sizeof body));
}

static struct bytes *raw_alpha(size_t pixels)
{
    struct bytes *body = bytes_new();
    put_repeated(body, 0, 1 + pixels);
    return chunk_of("ALPH", bytes_span(body));
}

Test(webp, simple_files_are_decoded_only_with_deep)
{
    for (int is_lossy = 0; is_lossy <= 1; is_lossy++) {
        struct bytes *file = WEBP(bitstream(is_lossy, 0));
        const struct context *outcome = check_bytes_deep(file, "a.webp");
        expect_clean(outcome);
        expect_identity(outcome, "image/webp", NULL, is_lossy ? "fmt/566" : "fmt/567");
        expect_property(outcome, "image.width", "16");
        expect_every_cut_flagged(file, "a.webp");
        expect_clean(check_bytes(WEBP(bitstream(is_lossy, 100)), "a.webp"));
        expect_finding(check_bytes_deep(WEBP(bitstream(is_lossy, 100)), "a.webp"), STATUS_MALFORMED,
                       "webp.corrupt-data");
    }
    expect_finding(check_bytes(WEBP(chunk_of("VP8 ", SPAN("not a key frame"))), "a.webp"), STATUS_MALFORMED,
                   "webp.bad-bitstream");
}

Test(webp, an_extended_file_agrees_with_its_header)
{
    struct bytes *picture = bitstream(true, 0);
    const struct context *outcome =
        check_bytes_deep(WEBP(vp8x(0x10, SIDE), raw_alpha(256), picture), "a.webp");
    expect_clean(outcome);
    expect_property(outcome, "image.alpha", "true");
    expect_finding(check_bytes(WEBP(vp8x(0x10, SIDE), raw_alpha(255), picture), "a.webp"), STATUS_MALFORMED,
                   "webp.bad-bitstream");
    expect_finding(check_bytes(WEBP(vp8x(0x10, SIDE), picture, raw_alpha(256)), "a.webp"), STATUS_INVALID,
                   "webp.misplaced-chunk");
    expect_finding(check_bytes(WEBP(vp8x(0, SIDE + 1), picture), "a.webp"), STATUS_INVALID,
                   "webp.wrong-dimensions");
    expect_finding(check_bytes(WEBP(vp8x(0x20, SIDE), picture), "a.webp"), STATUS_VALID, "webp.wrong-flags");
    expect_finding(check_bytes(WEBP(vp8x(0, SIDE), picture, FRAME("\0", picture)), "a.webp"), STATUS_VALID,
                   "webp.wrong-flags");
    expect_finding(check_bytes(WEBP(vp8x(0, SIDE), ANIM, FRAME("\0", picture)), "a.webp"), STATUS_MALFORMED,
                   "webp.missing-image");
    expect_finding(check_bytes(WEBP(vp8x(0, SIDE)), "a.webp"), STATUS_MALFORMED, "webp.missing-image");
}

Test(webp, frames_lie_on_the_canvas)
{
    struct bytes *header = vp8x(FLAG_ANIMATION, SIDE + 2);
    struct bytes *picture = bitstream(true, 0);
    struct bytes *file =
        WEBP(header, ANIM, FRAME("\0", raw_alpha(256), picture), FRAME("\1", bitstream(false, 0)));
    const struct context *outcome = check_bytes_deep(file, "a.webp");
    expect_clean(outcome);
    expect_property(outcome, "image.count", "2");
    expect_property(outcome, "duration", "0.5");
    expect_property(outcome, "webp.loop_count", "3");
    expect_flips_survived(file, "a.webp", 200);
    expect_finding(check_bytes(WEBP(header, ANIM, FRAME("\2", picture)), "a.webp"), STATUS_INVALID,
                   "webp.wrong-dimensions");
    expect_finding(check_bytes(WEBP(header, FRAME("\0", picture)), "a.webp"), STATUS_MALFORMED,
                   "webp.missing-image");
}
