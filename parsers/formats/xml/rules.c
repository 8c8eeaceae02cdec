#include "parsers/formats/xml/rules.h"

const struct rule xml_rules[XML_RULE_COUNT] = {
    [XML_RULE_SYNTAX] =
        {
            .id = "xml.syntax",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The document is not well-formed XML.",
            .clause = "XML 1.0, 2.1",
            .advice = "Look at the line. Restore the file if it is damaged, or ask its producer for a "
                      "well-formed one.",
            .aliases = "XML-HUL-1",
        },
    [XML_RULE_CUT_SHORT] =
        {
            .id = "xml.cut-short",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The file ends before the root element does.",
            .clause = "XML 1.0, 2.1, production 1",
            .advice = ADVICE_RESTORE,
        },
    [XML_RULE_NUL] =
        {
            .id = "xml.nul",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The document holds zero bytes, as a lost disk block or a crash leaves.",
            .clause = "XML 1.0, 2.2, production 2",
            .advice = ADVICE_RESTORE,
        },
    [XML_RULE_BAD_CHARACTER] =
        {
            .id = "xml.bad-character",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "Some bytes are no character of the document's encoding.",
            .clause = "XML 1.0, 4.3.3",
            .advice = "Look at the line: it is damage, or the declaration does not name the encoding in use.",
            .aliases = "XML-HUL-11",
        },
    [XML_RULE_WRONG_ENCODING] =
        {
            .id = "xml.wrong-encoding",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_NONE,
            .summary = "The declaration names an encoding in which it is not written itself.",
            .clause = "XML 1.0, 4.3.3",
            .advice = "Correct the declaration in a copy; most parsers refuse the file as it is.",
        },
    [XML_RULE_ENCODING_MISMATCH] =
        {
            .id = "xml.encoding-mismatch",
            .effect = EFFECT_WARNING,
            .summary = "The declaration does not name the encoding that a byte-order mark, the width of the "
                       "characters or a meta element shows.",
            .clause = "XML 1.0, 4.3.3 and appendix F; RFC 7303, 3.2",
            .advice = "The file was probably saved again by a text editor. Strict parsers refuse it.",
        },
    [XML_RULE_UNKNOWN_ENCODING] =
        {
            .id = "xml.unknown-encoding",
            .effect = EFFECT_FAILURE,
            .loss = LOSS_POSSIBLE,
            .summary = "The declared encoding is not one that this system can read.",
            .advice = "Check the name in the declaration; `iconv --list` shows the known ones.",
        },
    [XML_RULE_NAMESPACE] =
        {
            .id = "xml.namespace",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_NONE,
            .summary = "A name or a declaration breaks the rules of namespaces.",
            .clause = "Namespaces in XML 1.0, 7",
            .advice = ADVICE_REWRITE,
        },
    [XML_RULE_WITHOUT_NAMESPACES] =
        {
            .id = "xml.without-namespaces",
            .effect = EFFECT_WARNING,
            .summary = "A name has a prefix that is bound to no namespace, and the DTD declares it so.",
            .advice = "The file is XML 1.0, but parsers that know namespaces refuse it.",
        },
    [XML_RULE_NO_GRAMMAR] =
        {
            .id = "xml.no-grammar",
            .effect = EFFECT_UNDETERMINED,
            .summary = "The document names no DTD or schema, so it has no validity to judge.",
            .advice = "If it should follow a schema, give its folder to --schemas: schemas are matched by "
                      "namespace too.",
        },
    [XML_RULE_GRAMMAR_UNAVAILABLE] =
        {
            .id = "xml.grammar-unavailable",
            .effect = EFFECT_UNDETERMINED,
            .summary = "A DTD, schema or entity that the document needs is not at hand. Nothing is fetched.",
            .advice = "Put the grammar in an XML catalog or in a folder given to --schemas, and check again.",
        },
    [XML_RULE_GRAMMAR_UNUSABLE] =
        {
            .id = "xml.grammar-unusable",
            .effect = EFFECT_UNDETERMINED,
            .summary = "A DTD or schema was found, but it cannot be applied.",
            .advice = "Check the grammar: it is damaged, or written for SGML or XML Schema 1.1.",
        },
    [XML_RULE_VALIDATION_INCOMPLETE] =
        {
            .id = "xml.validation-incomplete",
            .effect = EFFECT_UNDETERMINED,
            .summary = "The document is too large in some respect for all its validity to be judged.",
            .advice = "Validate it with a tool that holds the whole document in memory.",
        },
    [XML_RULE_DTD_DECLARATION] =
        {
            .id = "xml.dtd-declaration",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A declaration in the document's own DTD breaks a validity constraint.",
            .clause = "XML 1.0, 3.2 and 3.3",
            .advice = ADVICE_REWRITE,
        },
    [XML_RULE_DTD_ELEMENT] =
        {
            .id = "xml.dtd-element",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "An element is not declared, or its content is not what the DTD declares.",
            .clause = "XML 1.0, 2.8 (Root Element Type) and 3 (Element Valid)",
            .advice = ADVICE_REWRITE,
        },
    [XML_RULE_DTD_ATTRIBUTE] =
        {
            .id = "xml.dtd-attribute",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "An attribute is missing, not declared, or not of the type that the DTD declares.",
            .clause = "XML 1.0, 3.1 (Attribute Value Type) and 3.3",
            .advice = ADVICE_REWRITE,
        },
    [XML_RULE_NOT_STANDALONE] =
        {
            .id = "xml.not-standalone",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary =
                "The document calls itself standalone, but reads differently without its external DTD.",
            .clause = "XML 1.0, 2.9 (Standalone Document Declaration)",
            .advice = "Keep the DTD with the file. The declaration should say standalone=\"no\".",
        },
    [XML_RULE_UNDECLARED_ENTITY] =
        {
            .id = "xml.undeclared-entity",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "An entity is used that the DTD does not declare.",
            .clause = "XML 1.0, 4.1 (Entity Declared)",
            .advice = ADVICE_REWRITE,
        },
    [XML_RULE_DUPLICATE_ID] =
        {
            .id = "xml.duplicate-id",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "Two elements have the same ID.",
            .clause = "XML 1.0, 3.3.1 (ID); XML Schema 1.0, part 1, 3.3.4 (Validation Root Valid)",
            .advice = ADVICE_REWRITE,
        },
    [XML_RULE_DANGLING_REFERENCE] =
        {
            .id = "xml.dangling-reference",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "An attribute refers to an ID that no element has.",
            .clause = "XML 1.0, 3.3.1 (IDREF); XML Schema 1.0, part 1, 3.3.4 (Validation Root Valid)",
            .advice = ADVICE_REWRITE,
        },
    [XML_RULE_SCHEMA] =
        {
            .id = "xml.schema",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "The document does not follow its XML Schema.",
            .clause = "XML Schema 1.0, part 1, 3.3.4 and 3.4.4",
            .advice = ADVICE_REWRITE,
        },
};

const struct rule_table xml_rule_table = {xml_rules, XML_RULE_COUNT};
