/* One message: its header, and the tree of its parts (RFC 5322; RFC 2045 and 2046). */
#ifndef ASSAY_PARSERS_FORMATS_MAIL_MESSAGE_H
#define ASSAY_PARSERS_FORMATS_MAIL_MESSAGE_H

#include "parsers/formats/mail/date.h"
#include "parsers/formats/mail/rules.h"
#include "parsers/formats/mail/scanner.h"
#include "parsers/shared/container/unpacking.h"

/* The state of a whole file. The caller reads a message's header into `header`, and sets what follows from
 * it. */
struct mail_walk {
    struct mail_scanner scanner;
    struct mail_header *header;  /* the latest, of a message or a part */
    struct unpacking *unpacking; /* NULL inside an attached message, whose parts are that member's */
    uint64_t number;             /* of the message in its mailbox, from 1; else 0 */
    bool has_date;
    struct mail_date date;
    bool lacks_parts_by_design; /* Eudora keeps the type of a message whose parts it has taken out */
    unsigned enclosures;        /* how many messages this one lies in */

    uint64_t parts;
    uint64_t attachments;
    bool is_encrypted;
    bool has_sure_end; /* the last message ends in a closing boundary or in padding */
};

/* Reads a header into `walk->header`. */
struct mail_stop mail_read_header(struct mail_walk *walk);

/* Reads the body that belongs to that header, which ended at `stop`. */
struct mail_stop mail_read_body(struct mail_walk *walk, struct mail_stop stop);

/* A finding whose message starts with the message's number, in a mailbox. */
void mail_report(const struct mail_walk *walk, enum mail_rule rule, uint64_t offset, const char *format, ...)
    __attribute__((format(printf, 4, 5), cold));

#endif
