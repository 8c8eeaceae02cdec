/* Documents, encodings and folders for the tests of XML and HTML. */
#ifndef ASSAY_TESTS_PARSERS_SHARED_MARKUP_BUILDERS_H
#define ASSAY_TESTS_PARSERS_SHARED_MARKUP_BUILDERS_H

#include "tests/support/outcome.h"

#define HTML_DOCTYPE(name) "<!DOCTYPE HTML PUBLIC \"-//W3C//DTD HTML " name "//EN\">\n"
#define XHTML_DOCTYPE(name) "<!DOCTYPE html PUBLIC \"-//W3C//DTD XHTML " name "//EN\" \"none.dtd\">\n"

/* A fault, and a near twin that lacks it. */
struct markup_case {
    const char *rule;
    enum status status;
    const char *faulty;
    const char *sound;
};

struct bytes *markup_printf(const char *format, ...) __attribute__((format(printf, 1, 2)));
void put_copies(struct bytes *bytes, const char *text, size_t count);

/* UTF-8 text in another encoding. */
struct bytes *markup_encoded(const struct bytes *text, const char *charset);

/* With a block of zeros in place of its bytes from `offset` on. */
struct bytes *markup_zeroed(const struct bytes *bytes, size_t offset, size_t size);

/* A whole page around a body. */
struct bytes *html_page_of(const char *doctype, const char *body);

/* A document with an internal DTD that uses most kinds of markup. */
struct bytes *xml_sample(void);

/* A new folder, which is removed when the test's process ends. */
const char *folder_new(void);
void folder_put(const char *folder, const char *path, const char *content);

/* Serves the neighbours of a document in that folder, and nothing above it. */
struct host folder_host(const char *folder);

/* Skips the test unless the system's catalogs have the W3C's DTDs. */
void need_w3c_dtds(void);

#endif
