/* Learns a dictionary of patches, and prunes the tree of its atoms. */
#include "dictionary.h"

#include <cblas.h>

enum { ROUNDS = 12, ITERATIONS = 10, PRUNING_PATCHES = 100, PRUNING_ITERATIONS = 40 };

static void shrink_to_unit(dictionary *d, int k)
{
    cblas_dscal(PATCH, 1 / fmax(cblas_dnrm2(PATCH, d->x + k, d->atoms), 1), d->x + k, d->atoms);
}

void plant(dictionary *d, int atoms, int roots, int children)
{
    d->atoms = atoms;
    for (int k = 0; k < atoms; k++) {
        d->parent[k] = k < roots ? PF_NO_PARENT : (size_t)((k - roots) / children);
        for (int i = 0; i < PATCH; i++)
            d->x[i * atoms + k] = gaussian();
        shrink_to_unit(d, k);
    }
}

static pf_fista_settings at_most(int iterations)
{
    pf_fista_settings settings;
    pf_fista_defaults(&settings);
    settings.max_iterations = iterations;
    settings.tolerance = 1e-3;
    return settings;
}

void encode(const dictionary *d, const patches *y, double lambda, int iterations, double *w)
{
    const pf_fista_settings settings = at_most(iterations);
    pf_groups *tree;
    check(pf_groups_create(&tree, (size_t)d->atoms));
    check(pf_groups_add_tree(tree, 1, 0, d->parent, (size_t)d->atoms));
    for (long i = 0; i < y->count; i++)
        check(pf_fista_least_squares(tree, lambda, d->x, PATCH, y->values + i * PATCH, &settings,
                                     w + i * d->atoms, NULL));
    pf_groups_destroy(tree);
}

/* A row for each patch: its value less what the codes make of it. */
static double *residuals(const dictionary *d, const patches *y, const double *w)
{
    double *r = zeros((size_t)y->count * PATCH);
    cblas_dcopy(y->count * PATCH, y->values, 1, r, 1);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, y->count, PATCH, d->atoms, -1, w, d->atoms,
                d->x, d->atoms, 1, r, PATCH);
    return r;
}

/* Makes each atom in turn the best one for the codes. */
static void update_atoms(dictionary *d, const patches *y, const double *w)
{
    const int n = y->count, p = d->atoms;
    double *r = residuals(d, y, w);
    for (int k = 0; k < p; k++) {
        const double energy = cblas_ddot(n, w + k, p, w + k, p);
        if (energy < 1e-12)
            continue;
        cblas_dger(CblasRowMajor, n, PATCH, 1, w + k, p, d->x + k, p, r, PATCH);
        cblas_dgemv(CblasRowMajor, CblasTrans, n, PATCH, 1 / energy, r, PATCH, w + k, p, 0,
                    d->x + k, p);
        shrink_to_unit(d, k);
        cblas_dger(CblasRowMajor, n, PATCH, -1, w + k, p, d->x + k, p, r, PATCH);
    }
    free(r);
}

typedef struct joint_problem {
    const dictionary *d;
    patches y;
} joint_problem;

static double joint_loss(void *user, const double *w, double *gradient)
{
    const joint_problem *q = user;
    const int n = q->y.count, p = q->d->atoms;
    double *r = residuals(q->d, &q->y, w);
    if (gradient)
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, p, PATCH, -1, r, PATCH, q->d->x,
                    p, 0, gradient, p);
    const double loss = cblas_ddot(n * PATCH, r, 1, r, 1) / 2;
    free(r);
    return loss;
}

/* A tree for each patch, and one more whose groups run across all the patches. */
static pf_groups *joint_groups(const dictionary *d, size_t count, double joint_weight)
{
    const size_t p = (size_t)d->atoms;
    pf_groups *groups;
    check(pf_groups_create(&groups, count * p));
    for (size_t i = 0; i < count; i++)
        check(pf_groups_add_tree(groups, 1, i * p, d->parent, p));
    const size_t last = pf_groups_count(groups) + p - 1;
    for (size_t k = p; k--;) {
        size_t members[PRUNING_PATCHES], children[MAX_ATOMS], child_count = 0;
        for (size_t i = 0; i < count; i++)
            members[i] = i * p + k;
        for (size_t child = k + 1; child < p; child++)
            if (d->parent[child] == k)
                children[child_count++] = last - child;
        check(pf_groups_add_nested(groups, joint_weight, members, count, children, child_count));
    }
    return groups;
}

/* Drops the subtrees that no patch uses, but leaves at least `least` atoms. */
static void drop_unused(dictionary *d, const double *w, int count, int least)
{
    const int p = d->atoms;
    int used[MAX_ATOMS] = {0}, kept = 0;
    for (int k = p - 1, left = p; k >= 0; k--) {
        used[k] |= left == least || cblas_dasum(count, w + k, p) > 0;
        left -= !used[k];
        if (used[k] && d->parent[k] != PF_NO_PARENT)
            used[d->parent[k]] = 1;
    }
    size_t moved_to[MAX_ATOMS];
    for (int k = 0; k < p; k++)
        if (used[k])
            d->parent[moved_to[k] = (size_t)kept++] =
                d->parent[k] == PF_NO_PARENT ? PF_NO_PARENT : moved_to[d->parent[k]];
    for (int i = 0, to = 0; i < PATCH * p; i++)
        if (used[i % p])
            d->x[to++] = d->x[i];
    d->atoms = kept;
}

static void prune(dictionary *d, const patches *y, double lambda, double joint_weight, int least)
{
    joint_problem q = {d, {y->count < PRUNING_PATCHES ? y->count : PRUNING_PATCHES, y->values}};
    const size_t unknowns = (size_t)q.y.count * (size_t)d->atoms;
    const pf_fista_settings settings = at_most(PRUNING_ITERATIONS);
    pf_groups *groups = joint_groups(d, (size_t)q.y.count, joint_weight);
    double *w = zeros(unknowns);
    check(pf_fista(groups, lambda, NULL, unknowns, &(pf_loss){joint_loss, NULL, &q}, &settings, w,
                   NULL));
    drop_unused(d, w, q.y.count, least);
    pf_groups_destroy(groups);
    free(w);
}

static void alternate(dictionary *d, const patches *y, double lambda, int rounds)
{
    double *w = zeros((size_t)y->count * (size_t)d->atoms);
    for (int round = 0; round < rounds; round++) {
        encode(d, y, lambda, ITERATIONS, w);
        update_atoms(d, y, w);
    }
    free(w);
}

void learn(dictionary *d, const patches *y, double lambda, int atoms)
{
    for (int step = 0; d->atoms > atoms; step++) {
        alternate(d, y, lambda, step ? 2 : ROUNDS / 2);
        prune(d, y, lambda, ldexp(0.25, step), atoms);
    }
    alternate(d, y, lambda, ROUNDS);
}
