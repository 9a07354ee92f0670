/* Deinterlaces frames and turns them the way their display matrix says. Others pass untouched. */
#ifndef PF_IO_UPRIGHT_H
#define PF_IO_UPRIGHT_H

#include "io/source.h"

typedef struct pf_upright pf_upright;

pf_upright *pf_upright_create(void);
void pf_upright_destroy(pf_upright *upright);

/* Reads from the source's kind, with the same results. */
int pf_upright_read(pf_upright *upright, pf_source *source, AVFrame *frame);

/* Drops the frames held back. */
void pf_upright_reset(pf_upright *upright);

#endif
