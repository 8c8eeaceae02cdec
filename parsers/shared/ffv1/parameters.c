#include "parsers/shared/ffv1/parameters.h"

#include "io/digest/crc.h"
#include "parsers/shared/ffv1/rules.h"

#include <inttypes.h>

#define EXPERIMENTAL_VERSION 2
#define STABLE_MICRO_VERSION 4
#define FIRST_MICRO_VERSION_WITH_INTRA 3
#define MOST_BITS 64
#define MOST_CHROMA_SHIFT 16
#define MOST_CONTEXTS 32768
#define NEAR_INPUTS 3
#define CRC_SIZE 4

/* The drafts of version 4 start and end their CRCs with this value. */
#define DRAFT_CRC_REFERENCE 0x7A8C4079

struct parameter_reading {
    struct context *context;
    uint64_t offset;
    struct ffv1_coder *coder;
    struct ffv1_states states;
    struct ffv1_parameters *parameters;
};

static uint32_t next_number(struct parameter_reading *reading)
{
    return ffv1_read_unsigned(reading->coder, &reading->states);
}

static bool next_flag(struct parameter_reading *reading)
{
    return ffv1_read_bit(reading->coder, &reading->states.of[0]);
}

static bool is_readable(const struct parameter_reading *reading)
{
    if (ffv1_coder_is_spent(reading->coder)) {
        finding(reading->context, &ffv1_rules[FFV1_RECORD_CUT], reading->offset,
                "the FFV1 parameters cannot be decoded from their %s bytes",
                GROUPED(reading->coder->bytes.size));
    }
    return !ffv1_coder_is_spent(reading->coder);
}

/* Reports a field that lies outside [least, most], unless the bytes ran out before it. */
static bool in_range(const struct parameter_reading *reading, enum ffv1_rule rule, const char *field,
                     int64_t value, int64_t least, int64_t most)
{
    if (!is_readable(reading)) {
        return false;
    }
    if (value < least || value > most) {
        finding(reading->context, &ffv1_rules[rule], reading->offset,
                "%s is %" PRId64 "; expected %" PRId64 " to %" PRId64, field, value, least, most);
    }
    return value >= least && value <= most;
}

static bool read_coder_type(struct parameter_reading *reading)
{
    struct ffv1_parameters *parameters = reading->parameters;
    parameters->coder_type = next_number(reading);
    if (!in_range(reading, FFV1_CODER_TYPE, "coder_type", parameters->coder_type, 0,
                  FFV1_RANGE_CUSTOM_TABLE)) {
        return false;
    }
    uint8_t one_states[FFV1_STATE_COUNT];
    memcpy(one_states, ffv1_default_one_states, sizeof one_states);
    for (size_t index = 1; parameters->coder_type == FFV1_RANGE_CUSTOM_TABLE && index < FFV1_STATE_COUNT;
         index++) {
        int64_t state = one_states[index] + (int64_t)ffv1_read_signed(reading->coder, &reading->states);
        if (!in_range(reading, FFV1_STATE_TRANSITION, "a custom state transition", state, 0, UINT8_MAX)) {
            return false;
        }
        one_states[index] = (uint8_t)state;
    }
    ffv1_transitions_from(&parameters->transitions, one_states);
    return true;
}

static bool read_depth(struct parameter_reading *reading)
{
    struct ffv1_parameters *parameters = reading->parameters;
    parameters->bits = parameters->version >= 1 ? next_number(reading) : 8;
    if (!in_range(reading, FFV1_BIT_DEPTH, "bits_per_raw_sample", parameters->bits, 0, MOST_BITS)) {
        return false;
    }
    if (parameters->bits == 0) {
        finding(reading->context, &ffv1_rules[FFV1_ZERO_BIT_DEPTH], reading->offset,
                "bits_per_raw_sample is 0, and is read as 8");
        parameters->bits = 8;
    }
    if (parameters->bits > 8 && parameters->coder_type == FFV1_GOLOMB_RICE) {
        finding(reading->context, &ffv1_rules[FFV1_DEEP_GOLOMB], reading->offset,
                "the Golomb-Rice coder is used for samples of %" PRIu32 " bits", parameters->bits);
    }
    return true;
}

static bool read_colors(struct parameter_reading *reading)
{
    struct ffv1_parameters *parameters = reading->parameters;
    uint32_t colorspace = next_number(reading);
    if (!in_range(reading, FFV1_COLORSPACE, "colorspace_type", colorspace, 0, 1) || !read_depth(reading)) {
        return false;
    }
    parameters->is_rgb = colorspace == 1;
    parameters->has_chroma = next_flag(reading);
    parameters->chroma_shift_x = next_number(reading);
    parameters->chroma_shift_y = next_number(reading);
    parameters->has_alpha = next_flag(reading);
    int64_t most_shift = parameters->is_rgb ? 0 : MOST_CHROMA_SHIFT;
    return in_range(reading, FFV1_COLORSPACE, "chroma_planes", parameters->has_chroma, parameters->is_rgb,
                    1) &&
           in_range(reading, FFV1_COLORSPACE, "log2_h_chroma_subsample", parameters->chroma_shift_x, 0,
                    most_shift) &&
           in_range(reading, FFV1_COLORSPACE, "log2_v_chroma_subsample", parameters->chroma_shift_y, 0,
                    most_shift);
}

static bool read_raster(struct parameter_reading *reading, struct ffv1_size size)
{
    struct ffv1_parameters *parameters = reading->parameters;
    parameters->columns = next_number(reading) + 1;
    parameters->rows = next_number(reading) + 1;
    parameters->set_count = next_number(reading);
    int64_t width = (int64_t)min_u64(size.width ? size.width : UINT32_MAX, UINT32_MAX);
    int64_t height = (int64_t)min_u64(size.height ? size.height : UINT32_MAX, UINT32_MAX);
    if (!in_range(reading, FFV1_SLICE_COLUMNS, "num_h_slices", parameters->columns, 1, width) ||
        !in_range(reading, FFV1_SLICE_ROWS, "num_v_slices", parameters->rows, 1, height) ||
        !in_range(reading, FFV1_TABLE_COUNT, "quant_table_set_count", parameters->set_count, 1,
                  FFV1_TABLE_SET_LIMIT)) {
        return false;
    }
    if (ffv1_raster_size(parameters) > FFV1_SLICE_LIMIT) {
        limit_exceeded(reading->context, reading->offset, "an FFV1 frame has more than %s slices",
                       GROUPED(FFV1_SLICE_LIMIT));
        return false;
    }
    return true;
}

/* Returns the number of its steps, or 0. */
static int32_t read_table(struct parameter_reading *reading, int32_t table[FFV1_TABLE_SIZE], int32_t scale)
{
    const uint32_t half = FFV1_TABLE_SIZE / 2;
    struct ffv1_states states = ffv1_fresh_states();
    int32_t steps = 0;
    for (uint32_t index = 0; index < half; steps++) {
        uint32_t length = ffv1_read_unsigned(reading->coder, &states) + 1;
        if (!in_range(reading, FFV1_TABLE_LENGTH, "the length of a quantization step", length, 1,
                      half - index)) {
            return 0;
        }
        while (length--) {
            table[index++] = scale * steps;
        }
    }
    for (uint32_t index = 1; index < half; index++) {
        table[FFV1_TABLE_SIZE - index] = -table[index];
    }
    table[half] = -table[half - 1];
    return steps;
}

static bool read_table_set(struct parameter_reading *reading, struct ffv1_table_set *set)
{
    int32_t scale = 1;
    set->uses_far_samples = false;
    for (size_t input = 0; input < FFV1_CONTEXT_INPUTS; input++) {
        int32_t steps = read_table(reading, set->tables[input], scale);
        scale *= 2 * steps - 1;
        if (!steps ||
            !in_range(reading, FFV1_CONTEXT_COUNT, "context_count", (scale + 1) / 2, 1, MOST_CONTEXTS)) {
            return false;
        }
        set->uses_far_samples |= input >= NEAR_INPUTS && steps > 1;
    }
    set->context_count = (uint32_t)(scale + 1) / 2;
    return true;
}

static bool read_initial_states(struct parameter_reading *reading)
{
    struct ffv1_states coding[FFV1_CONTEXT_SIZE];
    memset(coding, FFV1_INITIAL_STATE, sizeof coding);
    for (size_t index = 0; index < reading->parameters->set_count; index++) {
        struct ffv1_table_set *set = &reading->parameters->sets[index];
        if (!next_flag(reading)) {
            continue;
        }
        set->initial_states =
            arena_allocate(reading->context, set->context_count, sizeof *set->initial_states);
        if (!set->initial_states) {
            return false;
        }
        struct ffv1_states states = ffv1_fresh_states();
        for (size_t number = 0; number < set->context_count && !ffv1_coder_is_spent(reading->coder);
             number++) {
            for (size_t state = 0; state < FFV1_CONTEXT_SIZE; state++) {
                states.of[state] += (uint8_t)ffv1_read_signed(reading->coder, &coding[state]);
            }
            set->initial_states[number] = states;
        }
    }
    return true;
}

static bool read_protection(struct parameter_reading *reading)
{
    struct ffv1_parameters *parameters = reading->parameters;
    uint32_t detection = next_number(reading);
    uint32_t intra = parameters->micro_version >= FIRST_MICRO_VERSION_WITH_INTRA ? next_number(reading) : 0;
    parameters->has_crcs = detection == 1;
    parameters->is_intra = intra == 1;
    if (!in_range(reading, FFV1_ERROR_DETECTION, "ec", detection, 0, 1)) {
        return false;
    }
    in_range(reading, FFV1_INTRA, "intra", intra, 0, 1); /* The frames can be read without it. */
    return true;
}

static bool read_stable_record(struct parameter_reading *reading, struct ffv1_size size)
{
    struct ffv1_parameters *parameters = reading->parameters;
    parameters->micro_version = next_number(reading);
    if (parameters->micro_version < STABLE_MICRO_VERSION) {
        finding(reading->context, &ffv1_rules[FFV1_EXPERIMENTAL_MICRO_VERSION], reading->offset,
                "the version is 3.%" PRIu32 "; the first stable one is 3.4", parameters->micro_version);
    }
    bool is_sound = read_coder_type(reading) && read_colors(reading) && read_raster(reading, size);
    for (size_t index = 0; is_sound && index < parameters->set_count; index++) {
        is_sound = read_table_set(reading, &parameters->sets[index]);
    }
    return is_sound && read_initial_states(reading) && read_protection(reading);
}

/* Whether another first byte would make the CRC right. */
static bool has_damaged_start(struct span record)
{
    for (unsigned value = 0; value <= UINT8_MAX; value++) {
        uint8_t first = (uint8_t)value;
        if (first != record.data[0] &&
            crc32_msb_update(crc32_msb_update(0, span_of(&first, 1)), span_from(record, 1)) == 0) {
            return true;
        }
    }
    return false;
}

static bool has_sound_crc(struct span record, uint32_t version)
{
    if (version == EXPERIMENTAL_VERSION) {
        return !has_damaged_start(record); /* It had no CRC, but damage must not pass for that version. */
    }
    return crc32_msb_update(0, record) == 0 ||
           (version > FFV1_STABLE_VERSION &&
            crc32_msb_update(DRAFT_CRC_REFERENCE, record) == DRAFT_CRC_REFERENCE);
}

static bool read_record(struct context *context, uint64_t offset, struct span record, struct ffv1_size size,
                        struct ffv1_parameters *parameters)
{
    if (record.size <= CRC_SIZE) {
        finding(context, &ffv1_rules[FFV1_RECORD_CUT], offset,
                "the configuration record has %zu bytes, too few for parameters and a CRC", record.size);
        return false;
    }
    struct ffv1_transitions defaults;
    ffv1_transitions_from(&defaults, ffv1_default_one_states);
    struct ffv1_coder coder = ffv1_coder_of(span_first(record, record.size - CRC_SIZE), &defaults);
    struct parameter_reading reading = {context, offset, &coder, ffv1_fresh_states(), parameters};
    uint32_t version = next_number(&reading);
    if (!has_sound_crc(record, version)) {
        finding(context, &ffv1_rules[FFV1_RECORD_CRC], offset,
                "the configuration record of %s bytes fails its CRC", GROUPED(record.size));
        return false;
    }
    parameters->version = version;
    if (version != FFV1_STABLE_VERSION) {
        enum ffv1_rule rule = FFV1_LATER_VERSION;
        if (version < EXPERIMENTAL_VERSION) {
            rule = FFV1_RECORD_UNEXPECTED;
        } else if (version == EXPERIMENTAL_VERSION) {
            rule = FFV1_EXPERIMENTAL_VERSION;
        }
        finding(context, &ffv1_rules[rule], offset,
                "the configuration record is of version %" PRIu32 ", not 3; the frames are not checked",
                version);
        return false;
    }
    return read_stable_record(&reading, size);
}

bool ffv1_read_record(struct context *context, struct reader record, struct ffv1_size size,
                      struct ffv1_parameters *parameters)
{
    uint64_t offset = record.offset;
    uint64_t length = reader_remaining(&record);
    if (length > FFV1_RECORD_LIMIT) {
        limit_exceeded(context, offset, "an FFV1 configuration record is larger than %s bytes",
                       GROUPED(FFV1_RECORD_LIMIT));
        return false;
    }
    uint8_t *bytes = arena_allocate(context, length, 1);
    bool is_usable = bytes && reader_copy(&record, bytes, length) &&
                     read_record(context, offset, span_of(bytes, length), size, parameters);
    arena_free(context, bytes);
    return is_usable;
}

bool ffv1_read_frame_parameters(struct context *context, uint64_t offset, struct ffv1_coder *coder,
                                struct ffv1_parameters *parameters)
{
    struct parameter_reading reading = {context, offset, coder, ffv1_fresh_states(), parameters};
    parameters->version = next_number(&reading);
    parameters->columns = 1;
    parameters->rows = 1;
    parameters->set_count = 1;
    return in_range(&reading, FFV1_RECORD_MISSING, "with no configuration record, the version",
                    parameters->version, 0, 1) &&
           read_coder_type(&reading) && read_colors(&reading) &&
           read_table_set(&reading, &parameters->sets[0]);
}

bool ffv1_same_frame_parameters(const struct ffv1_parameters *left, const struct ffv1_parameters *right)
{
    return left->version == right->version && left->coder_type == right->coder_type &&
           left->bits == right->bits && left->chroma_shift_x == right->chroma_shift_x &&
           left->chroma_shift_y == right->chroma_shift_y && left->is_rgb == right->is_rgb &&
           left->has_chroma == right->has_chroma && left->has_alpha == right->has_alpha &&
           memcmp(&left->transitions, &right->transitions, sizeof left->transitions) == 0 &&
           memcmp(left->sets[0].tables, right->sets[0].tables, sizeof left->sets[0].tables) == 0;
}

void ffv1_parameters_free(struct context *context, struct ffv1_parameters *parameters)
{
    for (size_t index = 0; index < FFV1_TABLE_SET_LIMIT; index++) {
        arena_free(context, parameters->sets[index].initial_states);
        parameters->sets[index].initial_states = NULL;
    }
}
