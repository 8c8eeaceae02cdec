/* JHOVE's modules, and which of our parsers stands behind each. A parser for which JHOVE has no module gets
 * one that is called NAME-assay. */
#ifndef ASSAY_REPORT_EXPORT_JHOVE_MODULES_H
#define ASSAY_REPORT_EXPORT_JHOVE_MODULES_H

#include "parsers/core/module.h"
#include "report/record/record.h"

/* JHOVE's outputs must date the program and each module: this is when their shape last changed. */
#define JHOVE_OUTPUT_DATE "2026-12-20"

struct jhove_subject;

/* What a text module asks of a file that is sound as text. */
struct charset_demand {
    const char *accepted; /* separated by spaces */
    const char *id;       /* of the message for any other */
};

struct jhove_module {
    char name[48];
    char metadata[48];  /* the name of the top property */
    const char *parser; /* our module's name; "" for BYTESTREAM */
    const char *format; /* NULL where it is the record's, and so for `mime` */
    const char *mime;
    void (*describe)(struct jhove_subject *subject);
    bool lists_signature; /* in sigMatch, when the whole file is checked */
    struct charset_demand charset;
};

/* All of them in turn; false past the last. */
bool jhove_module_at(size_t index, struct jhove_module *module);

/* By name, in any letter case. */
bool jhove_module_named(const char *name, struct jhove_module *module);

/* The one that reports on a file when none is named. It may borrow from the record. */
struct jhove_module jhove_module_for(const struct record *record);

/* NULL for BYTESTREAM. */
const struct module *jhove_module_parser(const struct jhove_module *module);
const char *jhove_module_release(const struct jhove_module *module);

static inline bool is_bytestream(const struct jhove_module *module)
{
    return !*module->parser;
}

#endif
