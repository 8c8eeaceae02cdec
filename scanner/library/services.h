/* The core's reader, findings, properties and arena, as loaded modules get them. Their struct assay_context
 * is a struct context, whose module is the one that calls. */
#ifndef ASSAY_SCANNER_LIBRARY_SERVICES_H
#define ASSAY_SCANNER_LIBRARY_SERVICES_H

#include "parsers/core/reader.h"
#include "scanner/library/assay.h"

extern const struct assay_services module_services;

struct assay_reader services_reader(struct reader reader);

#endif
