#include "report/export/jhove/standards.h"

#include "report/export/preservation/description.h"
#include "report/record/record_values.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#define MOST_REPEATS 65535
#define FRACTION_SCALE 10000
#define XSI "=http://www.w3.org/2001/XMLSchema-instance"

enum layout_shape {
    GROUP,
    LIST,     /* an array in JSON */
    CHANNELS, /* a group, once for each channel */
    WORD,
    NUMBER,
    SAMPLES, /* a number, once for each sample of a pixel */
    FRACTION,
    ATTRIBUTE,
};

/* A layout is an outline of these, and ends with a zeroed row. The source is the name of a fact, without
 * which the row and those under it are left out; or "=" and a constant; or "#" and what goes before a
 * channel's number. */
struct layout_row {
    unsigned depth;
    const char *name;
    enum layout_shape shape;
    const char *source;
    const struct spelling *spellings;
};

#define SPELT(...) ((const struct spelling[]){__VA_ARGS__, {0}})
#define ROW(depth, name, shape, source)  \
    {                                    \
        depth, name, shape, source, NULL \
    }
#define END \
    {       \
        0   \
    }

static const struct spelling sample_units[] = {
    {"float", "floating point"}, {"signed", "integer"}, {"unsigned", "integer"}, {"", "integer"}, {0}};

// clang-format off
static const struct layout_row niso_text[] = {
    ROW(0, "FormatName", WORD, "mime"),
    {0, "ByteOrder", WORD, "byte_order", SPELT({"big-endian", "big_endian"}, {"little-endian", "little_endian"})},
    {0, "CompressionScheme", WORD, "image.compression", SPELT({"none", "uncompressed"})},
    ROW(0, "ImageWidth", NUMBER, "image.width"),
    ROW(0, "ImageHeight", NUMBER, "image.height"),
    {0, "ColorSpace", WORD, "image.color_space",
     SPELT({"WhiteIsZero", "white is zero"}, {"BlackIsZero", "black is zero"}, {"PaletteColor", "palette color"})},
    ROW(0, "ICCProfileName", WORD, "icc.name"),
    ROW(0, "DateTimeCreated", WORD, "metadata.created"),
    ROW(0, "ImageProducer", WORD, "metadata.author"),
    ROW(0, "ScannerManufacturer", WORD, "capture.make"),
    ROW(0, "ScannerModelName", WORD, "capture.model"),
    ROW(0, "ScanningSoftware", WORD, "metadata.software"),
    {0, "Orientation", WORD, "image.orientation", SPELT({"1", "normal"})},
    {0, "SamplingFrequencyUnit", WORD, "image.resolution_unit",
     SPELT({"none", "no absolute unit"}, {"cm", "centimeter"})},
    ROW(0, "XSamplingFrequency", NUMBER, "image.x_resolution"),
    ROW(0, "YSamplingFrequency", NUMBER, "image.y_resolution"),
    ROW(0, "BitsPerSample", SAMPLES, "image.bits_per_sample"),
    {0, "BitsPerSampleUnit", WORD, "image.sample_format", sample_units},
    ROW(0, "SamplesPerPixel", NUMBER, "image.samples_per_pixel"),
    END,
};

static const struct layout_row niso_json[] = {
    ROW(0, "mix:BasicDigitalObjectInformation", GROUP, NULL),
    ROW(1, "mix:formatName", WORD, "mime"),
    {1, "mix:byteOrder", WORD, "byte_order", SPELT({"big-endian", "big endian"}, {"little-endian", "little endian"})},
    {1, "mix:compressionScheme", WORD, "image.compression",
     SPELT({"none", "Uncompressed"}, {"CCITT Group 3", "Group 3 Fax"}, {"CCITT Group 4", "Group 4 Fax"})},
    ROW(0, "mix:BasicImageInformation", GROUP, NULL),
    ROW(1, "mix:imageWidth", NUMBER, "image.width"),
    ROW(1, "mix:imageHeight", NUMBER, "image.height"),
    ROW(1, "mix:colorSpace", WORD, "image.color_space"),
    ROW(1, "mix:IccProfile", GROUP, NULL),
    ROW(2, "mix:iccProfileName", WORD, "icc.name"),
    ROW(0, "mix:ImageCaptureMetadata", GROUP, NULL),
    ROW(1, "mix:dateTimeCreated", WORD, "metadata.created"),
    ROW(1, "mix:imageProducer", WORD, "metadata.author"),
    ROW(1, "mix:scannerManufacturer", WORD, "capture.make"),
    ROW(1, "mix:ScannerModel", GROUP, NULL),
    ROW(2, "mix:scannerModelName", WORD, "capture.model"),
    ROW(1, "mix:scanningSoftwareName", WORD, "metadata.software"),
    {1, "mix:orientation", WORD, "image.orientation", SPELT({"1", "normal*"})},
    ROW(0, "mix:ImageAssessmentMetadata", GROUP, NULL),
    ROW(1, "mix:SpatialMetrics", GROUP, NULL),
    {2, "mix:samplingFrequencyUnit", WORD, "image.resolution_unit",
     SPELT({"none", "no absolute unit of measurement"}, {"inch", "in."})},
    ROW(2, "mix:xSamplingFrequency", FRACTION, "image.x_resolution"),
    ROW(2, "mix:ySamplingFrequency", FRACTION, "image.y_resolution"),
    ROW(1, "mix:ImageColorEncoding", GROUP, NULL),
    ROW(2, "mix:bitsPerSample", SAMPLES, "image.bits_per_sample"),
    {2, "mix:bitsPerSampleUnit", WORD, "image.sample_format", sample_units},
    ROW(2, "mix:samplesPerPixel", NUMBER, "image.samples_per_pixel"),
    END,
};

#define TEXT_TIME(depth, name, source)                        \
    ROW(depth, name, GROUP, source),                          \
    ROW((depth) + 1, "Value", NUMBER, source),                \
    ROW((depth) + 1, "EditRate", NUMBER, "audio.sample_rate"), \
    ROW((depth) + 1, "FactorNumerator", WORD, "=1"),          \
    ROW((depth) + 1, "FactorDenominator", WORD, "=1")

static const struct layout_row aes_text[] = {
    ROW(0, "AnalogDigitalFlag", WORD, "=FILE_DIGITAL"),
    ROW(0, "SchemaVersion", WORD, "=1.0.0"),
    ROW(0, "Format", WORD, "format"),
    ROW(0, "AudioDataEncoding", WORD, "encoding"),
    ROW(0, "ByteOrder", WORD, "order"),
    ROW(0, "FirstSampleOffset", NUMBER, "offset"),
    ROW(0, "Use", GROUP, NULL),
    ROW(1, "UseType", WORD, "=OTHER"),
    ROW(1, "OtherType", WORD, "=JHOVE_validation"),
    ROW(0, "PrimaryIdentifier", WORD, "identifier"),
    ROW(1, "IdentifierType", WORD, "=FILE_NAME"),
    ROW(0, "Face", GROUP, NULL),
    ROW(1, "TimeLine", GROUP, NULL),
    TEXT_TIME(2, "StartTime", "=0"),
    TEXT_TIME(2, "Duration", "audio.sample_count"),
    ROW(1, "Region", GROUP, NULL),
    ROW(2, "TimeRange", GROUP, NULL),
    TEXT_TIME(3, "StartTime", "=0"),
    TEXT_TIME(3, "Duration", "audio.sample_count"),
    ROW(2, "NumChannels", NUMBER, "audio.channels"),
    ROW(2, "Stream", CHANNELS, NULL),
    ROW(3, "ChannelNum", NUMBER, "#"),
    ROW(0, "FormatList", GROUP, NULL),
    ROW(1, "FormatRegion", GROUP, NULL),
    ROW(2, "BitDepth", NUMBER, "depth"),
    ROW(2, "SampleRate", NUMBER, "audio.sample_rate"),
    ROW(2, "BitrateReduction", GROUP, "quality"),
    ROW(3, "CodecName", WORD, "encoding"),
    ROW(3, "codecQuality", WORD, "quality"),
    ROW(3, "dataRate", WORD, "data_rate"),
    ROW(3, "dataRateMode", WORD, "=FIXED"),
    END,
};

#define XML_TIME(depth, name, source)                            \
    ROW(depth, name, NUMBER, source),                            \
    ROW((depth) + 1, "editRate", ATTRIBUTE, "audio.sample_rate"), \
    ROW((depth) + 1, "factorNumerator", ATTRIBUTE, "=1"),        \
    ROW((depth) + 1, "factorDenominator", ATTRIBUTE, "=1")

#define BITRATE_REDUCTION(depth)                                      \
    ROW(depth, "aes:bitrateReduction", GROUP, "quality"),             \
    ROW((depth) + 1, "aes:codecName", WORD, "encoding"),              \
    ROW((depth) + 1, "aes:codecNameVersion", WORD, "="),              \
    ROW((depth) + 1, "aes:codecCreatorApplication", WORD, "="),       \
    ROW((depth) + 1, "aes:codecCreatorApplicationVersion", WORD, "="), \
    ROW((depth) + 1, "aes:codecQuality", WORD, "quality"),            \
    ROW((depth) + 1, "aes:dataRate", WORD, "data_rate"),              \
    ROW((depth) + 1, "aes:dataRateMode", WORD, "=FIXED")

static const struct layout_row aes_xml[] = {
    ROW(0, "aes:audioObject", GROUP, NULL),
    ROW(1, "xmlns:aes", ATTRIBUTE, "=http://www.aes.org/audioObject"),
    ROW(1, "xmlns:xsi", ATTRIBUTE, XSI),
    ROW(1, "ID", ATTRIBUTE, "=J4"),
    ROW(1, "analogDigitalFlag", ATTRIBUTE, "=FILE_DIGITAL"),
    ROW(1, "disposition", ATTRIBUTE, "=Validated by assay"),
    ROW(1, "schemaVersion", ATTRIBUTE, "=1.0.0"),
    ROW(1, "aes:format", WORD, "format"),
    ROW(2, "specificationVersion", ATTRIBUTE, "specification"),
    ROW(1, "aes:audioDataEncoding", WORD, "encoding"),
    ROW(1, "aes:byteOrder", WORD, "order"),
    ROW(1, "aes:firstSampleOffset", NUMBER, "offset"),
    ROW(1, "aes:use", GROUP, NULL),
    ROW(2, "useType", ATTRIBUTE, "=OTHER"),
    ROW(2, "otherType", ATTRIBUTE, "=JHOVE_validation"),
    ROW(1, "aes:primaryIdentifier", WORD, "identifier"),
    ROW(2, "identifierType", ATTRIBUTE, "=FILE_NAME"),
    ROW(1, "aes:face", GROUP, NULL),
    ROW(2, "direction", ATTRIBUTE, "=NONE"),
    ROW(2, "ID", ATTRIBUTE, "=J3"),
    ROW(2, "audioObjectRef", ATTRIBUTE, "=J4"),
    ROW(2, "label", ATTRIBUTE, "=Face"),
    ROW(2, "aes:timeline", GROUP, NULL),
    XML_TIME(3, "aes:startTime", "=0"),
    XML_TIME(3, "aes:duration", "audio.sample_count"),
    ROW(2, "aes:region", GROUP, NULL),
    ROW(3, "ID", ATTRIBUTE, "=J2"),
    ROW(3, "formatRef", ATTRIBUTE, "=J1"),
    ROW(3, "faceRef", ATTRIBUTE, "=J3"),
    ROW(3, "label", ATTRIBUTE, "=BuiltByJHOVE"),
    ROW(3, "aes:timeRange", GROUP, NULL),
    XML_TIME(4, "aes:startTime", "=0"),
    XML_TIME(4, "aes:duration", "audio.sample_count"),
    ROW(3, "aes:numChannels", NUMBER, "audio.channels"),
    ROW(3, "aes:stream", CHANNELS, NULL),
    ROW(4, "ID", ATTRIBUTE, "#J9"),
    ROW(4, "label", ATTRIBUTE, "=JHOVE"),
    ROW(4, "faceRegionRef", ATTRIBUTE, "=J2"),
    ROW(4, "aes:channelAssignment", GROUP, NULL),
    ROW(5, "channelNum", ATTRIBUTE, "#"),
    ROW(1, "aes:formatList", GROUP, NULL),
    ROW(2, "aes:formatRegion", GROUP, NULL),
    ROW(3, "ID", ATTRIBUTE, "=J1"),
    ROW(3, "xsi:type", ATTRIBUTE, "=aes:formatRegionType"),
    ROW(3, "ownerRef", ATTRIBUTE, "=J2"),
    ROW(3, "label", ATTRIBUTE, "=JHOVE"),
    ROW(3, "aes:bitDepth", NUMBER, "depth"),
    ROW(3, "aes:sampleRate", NUMBER, "audio.sample_rate"),
    BITRATE_REDUCTION(3),
    END,
};

#define JSON_TIME(depth, name, source)                            \
    ROW(depth, name, GROUP, source),                              \
    ROW((depth) + 1, "aes:value", NUMBER, source),                \
    ROW((depth) + 1, "aes:editRate", NUMBER, "audio.sample_rate"), \
    ROW((depth) + 1, "aes:factorNumerator", WORD, "=1"),          \
    ROW((depth) + 1, "aes:factorDenominator", WORD, "=1")

static const struct layout_row aes_json[] = {
    ROW(0, "aes:analogDigitalFlag", WORD, "=FILE_DIGITAL"),
    ROW(0, "aes:schemaVersion", WORD, "=1.0.0"),
    ROW(0, "aes:format", WORD, "format"),
    ROW(0, "aes:audioDataEncoding", WORD, "encoding"),
    ROW(0, "aes:byteOrder", WORD, "order"),
    ROW(0, "aes:firstSampleOffset", NUMBER, "offset"),
    ROW(0, "aes:use", GROUP, NULL),
    ROW(1, "aes:useType", WORD, "=OTHER"),
    ROW(1, "aes:otherType", WORD, "=JHOVE_validation"),
    ROW(0, "aes:primaryIdentifier", WORD, "identifier"),
    ROW(0, "aes:primaryIdentifierType", WORD, "=FILE_NAME"),
    ROW(0, "aes:face", GROUP, NULL),
    ROW(1, "aes:timeline", GROUP, NULL),
    JSON_TIME(2, "aes:start", "=0"),
    JSON_TIME(2, "aes:duration", "audio.sample_count"),
    ROW(1, "aes:numChannels", NUMBER, "audio.channels"),
    ROW(1, "aes:streams", LIST, NULL),
    ROW(2, "", CHANNELS, NULL),
    ROW(3, "aes:channelNum", NUMBER, "#"),
    ROW(0, "aes:formatList", LIST, NULL),
    ROW(1, "", GROUP, NULL),
    ROW(2, "aes:bitDepth", NUMBER, "depth"),
    ROW(2, "aes:sampleRate", NUMBER, "audio.sample_rate"),
    BITRATE_REDUCTION(2),
    END,
};

static const struct layout_row text_md_text[] = {
    ROW(0, "Character_info", GROUP, NULL),
    ROW(1, "Charset", WORD, "text.charset"),
    ROW(1, "Byte_order", WORD, "order"),
    ROW(1, "Byte_size", WORD, "=8"),
    ROW(1, "Character_size", WORD, "size"),
    ROW(1, "Linebreak", WORD, "linebreak"),
    ROW(0, "Markup_basis", WORD, "markup"),
    END,
};

#define CHARACTER_INFO(depth)                          \
    ROW(depth, "textmd:charset", WORD, "text.charset"), \
    ROW(depth, "textmd:byte_order", WORD, "order"),    \
    ROW(depth, "textmd:byte_size", WORD, "=8"),        \
    ROW(depth, "textmd:character_size", WORD, "size"), \
    ROW(depth, "textmd:linebreak", WORD, "linebreak")

static const struct layout_row text_md_xml[] = {
    ROW(0, "textmd:textMD", GROUP, NULL),
    ROW(1, "xmlns:textmd", ATTRIBUTE, "=info:lc/xmlns/textMD-v3"),
    ROW(1, "textmd:character_info", GROUP, NULL),
    CHARACTER_INFO(2),
    ROW(1, "textmd:markup_basis", WORD, "markup"),
    END,
};

static const struct layout_row text_md_json[] = {
    CHARACTER_INFO(0),
    ROW(0, "textmd:markup_basis", WORD, "markup"),
    END,
};
// clang-format on

struct expansion {
    struct jhove_tree tree;
    struct file_description facts;
    unsigned channel;
};

static unsigned repeats_of(const struct expansion *expansion, const char *fact)
{
    return (unsigned)min_u64(value_unsigned(description_value(&expansion->facts, fact)), MOST_REPEATS);
}

/* NULL if the fact is absent, and no spelling stands for that. */
static const char *text_of(struct expansion *expansion, const struct layout_row *row)
{
    if (!row->source || *row->source == '=' || *row->source == '#') {
        return row->source ? row->source + 1 : "";
    }
    const char *text = description_text(&expansion->facts, row->source);
    const char *spelt = row->spellings ? spelling_of(row->spellings, text) : NULL;
    if (spelt) {
        return spelt;
    }
    return description_has(&expansion->facts, row->source) ? text : NULL;
}

static void add_samples(struct expansion *expansion, const char *bits)
{
    struct value_cursor each = value_items(description_value(&expansion->facts, "tiff.bits_per_sample"));
    unsigned count = description_has(&expansion->facts, "tiff.bits_per_sample")
                         ? 0
                         : (unsigned)max_u64(repeats_of(expansion, "image.samples_per_pixel"), 1);
    for (struct stored_value item; value_next_item(&each, &item);) {
        tree_value_printf(&expansion->tree, "%" PRId64, value_integer(item));
    }
    while (count--) {
        tree_value(&expansion->tree, span_of_string(bits));
    }
}

static void add_values(struct expansion *expansion, const struct layout_row *row, const char *text)
{
    if (row->shape == SAMPLES) {
        add_samples(expansion, text);
    } else if (row->shape == FRACTION) {
        double number = strtod(text, NULL);
        int scale = number == round(number) ? 1 : FRACTION_SCALE;
        tree_value_printf(&expansion->tree, "%.15g/%d", round(number * scale), scale);
    } else if (row->source && *row->source == '#') {
        tree_value_printf(&expansion->tree, "%s%u", text, expansion->channel);
    } else if (row->shape > CHANNELS) {
        tree_value(&expansion->tree, span_of_string(text));
    }
}

/* Adds the rows from `row` on that are as deep as it, with those under them. */
static void expand(struct expansion *expansion, const struct layout_row *row)
{
    static const enum node_type types[] = {
        [GROUP] = NODE_GROUP,       [LIST] = NODE_GROUP,         [CHANNELS] = NODE_GROUP,
        [WORD] = NODE_STRING,       [NUMBER] = NODE_DOUBLE,      [SAMPLES] = NODE_INTEGER,
        [FRACTION] = NODE_RATIONAL, [ATTRIBUTE] = NODE_ATTRIBUTE};
    for (unsigned depth = row->depth; row->name && row->depth >= depth; row++) {
        const char *text = row->depth == depth ? text_of(expansion, row) : NULL;
        if (!text) {
            continue;
        }
        unsigned count = row->shape == CHANNELS ? repeats_of(expansion, "audio.channels") : 1;
        for (unsigned index = 0; index < count; index++) {
            expansion->channel = row->shape == CHANNELS ? index : expansion->channel;
            tree_open(&expansion->tree, row->name, types[row->shape],
                      row->shape == LIST || row->shape == SAMPLES ? ARITY_LIST : ARITY_SCALAR);
            add_values(expansion, row, text);
            if (row[1].depth > depth) {
                expand(expansion, row + 1);
            }
            tree_close(&expansion->tree);
        }
    }
}

struct stored_value standard_facts(const struct jhove_tree *tree, const struct jhove_node *node)
{
    struct span rest = node_values(tree, node);
    struct span facts = SPAN("");
    next_value(&rest, &facts);
    return value_from_json(facts);
}

struct jhove_tree standard_expand(const struct jhove_tree *tree, const struct jhove_node *node,
                                  enum naming naming)
{
    static const struct layout_row *const aes[] = {aes_text, aes_xml, aes_json};
    static const struct layout_row *const text_md[] = {text_md_text, text_md_xml, text_md_json};
    static const struct layout_row *const niso[] = {niso_text, niso_json, niso_json};
    static const struct layout_row *const *const layouts[] = {
        [NODE_NISO] = niso, [NODE_AES] = aes, [NODE_TEXT_MD] = text_md};
    struct expansion expansion = {.facts = description_of(NULL, standard_facts(tree, node))};
    expand(&expansion, layouts[node->type][naming]);
    description_free(&expansion.facts);
    return expansion.tree;
}
