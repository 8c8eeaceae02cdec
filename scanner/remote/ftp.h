/* What is FTP's own: the options of a request, the meaning of replies, and the lines of a listing. */
#ifndef ASSAY_SCANNER_REMOTE_FTP_H
#define ASSAY_SCANNER_REMOTE_FTP_H

#include "scanner/remote/fault.h"

/* A folder's address asks for its listing. */
void ftp_set_request(CURL *easy, const struct address *address);

/* Fills the head as an HTTP server with no ranges would. */
void ftp_take_head(CURL *easy, struct response_head *head);

/* Returns whether the server's reply is why the transfer failed. */
bool ftp_take_fault(struct fault *fault, const struct transfer *transfer);

enum ftp_entry {
    FTP_ENTRY_FILE,
    FTP_ENTRY_FOLDER,
    FTP_ENTRY_NONE, /* the folder itself, or its parent */
    FTP_ENTRY_MALFORMED
};

/* Takes one line off an answer to MLSD (RFC 3659, 7.2). */
enum ftp_entry ftp_next_entry(struct span *listing, struct span *name);

#endif
