/* The fuzz targets, and what they share. Beside what the sanitizers catch, each checks promises of its own.
 */
#ifndef ASSAY_TESTS_FUZZ_TARGETS_H
#define ASSAY_TESTS_FUZZ_TARGETS_H

#include "parsers/core/module.h"
#include "report/compare/manifest/results.h"

void fuzz_module(const struct module *module, struct span input);
void fuzz_manifest(struct span input);
void fuzz_bag(struct span input);
void fuzz_framemd5(struct span input);
void fuzz_policy(struct span input);
void fuzz_container(struct span input);
void fuzz_remote(struct span input);
void fuzz_signatures(struct span input);

/* Splits off what precedes the next SEED_PART_END, or all that is left. */
struct span next_part(struct span *input);

/* For the caller to close. */
FILE *stream_of(struct span text);

/* These abort, and show the evidence, unless the promise holds. */
void require(bool holds, const char *promise, struct span evidence);
void require_json(struct span json);
void require_plain_text(struct span text); /* UTF-8 with no control character but line feeds */
void require_printable_results(struct results *results);
void require_jhove_output(const struct context *outcome, struct span input,
                          size_t choice); /* of the handler */

#endif
