#include "parsers/shared/tags/fields.h"

#include "parsers/shared/strings/strings.h"
#include "parsers/shared/tags/rules.h"

#define LONGEST_FIELD_NAME 256

static const struct field {
    const char *names;
    const char *property;
    void (*set)(struct context *context, const char *name, struct span text);
} fields[] = {
    {"TIT2 TT2 title", "metadata.title", property_text},
    {"TPE1 TP1 artist", "metadata.author", property_text},
    {"TIT3 TT3 description", "metadata.description", property_text},
    {"TCOP TCR copyright", "metadata.copyright", property_text},
    {"TSSE TSS encoder", "metadata.software", property_text},
    {"TDRC TYER TYE date year", "metadata.created", property_text},
    {"COMM COM comment", "metadata.comments", property_add_distinct},
    {"TALB TAL album", "tags.album", property_text},
    {"TCOM TCM composer", "tags.composer", property_text},
    {"TRCK TRK tracknumber track", "tags.track", property_text},
    {"TCON TCO genre", "tags.genre", property_text},
    {"TSRC TRC isrc", "tags.isrc", property_text},
};

static const struct field *find_field(struct span name)
{
    for (size_t index = 0; index < COUNT_OF(fields); index++) {
        if (list_has_word(fields[index].names, name)) {
            return &fields[index];
        }
    }
    return NULL;
}

bool tags_is_known_field(struct span name)
{
    return find_field(name) != NULL;
}

void tags_set_field(struct context *context, struct span name, struct span text)
{
    const struct field *field = find_field(name);
    if (field) {
        field->set(context, field->property, text);
    }
}

void tags_note_kind(struct context *context, const char *kind)
{
    property_add_distinct(context, "tags.kinds", span_of_string(kind));
}

static void read_comment(struct context *context, struct reader comment)
{
    struct span text = reader_peek(&comment, LONGEST_FIELD_NAME + STRING_INPUT_LIMIT);
    size_t size = text.size;
    struct span name = span_take_until(&text, SPAN("="));
    if (name.size == size) {
        finding(context, &tags_rules[TAGS_BAD_COMMENT], comment.offset,
                "a Vorbis comment starts with '%.*s'; expected a name and an equals sign",
                (int)min_u64(name.size, 20), (const char *)name.data);
        return;
    }
    if (list_has_word("metadata_block_picture coverart", name)) {
        property_boolean(context, "tags.picture", true);
    }
    tags_set_field(context, name, text);
}

bool tags_read_vorbis_comments(struct context *context, struct reader *block)
{
    block->little_endian = true;
    tags_note_kind(context, "Vorbis comment");
    struct reader vendor = reader_child(block, reader_u32(block));
    for (uint32_t count = reader_u32(block); count && !block->failed; count--) {
        struct reader comment = reader_child(block, reader_u32(block));
        if (!block->failed) {
            read_comment(context, comment);
        }
    }
    struct span encoder = reader_peek(&vendor, STRING_INPUT_LIMIT);
    property_text(context, "tags.vendor", encoder);
    property_text(context, "metadata.software", encoder);
    return !block->failed;
}
