/* Why a request failed, and whether it is worth another try. A message never quotes a URL, nor free text from
 * a server, which may echo credentials. */
#ifndef ASSAY_SCANNER_REMOTE_FAULT_H
#define ASSAY_SCANNER_REMOTE_FAULT_H

#include "parsers/core/rule.h"
#include "scanner/remote/transfer.h"

#define HTTP_OK 200
#define HTTP_PARTIAL_CONTENT 206

enum fault_kind {
    FAULT_FINAL,
    FAULT_PASSING,
    FAULT_SILENCE /* may pass too, but has cost a whole timeout */
};

struct fault {
    const struct rule *rule; /* NULL if there is no fault */
    enum fault_kind kind;
    long status;       /* the server's, or 0 */
    bool is_denied;    /* for want of a right, and not for unsound keys */
    bool is_busy;      /* the server asks for fewer requests */
    bool is_outage;    /* any other file of this server would meet it too */
    double asked_wait; /* by Retry-After, in seconds */
    char message[400];
};

/* A final fault. Returns false. */
bool fault_set(struct fault *fault, const struct rule *rule, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* For a transfer that ended too soon; and for an answer with a status that is of no use. */
void fault_of_transfer(struct fault *fault, const struct transfer *transfer);
void fault_of_answer(struct fault *fault, const struct response_head *head, struct span body,
                     bool is_anonymous);

#endif
