/* For --unpack: examines files that may be containers, and takes their members through inspectors of its own,
 * one for each level of nesting. One thread owns an unpacker. */
#ifndef ASSAY_SCANNER_ENGINE_MEMBERS_UNPACKER_H
#define ASSAY_SCANNER_ENGINE_MEMBERS_UNPACKER_H

#include "scanner/engine/inspector.h"

/* The members' inspectors get this setup, without the host's neighbours. */
struct unpacker *unpacker_create(struct inspector_setup setup);
void unpacker_destroy(struct unpacker *unpacker);

/* In the place of examine(). The record gives the file's path. The members' records are kept until the next
 * file. Under `skip_examining`, the file is unpacked, and its members are only hashed. */
void unpacker_examine(struct unpacker *unpacker, struct context *context, struct source *source,
                      const struct record *record);

bool unpacker_has_members(const struct unpacker *unpacker);

/* For a file that has changed, or could not be read to its end. */
void unpacker_drop_members(struct unpacker *unpacker);

/* Hands the records over, each before its container's, and drops them. If they cannot be read back, that
 * becomes the context's outcome, and false is returned. */
bool unpacker_deliver(struct unpacker *unpacker, struct context *context,
                      void (*visit)(void *self, const struct record *record), void *self);

#endif
