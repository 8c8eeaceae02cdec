/* Follows the header metadata from its preface to the packages and their tracks. */
#ifndef ASSAY_PARSERS_FORMATS_MXF_PACKAGE_H
#define ASSAY_PARSERS_FORMATS_MXF_PACKAGE_H

#include "parsers/formats/mxf/essence.h"
#include "parsers/formats/mxf/metadata.h"

/* Declares the tracks of the file packages, and sets the file's own properties. `is_final` if the metadata
 * comes from a closed partition. */
void mxf_read_packages(struct mxf_metadata *metadata, struct mxf_essence *essence, bool is_final);

#endif
