/* Moves the model to the position of a frame, once the camera points too far from its own. */
#ifndef PF_CAMERA_ANCHOR_H
#define PF_CAMERA_ANCHOR_H

#include "model/model.h"
#include "model/workspace.h"

/* Whether the camera is on the move, yet near the background's position, which then stays. */
bool pf_is_swaying(const pf_model *model, const pf_homography *next_view, const pf_tuning *tuning);

bool pf_needs_new_anchor(const pf_model *model, const pf_tuning *tuning);

/* Makes the model's view the identity. What has come into view is taken from the frame, which is in
 * its own position. `spare` is overwritten. */
void pf_move_anchor(pf_model *model, const pf_workspace *ws, const pf_image *frame,
                    const pf_image *spare);

#endif
