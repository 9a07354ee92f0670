/* --roi: a box in displayed pixels, or an image that is bright where to look. Several add up. */
#ifndef PF_APP_REGION_H
#define PF_APP_REGION_H

#include <proxflow/separator.h>

#include "app/cli/options.h"

/* These say why they fail. */

/* Finds a malformed box, which is wrong usage. */
int pf_check_region(const pf_paths *parts);
/* Returns a new frame of 0 and 255, at the working size. No parts is everywhere. */
AVFrame *pf_region_create(const pf_paths *parts, pf_size displayed, pf_size working);
bool pf_region_is_all(const AVFrame *region, uint8_t value);
int pf_apply_region(pf_separator *separator, const pf_paths *parts, pf_size displayed,
                    pf_size working);

#endif
