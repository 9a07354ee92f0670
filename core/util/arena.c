/* Allocates blocks that are all freed at once. */
#include "util/arena.h"

#include <stdint.h>
#include <stdlib.h>

enum { CACHE_LINE = 64, PAGE = 4096, LARGE = 4 * PAGE, STAGGER = 7 * CACHE_LINE };

struct pf_block {
    struct pf_block *older;
};

void *pf_arena_alloc(pf_arena *arena, size_t count, size_t size)
{
    /* Large blocks all start alike within a page, and the same pixel of each plane would then
     * compete for one set of the cache. */
    const size_t stagger = count >= LARGE / size ? arena->large++ * STAGGER % PAGE : 0;
    const size_t overhead = sizeof(struct pf_block) + CACHE_LINE + stagger;
    /* calloc, not aligned_alloc: pages that are never touched then cost no memory. */
    struct pf_block *block =
        count <= (SIZE_MAX - overhead) / size ? calloc(1, count * size + overhead) : NULL;
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    block->older = arena->newest;
    arena->newest = block;
    char *start = (char *)(block + 1) + stagger;
    return start + (-(uintptr_t)start % CACHE_LINE);
}

void pf_arena_free(pf_arena *arena)
{
    for (struct pf_block *block = arena->newest, *older; block; block = older) {
        older = block->older;
        free(block);
    }
    *arena = (pf_arena){0};
}
