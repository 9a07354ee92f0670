/* --roi: a box in displayed pixels, or an image that is bright where to look. */
#ifndef PF_APP_REGION_H
#define PF_APP_REGION_H

#include <proxflow/separator.h>

#include "io/input/source.h"

/* These say why they fail. */

/* Finds a malformed box, which is wrong usage. Accepts NULL. */
int pf_check_region(const char *text);
/* Returns a new frame of 0 and 255, at the working size. NULL text is everywhere. */
AVFrame *pf_region_create(const char *text, pf_size displayed, pf_size working);
bool pf_region_is_all(const AVFrame *region, uint8_t value);
int pf_apply_region(pf_separator *separator, const char *text, pf_size displayed, pf_size working);

#endif
