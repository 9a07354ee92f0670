/* The iteration of FISTA, on a problem that has been checked. */
#ifndef PF_SOLVER_FISTA_LOOP_H
#define PF_SOLVER_FISTA_LOOP_H

#include "solver/problem.h"

typedef struct pf_fista_loop pf_fista_loop;

/* Keeps `problem`, whose loss may change between runs to another of the same kind. NULL if memory
 * runs out. */
pf_fista_loop *pf_fista_loop_create(const pf_problem *problem, const pf_fista_settings *settings,
                                    pf_arena *arena);

/* Solves from w, which it writes only at the end. */
pf_status pf_fista_loop_run(pf_fista_loop *loop, double *w, pf_fista_state *state);

/* Whether the progress callback ended the last run. */
bool pf_fista_loop_was_stopped(const pf_fista_loop *loop);

#endif
