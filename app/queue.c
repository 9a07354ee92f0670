/* Passes pointers between threads through a bounded queue. */
#include "app/queue.h"

#include <time.h>

void pf_queue_init(pf_queue *queue)
{
    *queue = (pf_queue){.count = 0};
    pthread_mutex_init(&queue->lock, NULL);
    pthread_cond_init(&queue->changed, NULL);
}

void pf_queue_destroy(pf_queue *queue)
{
    pthread_cond_destroy(&queue->changed);
    pthread_mutex_destroy(&queue->lock);
}

void pf_queue_push(pf_queue *queue, void *item)
{
    pthread_mutex_lock(&queue->lock);
    queue->slot[(queue->head + queue->count++) % PF_QUEUE_SIZE] = item;
    pthread_cond_signal(&queue->changed);
    pthread_mutex_unlock(&queue->lock);
}

static void *take(pf_queue *queue, int keep, bool wait)
{
    void *item = NULL;
    pthread_mutex_lock(&queue->lock);
    while (wait && !queue->count && !queue->closed)
        pthread_cond_wait(&queue->changed, &queue->lock);
    if (queue->count > keep) {
        item = queue->slot[queue->head];
        queue->head = (queue->head + 1) % PF_QUEUE_SIZE;
        queue->count--;
    }
    pthread_mutex_unlock(&queue->lock);
    return item;
}

void *pf_queue_pop(pf_queue *queue)
{
    return take(queue, 0, true);
}

bool pf_queue_wait(pf_queue *queue, int milliseconds)
{
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    const long nanoseconds = until.tv_nsec + milliseconds * 1000000L;
    until = (struct timespec){until.tv_sec + nanoseconds / 1000000000, nanoseconds % 1000000000};
    pthread_mutex_lock(&queue->lock);
    while (!queue->count && !queue->closed &&
           !pthread_cond_timedwait(&queue->changed, &queue->lock, &until))
        continue;
    const bool ready = queue->count || queue->closed;
    pthread_mutex_unlock(&queue->lock);
    return ready;
}

void *pf_queue_shed(pf_queue *queue, int keep)
{
    return take(queue, keep, false);
}

void pf_queue_close(pf_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    queue->closed = true;
    pthread_cond_broadcast(&queue->changed);
    pthread_mutex_unlock(&queue->lock);
}
