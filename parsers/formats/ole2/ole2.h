/* What the readers of each application's streams share. */
#ifndef ASSAY_PARSERS_FORMATS_OLE2_OLE2_H
#define ASSAY_PARSERS_FORMATS_OLE2_OLE2_H

#include "parsers/core/module.h"
#include "parsers/formats/ole2/rules.h"
#include "parsers/shared/compound/compound.h"

/* Reports a finding at a position in a stream. */
#define OLE2_REPORT(stream, rule, position, ...)                                                      \
    finding((stream)->compound->context, &ole2_rules[rule], compound_stream_offset(stream, position), \
            __VA_ARGS__)

/* Each takes the stream that shows the file to be that application's. They set the version and the PUID, and
 * return whether the content is encrypted. */
bool ole2_read_word(const struct compound_file *compound, const struct compound_entry *entry);
bool ole2_read_excel(const struct compound_file *compound, const struct compound_entry *entry);
bool ole2_read_powerpoint(const struct compound_file *compound, const struct compound_entry *entry);
bool ole2_read_message(const struct compound_file *compound, const struct compound_entry *entry);

void ole2_check_pictures(const struct compound_file *compound);

/* Reads both streams of summary information. Encryption may cover them, so they may then be unreadable. */
void ole2_read_summaries(const struct compound_file *compound, bool is_encrypted);

/* Sets a date from a FILETIME, unless that is unset. */
void ole2_set_time(struct context *context, const char *name, uint64_t time);

/* Reports a whole sector of zeros within `text`, which is a part of `stream` that never holds one. */
void ole2_check_for_zeros(const struct compound_stream *stream, struct reader text);

#endif
