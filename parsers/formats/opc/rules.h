#ifndef ASSAY_PARSERS_FORMATS_OPC_RULES_H
#define ASSAY_PARSERS_FORMATS_OPC_RULES_H

#include "parsers/core/rule.h"

enum opc_rule {
    OPC_NO_MAIN_PART,
    OPC_UNTYPED_PART,
    OPC_BAD_RELATIONSHIP,
    OPC_RULE_COUNT
};

extern const struct rule opc_rules[OPC_RULE_COUNT];
extern const struct rule_table opc_rule_table;

#endif
