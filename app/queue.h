/* A bounded queue of pointers between threads. */
#ifndef PF_APP_QUEUE_H
#define PF_APP_QUEUE_H

#include <pthread.h>
#include <stdbool.h>

enum { PF_QUEUE_SIZE = 16 };

typedef struct pf_queue {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    void *slot[PF_QUEUE_SIZE];
    int head, count;
    bool closed;
} pf_queue;

void pf_queue_init(pf_queue *queue);
void pf_queue_destroy(pf_queue *queue);

/* Never waits: no more than PF_QUEUE_SIZE items may be in circulation. */
void pf_queue_push(pf_queue *queue, void *item);
/* Waits for an item. Returns NULL once the queue is closed and empty. */
void *pf_queue_pop(pf_queue *queue);
/* Waits for an item or the closing, for that long at most. Returns whether either has come. */
bool pf_queue_wait(pf_queue *queue, int milliseconds);
/* Takes the oldest item if there are more than `keep`, or returns NULL. */
void *pf_queue_shed(pf_queue *queue, int keep);
void pf_queue_close(pf_queue *queue);

#endif
