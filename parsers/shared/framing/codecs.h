/* The checks behind framing.h, one for each codec. */
#ifndef ASSAY_PARSERS_SHARED_FRAMING_CODECS_H
#define ASSAY_PARSERS_SHARED_FRAMING_CODECS_H

#include "parsers/shared/framing/framing.h"

/* No encoder writes so many zeros in a row into entropy-coded data, but a lost disk block leaves them. */
#define SUSPECT_ZERO_RUN 2048

#define FAULT_ZEROS "holds nothing but zeros"

/* Moves past the next run of at least `least` zeros, 16 or more, that another byte follows. */
bool framing_pass_zero_run(struct reader *data, uint64_t least);

/* video.c */
framing_check framing_nal_units, framing_start_codes, framing_av1, framing_vp8, framing_vp9;

/* intra.c */
framing_check framing_prores, framing_vc3, framing_jpeg, framing_png;

/* audio.c */
framing_check framing_elements, framing_ac3, framing_mpeg_audio, framing_flac, framing_dts, framing_truehd,
    framing_opus;

#endif
