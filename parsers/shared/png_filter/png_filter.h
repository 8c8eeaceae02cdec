/* The row filters of PNG (9.2), which PDF has as predictors. */
#ifndef ASSAY_PARSERS_SHARED_PNG_FILTER_PNG_FILTER_H
#define ASSAY_PARSERS_SHARED_PNG_FILTER_PNG_FILTER_H

#include <stdlib.h>

enum png_filter {
    PNG_FILTER_NONE,
    PNG_FILTER_SUB,
    PNG_FILTER_UP,
    PNG_FILTER_AVERAGE,
    PNG_FILTER_PAETH,
};

/* 9.4. */
static inline int png_paeth(int left, int above, int corner)
{
    int to_left = abs(above - corner);
    int to_above = abs(left - corner);
    int to_corner = abs(left + above - 2 * corner);
    if (to_left <= to_above && to_left <= to_corner) {
        return left;
    }
    return to_above <= to_corner ? above : corner;
}

/* What a filter other than None has subtracted from a byte that has these neighbours. */
static inline int png_prediction(unsigned filter, int left, int above, int corner)
{
    switch (filter) {
    case PNG_FILTER_SUB:
        return left;
    case PNG_FILTER_UP:
        return above;
    case PNG_FILTER_AVERAGE:
        return (left + above) / 2;
    default:
        return png_paeth(left, above, corner);
    }
}

#endif
