/* A pool of threads that share out the tasks of one pass. */
#include "util/pool.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#include "util/numeric.h"

/* A frame's passes follow one another within microseconds, which is less than it takes to wake a
 * thread. So an idle thread spins, then offers its core to others, and only then sleeps. */
enum { SPINS = 100, YIELDS = 300 };

struct pf_pool {
    pthread_mutex_t lock;
    pthread_cond_t posted;
    pf_task *task;
    void *context;
    /* The unclaimed tasks: the first in the low half, one past the last in the high half. */
    _Atomic uint64_t unclaimed;
    atomic_int unfinished;
    atomic_int sleepers;
    atomic_bool closing;
    int threads, workers;
    pthread_t thread[];
};

static bool is_empty(uint64_t range)
{
    return (uint32_t)range == range >> 32;
}

static void idle(int round)
{
    if (round >= SPINS)
        sched_yield();
#ifdef __x86_64__
    __builtin_ia32_pause();
#endif
}

/* The caller claims from the front and workers from the back, so that a band of the image tends
 * to stay in one core's cache from pass to pass. Claims are costly, and start large. */
static bool run_some(pf_pool *pool, bool from_back)
{
    uint64_t range = atomic_load(&pool->unclaimed), rest;
    int count;
    do {
        if (is_empty(range))
            return false;
        count = pf_imax((int)((range >> 32) - (uint32_t)range) / (2 * pool->threads), 1);
        rest = from_back ? range - ((uint64_t)count << 32) : range + (uint64_t)count;
    } while (!atomic_compare_exchange_weak(&pool->unclaimed, &range, rest));
    const int first = (int)(from_back ? rest >> 32 : (uint32_t)range);
    for (int i = 0; i < count; i++)
        pool->task(pool->context, first + i);
    atomic_fetch_sub(&pool->unfinished, count);
    return true;
}

static void *work(void *argument)
{
    pf_pool *pool = argument;
    for (int round = 0; !atomic_load(&pool->closing); round++) {
        if (run_some(pool, true)) {
            round = 0;
        } else if (round < SPINS + YIELDS) {
            idle(round);
        } else {
            pthread_mutex_lock(&pool->lock);
            pool->sleepers++;
            while (is_empty(atomic_load(&pool->unclaimed)) && !atomic_load(&pool->closing))
                pthread_cond_wait(&pool->posted, &pool->lock);
            pool->sleepers--;
            pthread_mutex_unlock(&pool->lock);
            round = 0;
        }
    }
    return NULL;
}

static void wake_workers(pf_pool *pool)
{
    if (!pool->sleepers)
        return;
    pthread_mutex_lock(&pool->lock);
    pthread_cond_broadcast(&pool->posted);
    pthread_mutex_unlock(&pool->lock);
}

pf_pool *pf_pool_create(int threads)
{
    pf_pool *pool = calloc(1, sizeof *pool + (size_t)threads * sizeof(pthread_t));
    if (!pool)
        return NULL;
    pool->threads = threads;
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->posted, NULL);
    for (; pool->workers < threads - 1; pool->workers++) {
        if (pthread_create(&pool->thread[pool->workers], NULL, work, pool)) {
            pf_pool_destroy(pool);
            return NULL;
        }
    }
    return pool;
}

void pf_pool_destroy(pf_pool *pool)
{
    if (!pool)
        return;
    atomic_store(&pool->closing, true);
    wake_workers(pool);
    for (int i = 0; i < pool->workers; i++)
        pthread_join(pool->thread[i], NULL);
    pthread_cond_destroy(&pool->posted);
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}

void pf_pool_run(pf_pool *pool, pf_task *task, void *context, int count)
{
    if (!pool->workers || count < 2) {
        for (int i = 0; i < count; i++)
            task(context, i);
        return;
    }
    pool->task = task;
    pool->context = context;
    atomic_store(&pool->unfinished, count);
    atomic_store(&pool->unclaimed, (uint64_t)count << 32);
    wake_workers(pool);
    while (run_some(pool, false))
        continue;
    for (int round = 0; atomic_load(&pool->unfinished); round = pf_imin(round + 1, SPINS))
        idle(round);
}
