/* The common group structures. */
#include <stdlib.h>

#include "flow/structure.h"

/* Adds every box of `across` x `down` cells on a grid. */
static pf_status add_boxes(pf_groups *groups, double weight, size_t width, size_t height,
                           size_t channels, size_t across, size_t down)
{
    if (!across || !channels)
        return PF_ERR_EMPTY_GROUP;
    if (across > width || down > height || width > (size_t)groups->variables / height / channels)
        return PF_ERR_INDEX;
    const size_t boxes = (width - across + 1) * (height - down + 1);
    const size_t size = across * down * channels;
    if (size > PF_MAX_NODES / boxes)
        return PF_ERR_TOO_LARGE;
    const pf_status status = pf_groups_reserve(groups, weight, boxes, boxes * size);
    if (status)
        return status;
    for (size_t y = 0; y + down <= height; y++) {
        for (size_t x = 0; x + across <= width; x++) {
            pf_groups_begin(groups, weight);
            for (size_t row = y; row < y + down; row++)
                for (size_t i = 0; i < across * channels; i++)
                    pf_groups_append(groups, (row * width + x) * channels + i);
        }
    }
    return PF_OK;
}

pf_status pf_groups_add_runs(pf_groups *groups, double weight, size_t length)
{
    if (!groups)
        return PF_ERR_ARGUMENT;
    return add_boxes(groups, weight, (size_t)groups->variables, 1, 1, length, 1);
}

pf_status pf_groups_add_squares(pf_groups *groups, double weight, size_t width, size_t height,
                                size_t channels, size_t side)
{
    if (!groups)
        return PF_ERR_ARGUMENT;
    return add_boxes(groups, weight, width, height, channels, side, side);
}

pf_status pf_groups_add_tree(pf_groups *groups, double weight, size_t first, const size_t *parents,
                             size_t nodes)
{
    if (!groups || !parents)
        return PF_ERR_ARGUMENT;
    if (!nodes)
        return PF_ERR_EMPTY_GROUP;
    const size_t variables = (size_t)groups->variables;
    if (first > variables || nodes > variables - first)
        return PF_ERR_INDEX;
    for (size_t i = 0; i < nodes; i++)
        if (parents[i] != PF_NO_PARENT && parents[i] >= i)
            return PF_ERR_INDEX;
    const pf_status status = pf_groups_reserve(groups, weight, nodes, 2 * nodes);
    if (status)
        return status;
    /* Node 0 is nobody's child, so 0 ends a list. */
    struct {
        size_t child, sibling;
    } *link = calloc(nodes, sizeof *link);
    if (!link)
        return PF_ERR_MEMORY;

    const size_t last = variables + (size_t)groups->count + nodes - 1;
    for (size_t i = nodes; i--;) {
        pf_groups_begin(groups, weight);
        pf_groups_append(groups, first + i);
        for (size_t child = link[i].child; child; child = link[child].sibling)
            pf_groups_append(groups, last - child);
        if (parents[i] != PF_NO_PARENT) {
            link[i].sibling = link[parents[i]].child;
            link[parents[i]].child = i;
        }
    }
    free(link);
    return PF_OK;
}
