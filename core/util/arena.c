#include "util/arena.h"

#include <stdint.h>
#include <stdlib.h>

enum { CACHE_LINE = 64 };

struct pf_block {
    struct pf_block *older;
};

void *pf_arena_alloc(pf_arena *arena, size_t count, size_t size)
{
    const size_t overhead = sizeof(struct pf_block) + CACHE_LINE;
    /* calloc, not aligned_alloc: pages that are never touched then cost no memory. */
    struct pf_block *block =
        count <= (SIZE_MAX - overhead) / size ? calloc(1, count * size + overhead) : NULL;
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    block->older = arena->newest;
    arena->newest = block;
    char *start = (char *)(block + 1);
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
