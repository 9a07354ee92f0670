/* Finds camera shake by matching the background's sharpest points at every shift. */
#ifndef PF_MODEL_STABILIZE_H
#define PF_MODEL_STABILIZE_H

#include "model/model.h"
#include "model/workspace.h"

/* The whole-pixel shift of a frame's luma, which was read with none. */
pf_shift pf_find_shift(const pf_workspace *ws, const pf_model *model, const int16_t *luma);

#endif
