/* The norm, prox and dual norm of any group structure. */
#include "flow/general_graph.h"
typedef double amount;
#include "flow/maxflow_tmpl.h"
#include "flow/prox_tmpl.h"
#include "flow/squares.h"

static int32_t node_count(const pf_groups *groups)
{
    return groups->variables + groups->count;
}

static pf_status build_solver(pf_groups *groups)
{
    pf_arena *arena = &groups->solver_memory;
    prox_solver *s = PF_NEW(arena, prox_solver, 1);
    if (s) {
        s->variables = groups->variables;
        s->channels = 1;
        s->net.graph = general_graph(groups, arena);
        prox_solver_alloc(s, arena, node_count(groups), (size_t)groups->arcs);
    }
    if (arena->failed) {
        pf_groups_drop_solvers(groups);
        return PF_ERR_MEMORY;
    }
    groups->solver = s;
    return PF_OK;
}

/* Checks a call's arguments, and sums the magnitudes of `in`. */
static pf_status check(const pf_groups *groups, const double *in, const double *out, double *total)
{
    if (!groups || !in || !out)
        return PF_ERR_ARGUMENT;
    if (!pf_all_finite(in, (size_t)groups->variables))
        return PF_ERR_NOT_FINITE;
    *total = 0;
    for (int32_t j = 0; j < groups->variables; j++)
        *total += fabs(in[j]);
    return isfinite(*total) ? PF_OK : PF_ERR_TOO_LARGE;
}

static pf_status load_magnitudes(pf_groups *groups, const double *in)
{
    if (!groups->solver && build_solver(groups))
        return PF_ERR_MEMORY;
    for (int32_t j = 0; j < groups->variables; j++)
        groups->solver->magnitude[j] = fabs(in[j]);
    return PF_OK;
}

static pf_status check_and_load(pf_groups *groups, const double *in, const double *out)
{
    const pf_status status = check(groups, in, out, &(double){0});
    return status ? status : load_magnitudes(groups, in);
}

pf_status pf_norm(pf_groups *groups, const double *w, double *norm)
{
    const pf_status status = check_and_load(groups, w, norm);
    if (status)
        return status;
    const prox_solver *s = groups->solver;
    double *largest = s->drawn;
    memcpy(largest, s->magnitude, (size_t)s->variables * sizeof *largest);
    *norm = 0;
    for (int32_t v = s->variables; v < node_count(groups); v++) {
        largest[v] = 0;
        for (int32_t i = 0; i < down_count(&s->net.graph, v); i++)
            largest[v] = pf_dmax(largest[v], largest[down_node(&s->net.graph, v, i)]);
        *norm += groups->group[v - s->variables].weight * largest[v];
    }
    return PF_OK;
}

/* Warm flows far larger than this problem's would drown it in their rounding error. */
static void drop_oversized_flows(const pf_groups *groups, double total)
{
    const prox_solver *s = groups->solver;
    const graph *g = &s->net.graph;
    for (int32_t v = 0; v < node_count(groups); v++) {
        const double slope = s->metric && v < s->variables ? s->metric[v] : 1;
        const double limit = 4 * slope * (v < s->variables ? s->magnitude[v] : total);
        for (int32_t i = 0; i < up_count(g, v); i++) {
            const int32_t group = up_node(g, v, i);
            double *flow = &s->net.flow[up_arc(g, v, i)];
            if (*flow > limit || (!up_count(g, group) && *flow > 4 * s->capacity[group]))
                *flow = 0;
        }
    }
}

/* The projection in a diagonal metric, where variable j draws metric[j] for each unit by which it
 * is above the level. */
static void project_in_metric(const prox_solver *s, node_set *set)
{
    double budget = 0, *supply = s->tops;
    int32_t count = 0;
    label_all(&s->net, set, CUT_OFF);
    for (int32_t k = set->count - 1; k >= 0; k--) {
        const int32_t v = set->node[k];
        if (v >= s->variables) {
            s->drawn[v] = supply_of(s, v, &budget);
            continue;
        }
        supply[v] = supply_of(s, v, &budget);
        s->ramps[count++] = (pf_ramp){s->magnitude[v], s->metric[v], supply[v]};
    }
    const double level = pf_project_ramps(s->ramps, (size_t)count, budget);
    for (int32_t k = 0; k < count; k++) {
        const int32_t v = set->node[k];
        const pf_ramp ramp = {s->magnitude[v], s->metric[v], supply[v]};
        const double floor = pf_ramp_floor(&ramp);
        /* A tie must give exactly 0, whichever way the floor was rounded. */
        s->level[v] = floor > 16 * DBL_EPSILON * ramp.top ? pf_dmax(floor, level) : level;
        set_demand(s, set, v, pf_ramp_demand(&ramp, level));
    }
}

/* No group can give more than all there is to take, and this cap keeps sums finite. */
static double ample_capacity(double total)
{
    return 2 * total;
}

/* The magnitudes of u have been loaded, and would draw `total` at level 0. */
static void solve_prox(const pf_groups *groups, const double *u, double lambda, double total,
                       double *w)
{
    const prox_solver *s = groups->solver;
    for (int32_t g = 0; g < groups->count; g++)
        s->capacity[s->variables + g] =
            pf_dmin(lambda * groups->group[g].weight, ample_capacity(total));
    drop_oversized_flows(groups, total);
    solve_levels(s, node_count(groups), s->metric ? project_in_metric : project);
    for (int32_t j = 0; j < s->variables; j++)
        w[j] = s->level[j] > 0 ? copysign(pf_dmin(s->magnitude[j], s->level[j]), u[j]) : 0;
}

pf_status pf_prox(pf_groups *groups, const double *u, double lambda, double *w)
{
    if (!isfinite(lambda))
        return PF_ERR_NOT_FINITE;
    double total;
    pf_status status = lambda < 0 ? PF_ERR_ARGUMENT : check(groups, u, w, &total);
    if (status)
        return status;
    if (!groups->looked_for_squares)
        groups->squares = pf_squares_create(groups, &groups->solver_memory);
    groups->looked_for_squares = true;
    if (groups->solver_memory.failed) {
        pf_groups_drop_solvers(groups);
        return PF_ERR_MEMORY;
    }
    if (groups->squares) {
        pf_squares_prox(groups->squares, groups, u, lambda, ample_capacity(total), w);
        return PF_OK;
    }
    if ((status = load_magnitudes(groups, u)))
        return status;
    groups->solver->metric = NULL;
    solve_prox(groups, u, lambda, total, w);
    return PF_OK;
}

pf_status pf_prox_each(pf_groups *groups, const double *u, size_t count, double lambda,
                       int positive, double *w)
{
    if (!groups || !u || !w)
        return PF_ERR_ARGUMENT;
    const size_t size = (size_t)groups->variables;
    pf_status status = pf_all_finite(u, count * size) ? PF_OK : PF_ERR_NOT_FINITE;
    for (size_t k = 0; k < count && !status; k++, u += size, w += size) {
        /* The prox keeps signs, so the constraint only has to clip its input. */
        for (size_t j = 0; positive && j < size; j++)
            w[j] = pf_dmax(u[j], 0);
        status = pf_prox(groups, positive ? w : u, lambda, w);
    }
    return status;
}

pf_status pf_prox_in_metric(pf_groups *groups, const double *metric, double lambda, double *w)
{
    const pf_status status = check_and_load(groups, w, w);
    if (status)
        return status;
    prox_solver *s = groups->solver;
    if (!s->ramps && !(s->ramps = PF_NEW(&groups->solver_memory, pf_ramp, s->variables))) {
        pf_groups_drop_solvers(groups);
        return PF_ERR_MEMORY;
    }
    double total = 0;
    for (int32_t j = 0; j < s->variables; j++)
        total += metric[j] * s->magnitude[j];
    if (!isfinite(total))
        return PF_ERR_TOO_LARGE;
    s->metric = metric;
    solve_prox(groups, w, lambda, total, w);
    return PF_OK;
}

/* Finds the least multiple of the weights that can meet every demand. A set's mean demand is a
 * lower bound on it; if that leaves part of the set starved, the part has a higher one. */
static double least_sufficient_scale(const prox_solver *s, int32_t count)
{
    const network *net = &s->net;
    node_set set = {net->order, net->queue, count, 0};
    for (int32_t k = 0; k < count && set.node[k] < s->variables; k++)
        set_demand(s, &set, set.node[k], s->magnitude[set.node[k]]);
    for (int32_t k = 0; k < count; k++)
        net->need[set.node[k]] = s->drawn[set.node[k]];

    double scale = 0;
    while (set.count) {
        double demand = 0, weight = 0;
        for (int32_t k = 0; k < set.count; k++) {
            demand += s->drawn[set.node[k]];
            weight += s->capacity[set.node[k]];
        }
        const double rise = demand / weight - scale;
        if (!(rise > 0))
            break;
        scale = demand / weight;
        for (int32_t k = 0; k < set.count; k++)
            net->need[set.node[k]] -= rise * s->capacity[set.node[k]];
        find_cut(net, &set);
        int32_t starved = 0;
        for (int32_t k = 0; k < set.count; k++) {
            const int32_t v = set.node[k];
            if (net->label[v] == STARVED)
                set.node[starved++] = v;
            else
                net->label[v] = OUTSIDE;
        }
        set.count = starved;
    }
    label_all(net, &set, OUTSIDE);
    return scale;
}

pf_status pf_dual_norm(pf_groups *groups, const double *k, double *norm)
{
    const pf_status status = check_and_load(groups, k, norm);
    if (status)
        return status;
    const prox_solver *s = groups->solver;
    for (int32_t j = 0; j < s->variables; j++) {
        if (k[j] != 0 && !up_count(&s->net.graph, j)) {
            *norm = INFINITY;
            return PF_OK;
        }
    }
    for (int32_t g = 0; g < groups->count; g++)
        s->capacity[s->variables + g] = groups->group[g].weight;
    /* The flows start from nothing, in an array of their own: those of the prox stay warm. */
    pf_arena scratch = {0};
    prox_solver cold = *s;
    cold.net.flow = PF_NEW(&scratch, double, groups->arcs);
    if (scratch.failed)
        return PF_ERR_MEMORY;
    *norm = least_sufficient_scale(&cold, gather_nodes(&cold, node_count(groups)));
    pf_arena_free(&scratch);
    return PF_OK;
}
