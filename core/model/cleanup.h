/* Operations on planes of 0 and 1. */
#ifndef PF_MODEL_CLEANUP_H
#define PF_MODEL_CLEANUP_H

#include "model/workspace.h"

/* The pixels by which a mask is dilated to cover its faint edge. */
enum { PF_FRINGE = 2 };

/* Copies the support to a clear mask, less the blobs that are too small. Returns how many pixels
 * they held. */
int pf_clean_up(pf_workspace *ws, uint8_t *mask, const uint8_t *support, double min_size);

/* Sets a run and its fringe, within the image, to the value. */
void pf_paint_run(const pf_layout *layout, uint8_t *plane, const pf_run *run, uint8_t value);

/* Takes the median twice, in place, by way of the scratch plane. Only the active tiles may hold
 * ones. */
void pf_smooth(const pf_workspace *ws, uint8_t *plane, const uint8_t *active);

#endif
