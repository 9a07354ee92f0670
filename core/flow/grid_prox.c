/* The exact prox on an image's 3x3 squares, by the paper's divide and conquer. */
#include "flow/grid_prox.h"

#include "flow/grid_graph.h"
typedef double amount;
#include "flow/maxflow_tmpl.h"
#include "flow/prox_tmpl.h"

struct pf_grid_prox {
    pf_grid_penalty penalty;
    prox_solver solver;
};

pf_grid_prox *pf_grid_prox_create(pf_arena *arena, const pf_grid_penalty *penalty)
{
    pf_grid_prox *prox = PF_NEW(arena, pf_grid_prox, 1);
    if (!prox)
        return NULL;
    prox_solver *s = &prox->solver;
    prox->penalty = *penalty;
    s->net.graph = grid_graph(penalty->width, penalty->height);
    s->variables = penalty->width * penalty->height;
    s->channels = penalty->channels;
    prox_solver_alloc(s, arena, s->net.graph.nodes, (size_t)s->variables * SQUARE);
    return prox;
}

void pf_grid_prox_reset(pf_grid_prox *prox)
{
    memset(prox->solver.net.flow, 0, (size_t)prox->solver.variables * SQUARE * sizeof(amount));
}

void pf_grid_prox_drop_oversized(pf_grid_prox *prox, const double *u)
{
    const prox_solver *s = &prox->solver;
    const graph *g = &s->net.graph;
    for (int32_t p = 0; p < s->variables; p++) {
        double size = 0;
        for (int c = 0; c < s->channels; c++)
            size += fabs(*u++);
        for (int32_t i = 0; i < SQUARE; i++) {
            double *flow = &s->net.flow[up_arc(g, p, i)];
            if (*flow > 0 &&
                *flow > 4 * pf_dmin(size, prox->penalty.capacity[up_node(g, p, i) - g->squares]))
                *flow = 0;
        }
    }
}

void pf_grid_prox_solve(pf_grid_prox *prox, const double *u, double *e)
{
    const pf_grid_penalty *penalty = &prox->penalty;
    const prox_solver *s = &prox->solver;
    /* The prox of the sum is that of the groups after soft thresholding. */
    for (int i = 0; i < s->variables * s->channels; i++)
        s->magnitude[i] = pf_dmax(fabs(u[i]) - penalty->threshold[i], 0);
    for (int y = 1; y < penalty->height - 1; y++)
        for (int p = y * penalty->width + 1; p < (y + 1) * penalty->width - 1; p++)
            s->capacity[s->net.graph.squares + p] = penalty->capacity[p];

    solve_levels(s, s->net.graph.nodes, project);

    for (int p = 0, i = 0; p < s->variables; p++)
        for (int c = 0; c < s->channels; c++, i++)
            e[i] = s->level[p] > 0 ? copysign(pf_dmin(s->magnitude[i], s->level[p]), u[i]) : 0;
}

static double largest_in_column(const pf_grid_penalty *penalty, const double *e, int x, int y)
{
    double largest = 0;
    for (int row = y - 1; row <= y + 1; row++)
        for (int c = 0; c < penalty->channels; c++)
            largest = pf_dmax(largest, fabs(e[(row * penalty->width + x) * penalty->channels + c]));
    return largest;
}

double pf_grid_penalty_value(const pf_grid_penalty *penalty, const double *e)
{
    double sum = 0;
    for (int i = 0; i < penalty->width * penalty->height * penalty->channels; i++)
        sum += penalty->threshold[i] * fabs(e[i]);
    for (int y = 1; y < penalty->height - 1; y++) {
        double left = largest_in_column(penalty, e, 0, y);
        double middle = largest_in_column(penalty, e, 1, y);
        for (int x = 1; x < penalty->width - 1; x++) {
            const double right = largest_in_column(penalty, e, x + 1, y);
            sum +=
                penalty->capacity[y * penalty->width + x] * pf_dmax(pf_dmax(left, middle), right);
            left = middle;
            middle = right;
        }
    }
    return sum;
}
