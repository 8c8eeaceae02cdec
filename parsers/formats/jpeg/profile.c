/* An ICC profile in numbered APP2 segments (ICC.1, B.4), which may come in any order. */
#include "parsers/formats/jpeg/stream.h"
#include "parsers/shared/icc/icc.h"

static void check_joined_parts(struct jpeg_stream *stream)
{
    struct jpeg_profile_parts *profile = &stream->metadata.profile;
    size_t size = 0;
    for (unsigned index = 0; index < profile->count; index++) {
        size += reader_size(&profile->parts[index]);
    }
    uint8_t *joined = arena_resize(stream->context, NULL, size + 1, 1);
    if (!joined) {
        return;
    }
    size_t position = 0;
    for (unsigned index = 0; index < profile->count; index++) {
        reader_copy(&profile->parts[index], joined + position, reader_size(&profile->parts[index]));
        position += reader_size(&profile->parts[index]);
    }
    profile->channels = icc_check_copy(stream->context, span_of(joined, size), profile->offset);
    arena_free(stream->context, joined);
}

void jpeg_read_profile_part(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    struct jpeg_profile_parts *profile = &stream->metadata.profile;
    unsigned number = reader_u8(&segment->body);
    unsigned count = reader_u8(&segment->body);
    struct reader part = reader_child(&segment->body, reader_remaining(&segment->body));
    if (!profile->offset) {
        profile->offset = segment->offset;
        profile->count = count;
        profile->parts = count ? arena_allocate(stream->context, count, sizeof part) : NULL;
    }
    if (!profile->parts || count != profile->count || number == 0 || number > count ||
        profile->parts[number - 1].source) {
        JPEG_FINDING(stream, JPEG_BAD_PROFILE_SEGMENTS, segment->offset,
                     "part %u of %u of the colour profile is a repeat, or does not belong among %u parts",
                     number, count, profile->count);
        profile->is_broken = true;
        return;
    }
    profile->parts[number - 1] = part;
    profile->found++;
    if (count == 1) {
        profile->channels = icc_check(stream->context, part);
    } else if (profile->found == count) {
        check_joined_parts(stream);
    }
}

void jpeg_end_profile(struct jpeg_stream *stream)
{
    struct jpeg_profile_parts *profile = &stream->metadata.profile;
    unsigned component_count = stream->image.component_count;
    arena_free(stream->context, profile->parts);
    if (profile->found < profile->count && !profile->is_broken && stream->has_ended) {
        JPEG_FINDING(stream, JPEG_BAD_PROFILE_SEGMENTS, profile->offset,
                     "%u of the colour profile's %u parts are present", profile->found, profile->count);
    } else if (profile->channels && component_count && profile->channels != component_count) {
        JPEG_FINDING(stream, JPEG_BAD_PROFILE_SEGMENTS, profile->offset,
                     "the colour profile is for %u channels, but the picture has %u", profile->channels,
                     component_count);
    }
}
