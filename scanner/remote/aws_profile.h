/* The keys of a profile in AWS's shared credentials file. */
#ifndef ASSAY_SCANNER_REMOTE_AWS_PROFILE_H
#define ASSAY_SCANNER_REMOTE_AWS_PROFILE_H

#include "scanner/remote/s3.h"

/* Sets the account's keys, if there are any. Returns NULL, or what is wrong, quoting nothing of the file. */
const char *aws_profile_read(struct s3_account *account);

#endif
