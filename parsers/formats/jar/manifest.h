/* The sections and headers of a JAR's manifest and signature files. */
#ifndef ASSAY_PARSERS_FORMATS_JAR_MANIFEST_H
#define ASSAY_PARSERS_FORMATS_JAR_MANIFEST_H

#include "parsers/formats/jar/rules.h"
#include "parsers/shared/package/package.h"

struct jar_header {
    struct span name;  /* empty if the line is no header */
    struct span value; /* in `storage`, with its lines joined; what does not fit is left out */
    uint8_t storage[PART_NAME_LIMIT];
};

/* Splits off the next section, with the empty line that ends it. Empty at the end. */
struct span jar_next_section(struct span *rest);

/* Returns false at the end of the section. */
bool jar_next_header(struct span *section, struct jar_header *header);

/* Reports the first line that is no header, and returns whether there is none. */
bool jar_check_syntax(struct context *context, const struct package_part *part, struct span text);

bool jar_is_signature_file(struct span name);

/* Compares the entries with the manifest's digests, and the manifest with those of each signature file. */
void jar_check_digests(struct package *package, struct package_part *manifest, struct span text);

#endif
