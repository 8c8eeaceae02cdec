#include "parsers/shared/ffv1/range_coder.h"

#define INITIAL_RANGE 0xFF00
#define SENTINEL_STATE 129
#define LOOK_AHEAD 2

/* RFC 9043, 3.8.1.5 */
const uint8_t ffv1_default_one_states[FFV1_STATE_COUNT] = {
    0,   0,   0,   0,   0,   0,   0,   0,   20,  21,  22,  23,  24,  25,  26,  27,  28,  29,  30,  31,
    32,  33,  34,  35,  36,  37,  37,  38,  39,  40,  41,  42,  43,  44,  45,  46,  47,  48,  49,  50,
    51,  52,  53,  54,  55,  56,  56,  57,  58,  59,  60,  61,  62,  63,  64,  65,  66,  67,  68,  69,
    70,  71,  72,  73,  74,  75,  75,  76,  77,  78,  79,  80,  81,  82,  83,  84,  85,  86,  87,  88,
    89,  90,  91,  92,  93,  94,  94,  95,  96,  97,  98,  99,  100, 101, 102, 103, 104, 105, 106, 107,
    108, 109, 110, 111, 112, 113, 114, 114, 115, 116, 117, 118, 119, 120, 121, 122, 123, 124, 125, 126,
    127, 128, 129, 130, 131, 132, 133, 133, 134, 135, 136, 137, 138, 139, 140, 141, 142, 143, 144, 145,
    146, 147, 148, 149, 150, 151, 152, 152, 153, 154, 155, 156, 157, 158, 159, 160, 161, 162, 163, 164,
    165, 166, 167, 168, 169, 170, 171, 171, 172, 173, 174, 175, 176, 177, 178, 179, 180, 181, 182, 183,
    184, 185, 186, 187, 188, 189, 190, 190, 191, 192, 194, 194, 195, 196, 197, 198, 199, 200, 201, 202,
    202, 204, 205, 206, 207, 208, 209, 209, 210, 211, 212, 213, 215, 215, 216, 217, 218, 219, 220, 220,
    222, 223, 224, 225, 226, 227, 227, 229, 229, 230, 231, 232, 234, 234, 235, 236, 237, 238, 239, 240,
    241, 242, 243, 244, 245, 246, 247, 248, 248, 0,   0,   0,   0,   0,   0,   0,
};

void ffv1_transitions_from(struct ffv1_transitions *transitions, const uint8_t one_states[FFV1_STATE_COUNT])
{
    memcpy(transitions->after[1], one_states, FFV1_STATE_COUNT);
    transitions->after[0][0] = 0;
    for (size_t state = 1; state < FFV1_STATE_COUNT; state++) {
        transitions->after[0][state] = (uint8_t)(FFV1_STATE_COUNT - one_states[FFV1_STATE_COUNT - state]);
    }
}

struct ffv1_states ffv1_fresh_states(void)
{
    struct ffv1_states states;
    memset(states.of, FFV1_INITIAL_STATE, sizeof states.of);
    return states;
}

static void take_byte(struct ffv1_coder *coder)
{
    coder->low =
        coder->low << 8 | (coder->position < coder->bytes.size ? coder->bytes.data[coder->position] : 0);
    coder->position++;
}

struct ffv1_coder ffv1_coder_of(struct span bytes, const struct ffv1_transitions *transitions)
{
    struct ffv1_coder coder = {.bytes = bytes, .range = INITIAL_RANGE, .transitions = transitions};
    take_byte(&coder);
    take_byte(&coder);
    if (coder.low >= coder.range) {
        coder.low = 0; /* All that follows relies on low < range. */
        coder.failed = true;
    }
    return coder;
}

bool ffv1_coder_is_spent(const struct ffv1_coder *coder)
{
    return coder->failed || coder->position > coder->bytes.size + LOOK_AHEAD;
}

bool ffv1_read_bit(struct ffv1_coder *coder, uint8_t *state)
{
    uint32_t ones = coder->range * *state >> 8;
    uint32_t zeros = coder->range - ones;
    bool bit = coder->low >= zeros;
    coder->low -= bit ? zeros : 0;
    coder->range = bit ? ones : zeros;
    *state = coder->transitions->after[bit][*state];
    if (coder->range < FFV1_LEAST_RANGE) {
        coder->range <<= 8;
        take_byte(coder);
    }
    return bit;
}

static uint32_t read_magnitude(struct ffv1_coder *coder, struct ffv1_states *states, unsigned *exponent)
{
    if (ffv1_read_bit(coder, &states->of[FFV1_ZERO_STATE])) {
        return 0;
    }
    while (
        ffv1_read_bit(coder, &states->of[FFV1_EXPONENT_STATES + min_u64(*exponent, FFV1_LAST_BIT_STATE)])) {
        if (++*exponent > FFV1_LARGEST_EXPONENT) {
            coder->failed = true;
            return 0;
        }
    }
    uint32_t magnitude = 1;
    for (unsigned bit = *exponent; bit-- > 0;) {
        magnitude =
            magnitude * 2 +
            ffv1_read_bit(coder, &states->of[FFV1_MANTISSA_STATES + min_u64(bit, FFV1_LAST_BIT_STATE)]);
    }
    return magnitude;
}

uint32_t ffv1_read_unsigned(struct ffv1_coder *coder, struct ffv1_states *states)
{
    unsigned exponent = 0;
    return read_magnitude(coder, states, &exponent);
}

int32_t ffv1_read_signed(struct ffv1_coder *coder, struct ffv1_states *states)
{
    unsigned exponent = 0;
    int32_t magnitude = (int32_t)read_magnitude(coder, states, &exponent);
    uint8_t *sign = &states->of[FFV1_SIGN_STATES + min_u64(exponent, FFV1_LAST_SIGN_STATE)];
    return magnitude && ffv1_read_bit(coder, sign) ? -magnitude : magnitude;
}

void ffv1_read_sentinel(struct ffv1_coder *coder)
{
    uint8_t state = SENTINEL_STATE;
    ffv1_read_bit(coder, &state);
}
