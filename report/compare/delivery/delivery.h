/* What accepting a delivery asks beyond its checksums: sound files, the policies, and whole series of
 * numbered names. Faults join the results of the comparison. For one thread at a time. */
#ifndef ASSAY_REPORT_COMPARE_DELIVERY_DELIVERY_H
#define ASSAY_REPORT_COMPARE_DELIVERY_DELIVERY_H

#include "report/compare/manifest/comparison.h"
#include "report/compare/policy/policy.h"
#include "report/compare/sequence/numbering.h"

struct delivery {
    /* Set these, and zero the rest. */
    struct comparison *comparison;
    struct policy_set *policies;
    bool only_advises; /* every fault is a warning */
    bool allows_gaps;

    uint64_t advised_count;   /* of the warnings that would else be errors */
    uint64_t unchecked_count; /* of files in formats that we do not validate */
    struct numbering numbering;
    struct buffer path;
};

/* Passes over the manifests themselves, and a bag's tag files. */
void delivery_add(struct delivery *delivery, struct record *record);

/* When all files have been added, and before the comparison pairs or reports the missing ones. */
void delivery_finish(struct delivery *delivery);

void delivery_free(struct delivery *delivery);

#endif
