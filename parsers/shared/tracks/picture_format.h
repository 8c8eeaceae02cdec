/* The depth and colours of video whose frames we do not read, where its code or its header states them. */
#ifndef ASSAY_PARSERS_SHARED_TRACKS_PICTURE_FORMAT_H
#define ASSAY_PARSERS_SHARED_TRACKS_PICTURE_FORMAT_H

#include "parsers/shared/tracks/track.h"

/* For uncompressed video. Does nothing for another code. */
void picture_format_of_fourcc(struct track_video *video, struct span code);

/* From an AVCDecoderConfigurationRecord (ISO/IEC 14496-15). Does nothing if it is not understood. */
void picture_format_of_avc(struct track_video *video, struct reader record);

#endif
