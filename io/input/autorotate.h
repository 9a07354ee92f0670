/* Deinterlaces frames and turns them the way their display matrix says. Others pass untouched. */
#ifndef PF_IO_INPUT_AUTOROTATE_H
#define PF_IO_INPUT_AUTOROTATE_H

#include "io/input/source.h"

typedef struct pf_autorotate pf_autorotate;

pf_autorotate *pf_autorotate_create(void);
void pf_autorotate_destroy(pf_autorotate *autorotate);

/* Reads from the source's kind, with the same results. */
int pf_autorotate_read(pf_autorotate *autorotate, pf_source *source, AVFrame *frame);

/* Drops the frames held back. */
void pf_autorotate_reset(pf_autorotate *autorotate);

#endif
