/* Finds the tags in front of the sound and behind it. */
#include "parsers/shared/tags/fields.h"
#include "parsers/shared/tags/rules.h"

#define ID3V1_EXTENSION_SIZE 227
#define LYRICS_DIGITS 6
#define LYRICS_SIGNATURE_SIZE 9
#define LYRICS_VERSION_1_LIMIT 5120

struct tag_kind {
    const char *name;
    uint64_t (*size_at_end)(struct reader file); /* 0 if the file does not end in such a tag */
    void (*read)(struct context *context, struct reader tag);
};

/* The last `size` bytes; none if there are fewer. */
static struct reader tail_of(struct reader file, uint64_t size)
{
    return reader_slice(&file, reader_size(&file) - size, size);
}

static struct span last_bytes(struct reader file, size_t size)
{
    struct reader tail = tail_of(file, size);
    return reader_peek(&tail, size);
}

static uint64_t size_if_it_starts(struct reader file, uint64_t size, struct span signature)
{
    struct reader tail = tail_of(file, size);
    return reader_accept(&tail, signature) ? size : 0;
}

static uint64_t ape_at_end(struct reader file)
{
    return ape_size(last_bytes(file, APE_HEADER_SIZE), false);
}

static uint64_t id3v2_at_end(struct reader file)
{
    return id3v2_size(last_bytes(file, ID3V2_HEADER_SIZE), SPAN("3DI"));
}

static uint64_t id3v1_at_end(struct reader file)
{
    return size_if_it_starts(file, ID3V1_SIZE, SPAN("TAG"));
}

static uint64_t id3v1_extension_at_end(struct reader file)
{
    return size_if_it_starts(file, ID3V1_EXTENSION_SIZE, SPAN("TAG+"));
}

static uint64_t lyrics_at_end(struct reader file)
{
    struct span footer = last_bytes(file, LYRICS_DIGITS + LYRICS_SIGNATURE_SIZE);
    if (span_equals(span_from(footer, LYRICS_DIGITS), SPAN("LYRICSEND"))) {
        struct span tail = last_bytes(file, min_u64(reader_size(&file), LYRICS_VERSION_1_LIMIT));
        return tail.size - span_find(tail, SPAN("LYRICSBEGIN"));
    }
    if (!span_equals(span_from(footer, LYRICS_DIGITS), SPAN("LYRICS200"))) {
        return 0;
    }
    uint64_t size = 0;
    for (size_t index = 0; index < LYRICS_DIGITS; index++) {
        size = size * 10 + (uint8_t)(footer.data[index] - '0');
    }
    return size_if_it_starts(file, size + footer.size, SPAN("LYRICSBEGIN"));
}

static void lyrics_read(struct context *context, struct reader tag)
{
    (void)tag;
    tags_note_kind(context, "Lyrics3");
}

/* Those with a footer come first, since the three letters of ID3v1 may stand inside them by chance. */
static const struct tag_kind kinds[] = {
    {"APE tag", ape_at_end, ape_read},
    {"ID3v2 tag", id3v2_at_end, id3v2_read},
    {"Lyrics3 tag", lyrics_at_end, lyrics_read},
    {"ID3v1 tag", id3v1_at_end, id3v1_read},
    {"ID3v1 extension", id3v1_extension_at_end, NULL},
};

uint64_t tags_leading_size(struct span head)
{
    return id3v2_size(head, SPAN("ID3")) + ape_size(head, true);
}

bool tags_read_leading(struct context *context, struct reader *file)
{
    for (uint64_t size; (size = tags_leading_size(reader_peek(file, APE_HEADER_SIZE)));) {
        bool is_id3 = span_equals(reader_peek(file, 1), SPAN("I"));
        const char *name = is_id3 ? "ID3v2 tag" : "APE tag";
        if (size > reader_remaining(file)) {
            finding(context, &tags_rules[TAGS_TRUNCATED], file->offset,
                    "the %s ends at byte %s, past the end of the file (%s)", name,
                    GROUPED(file->offset + size), GROUPED(file->end));
            return false;
        }
        OUTLINE(context, file->offset, size, "%s", name);
        if (is_id3) {
            id3v2_read(context, reader_child(file, size));
        } else {
            ape_read(context, reader_child(file, size));
        }
        reader_skip_run(file, 0);
    }
    return true;
}

static bool split_one(struct reader *file, struct trailing_tags *tags)
{
    struct reader rest = reader_slice(file, reader_position(file), reader_remaining(file));
    for (const struct tag_kind *kind = kinds; kind < kinds + COUNT_OF(kinds); kind++) {
        uint64_t size = kind->size_at_end(rest);
        if (size && size <= reader_size(&rest)) {
            tags->items[tags->count].kind = kind;
            tags->items[tags->count++].bytes = tail_of(rest, size);
            file->end -= size;
            return true;
        }
    }
    return false;
}

struct trailing_tags tags_split_trailing(struct reader *file)
{
    struct trailing_tags tags = {.count = 0};
    for (bool has_more = true; has_more && tags.count < TRAILING_TAG_LIMIT;) {
        has_more = split_one(file, &tags);
    }
    return tags;
}

void tags_read_trailing(struct context *context, const struct trailing_tags *tags)
{
    for (size_t index = tags->count; index-- > 0;) {
        const struct tag_kind *kind = tags->items[index].kind;
        struct reader bytes = tags->items[index].bytes;
        OUTLINE(context, bytes.start, reader_size(&bytes), "%s", kind->name);
        if (kind->read) {
            kind->read(context, bytes);
        }
    }
}

bool tags_fill(struct reader bytes)
{
    tags_split_trailing(&bytes);
    while (reader_remaining(&bytes)) {
        struct span head = reader_peek(&bytes, APE_HEADER_SIZE);
        uint64_t size = span_starts_with(head, SPAN("TAG")) ? ID3V1_SIZE : tags_leading_size(head);
        if (size == 0) {
            return false;
        }
        reader_skip(&bytes, size);
    }
    return !bytes.failed;
}

bool tags_record_gain_change(const struct trailing_tags *tags)
{
    for (size_t index = 0; index < tags->count; index++) {
        struct reader bytes = tags->items[index].bytes;
        if (reader_find(&bytes, SPAN("MP3GAIN_UNDO"))) {
            return true;
        }
    }
    return false;
}
