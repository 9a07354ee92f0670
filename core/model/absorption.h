/* Decides what the update may learn from: what the mask hides, and which of that is absorbed. */
#ifndef PF_MODEL_ABSORPTION_H
#define PF_MODEL_ABSORPTION_H

#include "model/outlines.h"

/* Finds the mask's blobs, and measures their outlines, contrast and life, `ticks` after the last.
 */
void pf_measure_blobs(pf_outline *outline, pf_workspace *ws, const pf_model *model,
                      const pf_comparison *comparison, const pf_solution *solution, int ticks);

/* From those, sets the model's `near_mask` and `life`, and the plane `absorption`, which is 0 on
 * objects. All three must be clear. */
void pf_judge_blobs(const pf_outline *outline, const pf_workspace *ws, pf_model *model,
                    uint8_t *absorption);

/* Adds the blobs just judged to the model's account of its objects. */
void pf_count_objects(pf_model *model, const pf_outline *outline, const pf_blobs *blobs);

#endif
