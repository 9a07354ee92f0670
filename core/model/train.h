/* The first background. */
#ifndef PF_MODEL_TRAIN_H
#define PF_MODEL_TRAIN_H

#include "model/scene.h"
#include "model/training_frames.h"

/* Learns from packed frames. The scene ends up ready for the first of them if
 * `from_start`, and otherwise for what follows the last.
 * Uses the samples up, unless it fails. */
pf_status pf_train(pf_scene *scene, pf_training_frames *samples, int channels, bool from_start);

#endif
