/* Creates a pf_groups, adds groups to it, and checks them. */
#include "flow/structure.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

pf_status pf_groups_create(pf_groups **groups, size_t variables)
{
    if (!groups)
        return PF_ERR_ARGUMENT;
    *groups = NULL;
    if (!variables)
        return PF_ERR_ARGUMENT;
    if (variables >= PF_MAX_NODES)
        return PF_ERR_TOO_LARGE;
    *groups = calloc(1, sizeof **groups);
    if (!*groups)
        return PF_ERR_MEMORY;
    (*groups)->variables = (int32_t)variables;
    return PF_OK;
}

void pf_groups_destroy(pf_groups *groups)
{
    if (!groups)
        return;
    pf_arena_free(&groups->solver_memory);
    free(groups->group);
    free(groups->member);
    free(groups);
}

size_t pf_groups_variables(const pf_groups *groups)
{
    return groups ? (size_t)groups->variables : 0;
}

size_t pf_groups_count(const pf_groups *groups)
{
    return groups ? (size_t)groups->count : 0;
}

/* Returns the array, moved if need be, or NULL with the old one intact. */
static void *grow(void *array, size_t *room, size_t wanted, size_t size)
{
    if (array && wanted <= *room)
        return array;
    wanted += *room + 1;
    void *grown = wanted <= SIZE_MAX / size ? realloc(array, wanted * size) : NULL;
    if (grown)
        *room = wanted;
    return grown;
}

pf_status pf_groups_reserve(pf_groups *groups, double weight, size_t more_groups, size_t more_arcs)
{
    if (!isfinite(weight))
        return PF_ERR_NOT_FINITE;
    if (weight <= 0)
        return PF_ERR_WEIGHT;
    const size_t count = (size_t)groups->count, arcs = (size_t)groups->arcs;
    if (more_groups >= PF_MAX_NODES - (size_t)groups->variables - count ||
        more_arcs >= PF_MAX_NODES - arcs)
        return PF_ERR_TOO_LARGE;
    pf_group *group = grow(groups->group, &groups->group_room, count + more_groups, sizeof *group);
    if (!group)
        return PF_ERR_MEMORY;
    groups->group = group;
    int32_t *member = grow(groups->member, &groups->arc_room, arcs + more_arcs, sizeof *member);
    if (!member)
        return PF_ERR_MEMORY;
    groups->member = member;
    pf_groups_drop_solvers(groups);
    return PF_OK;
}

void pf_groups_drop_solvers(pf_groups *groups)
{
    pf_arena_free(&groups->solver_memory);
    groups->solver = NULL;
    groups->squares = NULL;
    groups->looked_for_squares = false;
}

void pf_groups_begin(pf_groups *groups, double weight)
{
    groups->group[groups->count++] = (pf_group){weight, groups->arcs, 0};
}

void pf_groups_append(pf_groups *groups, size_t node)
{
    groups->member[groups->arcs++] = (int32_t)node;
    groups->group[groups->count - 1].count++;
}

static bool all_below(const size_t *indices, size_t count, int32_t limit)
{
    for (size_t i = 0; i < count; i++)
        if (indices[i] >= (size_t)limit)
            return false;
    return true;
}

pf_status pf_groups_add_nested(pf_groups *groups, double weight, const size_t *members,
                               size_t member_count, const size_t *subgroups, size_t subgroup_count)
{
    if (!groups || (member_count && !members) || (subgroup_count && !subgroups))
        return PF_ERR_ARGUMENT;
    if (!member_count && !subgroup_count)
        return PF_ERR_EMPTY_GROUP;
    if (!all_below(members, member_count, groups->variables) ||
        !all_below(subgroups, subgroup_count, groups->count))
        return PF_ERR_INDEX;
    const pf_status status = pf_groups_reserve(groups, weight, 1, member_count + subgroup_count);
    if (status)
        return status;
    pf_groups_begin(groups, weight);
    for (size_t i = 0; i < member_count; i++)
        pf_groups_append(groups, members[i]);
    for (size_t i = 0; i < subgroup_count; i++)
        pf_groups_append(groups, (size_t)groups->variables + subgroups[i]);
    return PF_OK;
}

pf_status pf_groups_add(pf_groups *groups, double weight, const size_t *members,
                        size_t member_count)
{
    return pf_groups_add_nested(groups, weight, members, member_count, NULL, 0);
}

void pf_groups_mark_penalised(const pf_groups *groups, bool *penalised)
{
    memset(penalised, 0, (size_t)groups->variables * sizeof *penalised);
    for (int32_t arc = 0; arc < groups->arcs; arc++)
        if (groups->member[arc] < groups->variables)
            penalised[groups->member[arc]] = true;
}
