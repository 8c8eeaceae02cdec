/* The tags around compressed audio (ID3, APE, Lyrics3) and inside it (Vorbis comments). They give the
 * `metadata.` and `tags.` properties. A fault inside a tag is a warning, since the sound is intact. */
#ifndef ASSAY_PARSERS_SHARED_TAGS_TAGS_H
#define ASSAY_PARSERS_SHARED_TAGS_TAGS_H

#include "parsers/core/context.h"
#include "parsers/core/reader.h"

#define TRAILING_TAG_LIMIT 8

struct tag_kind;

/* The tags at a file's end, from the last to the first. */
struct trailing_tags {
    struct {
        const struct tag_kind *kind;
        struct reader bytes;
    } items[TRAILING_TAG_LIMIT];
    size_t count;
};

/* The size of the ID3v2 or APE tag that these bytes start, or 0. */
uint64_t tags_leading_size(struct span head);

/* Reads the tags that come next, and passes them and any zeros after them. Returns false, with a finding, if
 * the file ends inside one. */
bool tags_read_leading(struct context *context, struct reader *file);

/* Moves the end of `file` back to where its last tags start. */
struct trailing_tags tags_split_trailing(struct reader *file);
void tags_read_trailing(struct context *context, const struct trailing_tags *tags);

/* Whether the bytes are whole tags and nothing else, as they stand between two files that were joined. */
bool tags_fill(struct reader bytes);

/* Whether an APE tag says that MP3Gain changed the frames. */
bool tags_record_gain_change(const struct trailing_tags *tags);

/* Reads a vendor string and a list of comments, and leaves `block` after them. Returns false if they do not
 * fit; that is for the caller to report. */
bool tags_read_vorbis_comments(struct context *context, struct reader *block);

#endif
