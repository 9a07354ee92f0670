/* Operations on planes of 0 and 1. Each uses the scratch plane, and fills the margins of its
 * result. */
#ifndef PF_MODEL_CLEANUP_H
#define PF_MODEL_CLEANUP_H

#include "model/workspace.h"

/* Turns the support of e into a mask without specks, cracks or holes. `strength` says from 0 to
 * 255 how sure each pixel is; NULL is 255 everywhere. */
void pf_clean_up(pf_workspace *ws, uint8_t *mask, const uint8_t *support, const uint8_t *strength);

/* By two pixels. `in` has its margins filled. */
void pf_dilate(const pf_workspace *ws, uint8_t *out, const uint8_t *in);

/* Takes the median twice, in place. */
void pf_smooth(const pf_workspace *ws, uint8_t *plane);

#endif
