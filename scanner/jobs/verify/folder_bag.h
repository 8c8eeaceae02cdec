/* A bag that is a folder. */
#ifndef ASSAY_SCANNER_JOBS_VERIFY_FOLDER_BAG_H
#define ASSAY_SCANNER_JOBS_VERIFY_FOLDER_BAG_H

#include "io/base/messages.h"
#include "report/compare/manifest/bag.h"

/* Reads the tag files of the bag at that path. */
bool folder_bag_read(const char *path, struct bag *bag, struct manifest *manifest, struct messages *messages);

/* Whether it has a tag file. So does one that cannot be listed, as reading it then says why. */
bool folder_is_bag(const char *path);

#endif
