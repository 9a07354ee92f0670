/* Shares numbered tasks among threads. */
#ifndef PF_UTIL_POOL_H
#define PF_UTIL_POOL_H

typedef struct pf_pool pf_pool;
typedef void pf_task(void *context, int index);

/* `threads` counts the caller, who works too. Returns NULL on failure. */
pf_pool *pf_pool_create(int threads);
void pf_pool_destroy(pf_pool *pool);

/* Runs task(context, 0 .. count - 1) in any order, and returns when all have finished. */
void pf_pool_run(pf_pool *pool, pf_task *task, void *context, int count);

#endif
