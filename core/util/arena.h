/* Allocations that live and die together, so that set-up checks for failure once. */
#ifndef PF_UTIL_ARENA_H
#define PF_UTIL_ARENA_H

#include <stdbool.h>
#include <stddef.h>

typedef struct pf_arena {
    struct pf_block *newest;
    size_t large; /* blocks so far */
    bool failed;
} pf_arena;

/* Zeroed and aligned to a cache line. On failure returns NULL and sets `failed`. */
void *pf_arena_alloc(pf_arena *arena, size_t count, size_t size);
/* Frees everything, and leaves the arena ready for use. */
void pf_arena_free(pf_arena *arena);

#define PF_NEW(arena, type, count) ((type *)pf_arena_alloc(arena, (size_t)(count), sizeof(type)))

#endif
