/* What the readers of the kinds of tags share. */
#ifndef ASSAY_PARSERS_SHARED_TAGS_FIELDS_H
#define ASSAY_PARSERS_SHARED_TAGS_FIELDS_H

#include "parsers/shared/tags/tags.h"

#define ID3V2_HEADER_SIZE 10
#define ID3V1_SIZE 128
#define APE_HEADER_SIZE 32

/* Sets the property, if any, that an ID3v2 frame id, an APE key or a Vorbis field name stands for. */
void tags_set_field(struct context *context, struct span name, struct span text);
bool tags_is_known_field(struct span name);
void tags_note_kind(struct context *context, const char *kind);

/* The size of the whole tag whose header or footer, with that signature, starts the bytes; or 0. */
uint64_t id3v2_size(struct span bytes, struct span signature);
uint64_t ape_size(struct span bytes, bool is_header);

/* Each takes exactly one tag. */
void id3v2_read(struct context *context, struct reader bytes);
void id3v1_read(struct context *context, struct reader tag);
void ape_read(struct context *context, struct reader tag);

#endif
