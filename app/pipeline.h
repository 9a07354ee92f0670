/* Takes a job's frames through three stages: read, separate, write. With more than one thread the
 * stages overlap. A live source is always read apart, and loses its oldest frames if it must. */
#ifndef PF_APP_PIPELINE_H
#define PF_APP_PIPELINE_H

#include "app/item.h"

/* Says why it fails. */
typedef struct pf_stage {
    int (*run)(void *user, pf_item *item);
    void *user;
} pf_stage;

/* Reads ahead first, and again wherever the job asks to resume. Separates on the calling thread,
 * and writes no frame of the warm-up. While a camera is silent, `write` gets idle items. A stage
 * that fails sets the job's `stop`. */
int pf_pipeline_run(pf_job *job, pf_stage separate, pf_stage write);

#endif
