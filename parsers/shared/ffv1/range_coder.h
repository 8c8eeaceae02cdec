/* FFV1's range decoder (RFC 9043, 3.8.1), in the plain form that reads parameters and slice headers. */
#ifndef ASSAY_PARSERS_SHARED_FFV1_RANGE_CODER_H
#define ASSAY_PARSERS_SHARED_FFV1_RANGE_CODER_H

#include "io/base/span.h"

#define FFV1_STATE_COUNT 256
#define FFV1_INITIAL_STATE 128
#define FFV1_LEAST_RANGE 0x100
#define FFV1_LARGEST_EXPONENT 30

/* The states that code one number (3.8.1.2), by where each group starts. */
enum {
    FFV1_ZERO_STATE = 0,
    FFV1_EXPONENT_STATES = 1,
    FFV1_SIGN_STATES = 11,
    FFV1_MANTISSA_STATES = 22,
    FFV1_CONTEXT_SIZE = 32,
};

/* Higher bits share the last state of their group. */
#define FFV1_LAST_BIT_STATE 9U
#define FFV1_LAST_SIGN_STATE 10U

struct ffv1_states {
    uint8_t of[FFV1_CONTEXT_SIZE];
};

struct ffv1_transitions {
    uint8_t after[2][FFV1_STATE_COUNT]; /* by the bit that was read, and the state that it was read with */
};

struct ffv1_coder {
    struct span bytes;
    size_t position; /* may pass the end, where zeros are read */
    uint32_t low;
    uint32_t range;
    bool failed; /* sticky: the bytes are no range code */
    const struct ffv1_transitions *transitions;
};

extern const uint8_t ffv1_default_one_states[FFV1_STATE_COUNT];

void ffv1_transitions_from(struct ffv1_transitions *transitions, const uint8_t one_states[FFV1_STATE_COUNT]);

struct ffv1_states ffv1_fresh_states(void);

/* `bytes` and `transitions` must outlive the coder. */
struct ffv1_coder ffv1_coder_of(struct span bytes, const struct ffv1_transitions *transitions);

/* Whether it has failed, or has read further past the end than its two bytes of look-ahead explain. */
bool ffv1_coder_is_spent(const struct ffv1_coder *coder);

bool ffv1_read_bit(struct ffv1_coder *coder, uint8_t *state);
uint32_t ffv1_read_unsigned(struct ffv1_coder *coder, struct ffv1_states *states);
int32_t ffv1_read_signed(struct ffv1_coder *coder, struct ffv1_states *states);

/* Reads the symbol that ends a range code in sentinel mode (3.8.1.1.1). */
void ffv1_read_sentinel(struct ffv1_coder *coder);

/* How many bytes a range code that ends here takes up. */
static inline size_t ffv1_coder_length(const struct ffv1_coder *coder)
{
    return coder->position - 1;
}

#endif
