/* The parameters by which S3, CloudFront, Google Cloud Storage and Azure sign a URL. */
#ifndef ASSAY_SCANNER_REMOTE_PRESIGNED_H
#define ASSAY_SCANNER_REMOTE_PRESIGNED_H

#include "io/base/buffer.h"

/* Empty if the query has none. */
struct span presigned_signature(struct span query);

/* Appends the query. If it holds that signature anywhere, the parameters that sign or hold it are left out.
 */
void presigned_add_without(struct buffer *text, struct span query, struct span signature);

#endif
