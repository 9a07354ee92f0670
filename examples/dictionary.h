/* Learning a dictionary of 8x8 patches whose atoms sit on a forest. With no parents at all, the
 * norm of the forest is plain l1. */
#ifndef EXAMPLES_DICTIONARY_H
#define EXAMPLES_DICTIONARY_H

#include "common.h"

enum { SIDE = 8, PATCH = SIDE * SIDE, MAX_ATOMS = 800 };

typedef struct patches {
    int count;
    double *values; /* one patch after another */
} patches;

typedef struct dictionary {
    int atoms;
    size_t parent[MAX_ATOMS];
    double x[PATCH * MAX_ATOMS]; /* PATCH rows of `atoms` values */
} dictionary;

/* The first `roots` atoms have no parent, and the rest hang from them `children` at a time. */
void plant(dictionary *d, int atoms, int roots, int children);

/* Improves the codes w, which have `atoms` values for each patch. */
void encode(const dictionary *d, const patches *y, double lambda, int iterations, double *w);

/* Prunes whole subtrees along the way until no more than `atoms` are left. */
void learn(dictionary *d, const patches *y, double lambda, int atoms);

#endif
