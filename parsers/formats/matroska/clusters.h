/* Clusters, their blocks and the three lacings (RFC 9559, 5.1.3 and 10). Frames go on to their streams. */
#ifndef ASSAY_PARSERS_FORMATS_MATROSKA_CLUSTERS_H
#define ASSAY_PARSERS_FORMATS_MATROSKA_CLUSTERS_H

#include "parsers/shared/ebml/element.h"

struct matroska_document;

struct matroska_clusters {
    uint64_t count;
    uint64_t offset; /* of the one that is being read */
    uint64_t data_offset;
    double timestamp; /* in ticks; NAN until it is given */
    uint64_t group_offset;
    uint64_t previous_size; /* of the cluster before, with its id and size; 0 if there is none */
};

void matroska_begin_cluster(struct matroska_document *document, const struct ebml_element *cluster);
void matroska_take_cluster_value(struct matroska_document *document, const struct ebml_element *element);
void matroska_end_cluster(struct matroska_document *document, const struct ebml_element *cluster);

#endif
