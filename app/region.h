/* --roi: a box in displayed pixels, or an image that is bright where to look. */
#ifndef PF_APP_REGION_H
#define PF_APP_REGION_H

#include <proxflow/separator.h>

#include "io/input/source.h"

/* These say why they fail. */

/* Finds a malformed box, which is wrong usage. Accepts NULL. */
int pf_check_region(const char *text);
int pf_apply_region(pf_separator *separator, const char *text, pf_size displayed, pf_size working);

#endif
