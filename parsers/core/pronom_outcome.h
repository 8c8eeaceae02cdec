/* What PRONOM's signatures make of one file. */
#ifndef ASSAY_PARSERS_CORE_PRONOM_OUTCOME_H
#define ASSAY_PARSERS_CORE_PRONOM_OUTCOME_H

#include "io/base/span.h"

#define PRONOM_MATCH_LIMIT 32
#define PRONOM_EVIDENCE_SIZE 160

enum pronom_basis {
    PRONOM_NOT_ASKED, /* no signatures are in use, or the file was not read */
    PRONOM_NO_MATCH,
    PRONOM_BY_EXTENSION,
    PRONOM_BY_SIGNATURE,
    PRONOM_BY_CONTAINER,
    PRONOM_BASIS_COUNT
};

/* The strings belong to the signatures. An unknown part is "". */
struct pronom_match {
    const char *puid;
    const char *name;
    const char *version;
    const char *mime_types;
    bool has_other_extension;
    char evidence[PRONOM_EVIDENCE_SIZE]; /* as the property `pronom.evidence` has it */
};

struct pronom_outcome {
    enum pronom_basis basis;
    size_t count;
    struct pronom_match matches[PRONOM_MATCH_LIMIT]; /* the best comes first */
};

#endif
