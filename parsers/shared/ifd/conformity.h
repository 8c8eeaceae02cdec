/* Holds a directory's entries against the field tables, for the walk. */
#ifndef ASSAY_PARSERS_SHARED_IFD_CONFORMITY_H
#define ASSAY_PARSERS_SHARED_IFD_CONFORMITY_H

#include "parsers/shared/ifd/ifd.h"

/* Marks the directory as damaged if a field that decoding needs is of no use. */
void ifd_check_fields(struct ifd *ifd);

#endif
