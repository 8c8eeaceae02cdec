/* Time, for rates and deadlines. */
#ifndef ASSAY_SCANNER_CLOCK_H
#define ASSAY_SCANNER_CLOCK_H

/* Seconds on a clock that never jumps. */
double clock_seconds(void);

#endif
