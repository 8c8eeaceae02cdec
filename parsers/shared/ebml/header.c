#include "parsers/shared/ebml/header.h"

#include "parsers/shared/ebml/rules.h"

#include <inttypes.h>
#include <stdio.h>

struct ebml_header ebml_default_header(uint64_t offset)
{
    return (struct ebml_header){.offset = offset,
                                .version = 1,
                                .read_version = 1,
                                .max_id_length = EBML_LONGEST_ID,
                                .max_size_length = EBML_LONGEST_SIZE,
                                .doctype_version = 1,
                                .doctype_read_version = 1};
}

void ebml_take_header_value(struct ebml_header *header, const struct ebml_element *element)
{
    switch (element->head.id) {
    case EBML_ID_VERSION:
        header->version = element->number;
        break;
    case EBML_ID_READ_VERSION:
        header->read_version = element->number;
        break;
    case EBML_ID_MAX_ID_LENGTH:
        header->max_id_length = element->number;
        break;
    case EBML_ID_MAX_SIZE_LENGTH:
        header->max_size_length = element->number;
        break;
    case EBML_ID_DOCTYPE_VERSION:
        header->doctype_version = element->number;
        break;
    case EBML_ID_DOCTYPE_READ_VERSION:
        header->doctype_read_version = element->number;
        break;
    case EBML_ID_DOCTYPE:
        snprintf(header->doctype, sizeof header->doctype, "%.*s", (int)element->text.size,
                 element->text.data);
        break;
    default:
        break;
    }
}

void ebml_check_header(struct context *context, const struct ebml_header *header)
{
    if (header->read_version > header->version) {
        finding(context, &ebml_rules[EBML_READ_VERSION], header->offset,
                "EBMLReadVersion is %" PRIu64 ", but EBMLVersion is %" PRIu64, header->read_version,
                header->version);
    }
    if (header->doctype_read_version > header->doctype_version) {
        finding(context, &ebml_rules[EBML_DOCTYPE_READ_VERSION], header->offset,
                "DocTypeReadVersion is %" PRIu64 ", but DocTypeVersion is %" PRIu64,
                header->doctype_read_version, header->doctype_version);
    }
}
