/* What the first bytes of a file say of its markup: enough to tell XML, XHTML and HTML apart, and to choose
 * the encoding. Nothing is judged here. */
#ifndef ASSAY_PARSERS_SHARED_MARKUP_PROLOG_H
#define ASSAY_PARSERS_SHARED_MARKUP_PROLOG_H

#include "io/base/unicode.h"
#include "parsers/core/module.h"

#define MARKUP_CHARSET_SIZE 48
#define UTF8_MARK SPAN("\xEF\xBB\xBF")

/* So many zeros in text are a lost disk block. */
#define SHORTEST_SECTOR 512

#define MARKUP_XML_EXTENSIONS \
    "xml xsd xsl xslt svg rdf rss atom rng sch wsdl kml gpx gml opf ncx smil mml xlf xliff xmp"
#define MARKUP_HTML_EXTENSIONS "html htm xhtml xht"

/* Texts are cut to fit, and "" where the head lacks them. */
struct markup_prolog {
    const char *form; /* the encoding that a byte-order mark or the first bytes show; or NULL */
    size_t mark_size;
    bool is_ebcdic;
    bool starts_with_markup; /* '<' is first, but for white space */
    bool has_declaration;    /* <?xml ...?> */
    bool has_doctype;
    bool has_namespace; /* the root element declares one */
    bool is_dtd;        /* markup declarations stand where the root element should */
    char version[8];
    char encoding[MARKUP_CHARSET_SIZE];
    char outer_encoding[MARKUP_CHARSET_SIZE]; /* never read here: one that the caller knows in another way */
    char standalone[4];
    char doctype[32];
    char public_id[128];
    char root[32];
};

enum markup_kind {
    MARKUP_NONE,
    MARKUP_XML,
    MARKUP_HTML,
};

static inline bool markup_is_space(int byte)
{
    return byte == ' ' || byte == '\n' || byte == '\t' || byte == '\r';
}

static inline bool markup_is_letter(int byte)
{
    return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z');
}

/* Its value, or -1. */
static inline int markup_hex_digit(int byte)
{
    if (ascii_is_digit(byte)) {
        return byte - '0';
    }
    int lower = byte | ('a' - 'A');
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

/* Without the white space at both ends. */
struct span markup_trimmed(struct span text);

/* Splits the next word off a list that is separated by white space; empty at the end. */
struct span markup_next_word(struct span *list);

/* Copies as much as fits, and ends it with a NUL. */
void markup_copy(char *string, size_t capacity, struct span text);

/* The encoding that a byte-order mark or a wide '<' shows; or NULL. */
const char *markup_form(struct span head, size_t *mark_size);

/* Whether the head starts as 8-bit text does, or as what is left of any after its first sector was lost. */
bool markup_may_be_text(struct span head);

void markup_read_prolog(struct span head, struct markup_prolog *prolog);

/* The probe of both modules: the bid for `kind`. XHTML counts as HTML. */
enum bid markup_bid(const struct sample *sample, enum markup_kind kind);

#endif
