/* Groups that are just the 3x3 squares of an image, however they were added, are solved on the grid
 * graph. With no lists of arcs to read, that is twice as fast. */
#ifndef PF_FLOW_SQUARES_H
#define PF_FLOW_SQUARES_H

#include "flow/structure.h"

typedef struct pf_squares pf_squares;

/* NULL for any other structure, or if the arena has failed. */
pf_squares *pf_squares_create(const pf_groups *groups, pf_arena *arena);

/* No group is given a capacity above `ample`. */
void pf_squares_prox(pf_squares *squares, const pf_groups *groups, const double *u, double lambda,
                     double ample, double *w);

#endif
