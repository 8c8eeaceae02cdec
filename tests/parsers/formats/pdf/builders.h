/* Builds PDF files from the text of their objects. */
#ifndef ASSAY_TESTS_PARSERS_FORMATS_PDF_BUILDERS_H
#define ASSAY_TESTS_PARSERS_FORMATS_PDF_BUILDERS_H

#include "tests/support/bytes.h"

#define PDF_PLAIN_CONTENT "BT /F1 12 Tf (Hello) Tj ET"

/* A header and the objects of one page: 1 catalog, 2 page tree, 3 page, 4 content, 5 font. Edit it, then
 * finish it. A stream's "/Length @" is filled in at the end. */
struct bytes *pdf_body(void);

/* The same, with `old` replaced (unless NULL) and `more` objects added (unless NULL). */
struct bytes *pdf_body_with(const char *old, const char *replacement, const char *more);

void pdf_put_stream(struct bytes *body, unsigned number, const char *entries, struct span data);

/* Each ends a copy of the body: with a table; or with object 99 as a cross-reference stream, and all objects
 * but the streams moved into object 98. `entries` go into the trailer. */
struct bytes *pdf_with_table(const struct bytes *body, const char *entries);
struct bytes *pdf_with_object_stream(const struct bytes *body, const char *entries);

/* A table that hides the compressed objects, which its /XRefStm lists. */
struct bytes *pdf_hybrid(const struct bytes *body);

/* Appends an incremental update that holds one object. A NULL value frees it. */
struct bytes *pdf_updated(const struct bytes *file, unsigned number, const char *value);

/* The plain page, whole. */
struct bytes *pdf_plain(void);

/* The plain page, whose content has those dictionary entries and that data. */
struct bytes *pdf_with_content(const char *entries, struct span data);

/* The plain page and an image, object 6, of those entries. */
struct bytes *pdf_with_image(const char *entries, struct span data);

/* With 40-bit RC4 and an empty password; its title is "Secret". */
struct bytes *pdf_encrypted(void);

/* With AES-256 for strings and an empty password. The title is written as it is given. */
struct bytes *pdf_with_aes_title(const char *title);

struct bytes *pdf_deflated(struct span data);

/* A copy with the first `old` replaced. */
struct bytes *pdf_edited(const struct bytes *file, const char *old, const char *replacement);

#endif
