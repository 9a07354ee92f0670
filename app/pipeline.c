/* Runs the read, separate and write stages, on threads joined by queues. */
#include "app/pipeline.h"

#include "app/queue.h"
#include "app/read_ahead.h"
#include "app/reading.h"
#include "app/skimming.h"
#include "io/log.h"

/* The frames that a live source may have waiting: enough to ride out a burst. */
enum { MAX_WAITING = 3, LIVE_ITEMS = 8, TICK_MS = 200 };
/* Those of a recording: one for each stage, and two to even out their times. Large frames get
 * one fewer, for their memory. */
enum { OVERLAPPING = 5, LARGE_PIXELS = 1280 * 720 };
static_assert(OVERLAPPING + PF_MAX_PASSED <= PF_QUEUE_SIZE, "a queue can hold every item");

typedef struct pipeline {
    pf_job *job;
    pf_stage separate, write;
    pf_item *items;
    pf_queue spare, decoded, separated;
    pf_passed_frames passed;
    bool has_writer, has_separated, write_failed;
    atomic_bool failed;
    long frames_read, dropped;
    pf_discontinuity dropped_discontinuity; /* which the next frame takes over */
} pipeline;

static void fail(pipeline *p)
{
    p->failed = true;
    *p->job->stop = true;
}

/* Takes back the oldest frame if more than `keep` are waiting. */
static pf_item *drop_oldest(pipeline *p, int keep)
{
    pf_item *item = pf_queue_shed(&p->decoded, keep);
    p->dropped += item != NULL;
    if (item && (item->discontinuity.cut || item->discontinuity.new_scene))
        p->dropped_discontinuity = item->discontinuity;
    return item;
}

/* Even a run that is stopped at once gives one frame, so that its outputs are playable. */
static pf_item *read_item(pipeline *p)
{
    if (p->frames_read++ && *p->job->stop)
        return NULL;
    const bool live = p->job->source->live;
    pf_item *item = live ? pf_queue_shed(&p->spare, 0) : NULL;
    if (live && !item)
        item = drop_oldest(p, 0);
    if (!item)
        item = pf_queue_pop(&p->spare);
    const int got = pf_job_read(p->job, item);
    if (got < 0)
        p->failed = true;
    pf_item *stale = live && got > 0 ? drop_oldest(p, MAX_WAITING - 1) : NULL;
    if (stale)
        pf_queue_push(&p->spare, stale);
    item->discontinuity.cut |= p->dropped_discontinuity.cut;
    item->discontinuity.new_scene |= p->dropped_discontinuity.new_scene;
    p->dropped_discontinuity = (pf_discontinuity){0};
    item->dropped = p->dropped;
    return got > 0 ? item : NULL;
}

static void *read_all(void *argument)
{
    pipeline *p = argument;
    for (pf_item *item; (item = read_item(p));)
        pf_queue_push(&p->decoded, item);
    pf_queue_close(&p->decoded);
    return NULL;
}

static void write_item(pipeline *p, pf_item *item)
{
    if (!p->write_failed && !item->warm_up && p->write.run(p->write.user, item) < 0) {
        p->write_failed = true;
        fail(p);
    }
    pf_queue_push(&p->spare, item);
}

static void *write_all(void *argument)
{
    pipeline *p = argument;
    for (pf_item *item; (item = pf_queue_pop(&p->separated));)
        write_item(p, item);
    return NULL;
}

static void pass_on(pipeline *p, pf_item *item)
{
    if (p->has_writer)
        pf_queue_push(&p->separated, item);
    else
        write_item(p, item);
}

/* Returns whether the item has a mask to write. */
static bool separate_item(pipeline *p, pf_item *item)
{
    const bool first = !p->has_separated;
    p->has_separated = true;
    if (!first && *p->job->stop)
        return false;
    if (p->separate.run(p->separate.user, item) < 0) {
        fail(p);
        return false;
    }
    const bool cut_short = *p->job->stop && item->info.gap > p->job->settings.tolerance;
    return first || !cut_short;
}

static void process_item(pipeline *p, pf_item *item)
{
    if (separate_item(p, item))
        pass_on(p, item);
    else
        pf_queue_push(&p->spare, item);
}

static void release_passed(pipeline *p, void (*take)(pipeline *, pf_item *))
{
    for (int i = 0; i < p->passed.count; i++)
        take(p, p->passed.item[i]);
    p->passed.count = 0;
}

static void take_item(pipeline *p, pf_item *item)
{
    if (p->job->skims && p->has_separated && pf_pass_over(p->job, &p->passed, item))
        return;
    const int skimmed = p->passed.count ? pf_job_skim(p->job, &p->passed, item) : 0;
    if (skimmed < 0)
        fail(p);
    void (*take)(pipeline *, pf_item *) = skimmed > 0 ? pass_on : process_item;
    release_passed(p, take);
    take(p, item);
}

/* Time goes on while a camera is silent: events end, and so does --duration. */
static pf_item *await_item(pipeline *p)
{
    pf_source *source = p->job->source;
    while (source->keeps_time && !pf_queue_wait(&p->decoded, TICK_MS)) {
        const int64_t time = pf_source_overdue(source);
        if (time >= p->job->end)
            source->expired = true;
        pf_item *tick = time >= 0 ? pf_queue_shed(&p->spare, 1) : NULL;
        if (tick) {
            tick->idle = true;
            tick->warm_up = false;
            tick->time = time;
            pass_on(p, tick);
        }
    }
    return pf_queue_pop(&p->decoded);
}

static void separate_all(pipeline *p, bool has_reader)
{
    long dropped = 0;
    for (pf_item *item; (item = has_reader ? await_item(p) : read_item(p));) {
        /* The time of dropped frames has passed for the scene too. */
        item->interval *= (double)(1 + item->dropped - dropped);
        dropped = item->dropped;
        take_item(p, item);
    }
    release_passed(p, process_item);
}

/* A stage that gets no thread runs on the caller's. */
static void run_stages(pipeline *p, bool overlap)
{
    pthread_t reader, writer;
    const bool has_writer = overlap && !pthread_create(&writer, NULL, write_all, p);
    p->has_writer = has_writer;
    const bool has_reader =
        (overlap || p->job->source->live) && !pthread_create(&reader, NULL, read_all, p);
    separate_all(p, has_reader);
    pf_queue_close(&p->separated);
    if (has_reader)
        pthread_join(reader, NULL);
    if (has_writer)
        pthread_join(writer, NULL);
}

static int run_stretch(pf_job *job, pf_stage separate, pf_stage write)
{
    pipeline p = {.job = job, .separate = separate, .write = write};
    pf_queue *const queues[] = {&p.spare, &p.decoded, &p.separated};
    for (size_t i = 0; i < FF_ARRAY_ELEMS(queues); i++)
        pf_queue_init(queues[i]);
    const bool overlap = job->options->threads > 1;
    const bool large = job->size.width * job->size.height > LARGE_PIXELS;
    const int in_stages = job->source->live ? LIVE_ITEMS : overlap ? OVERLAPPING - large : 1;
    const int items = in_stages + (job->skims ? PF_MAX_PASSED : 0);
    if (!(p.items = av_calloc((size_t)items, sizeof *p.items)))
        p.failed = pf_out_of_memory();
    for (int i = 0; i < items && !p.failed; i++) {
        p.failed = pf_item_alloc(&p.items[i], job) < 0;
        pf_queue_push(&p.spare, &p.items[i]);
    }
    if (!p.failed)
        run_stages(&p, overlap);
    for (int i = 0; p.items && i < items; i++)
        pf_item_free(&p.items[i]);
    av_free(p.items);
    for (size_t i = 0; i < FF_ARRAY_ELEMS(queues); i++)
        pf_queue_destroy(queues[i]);
    return p.failed ? -1 : 0;
}

int pf_pipeline_run(pf_job *job, pf_stage separate, pf_stage write)
{
    do {
        if (pf_read_ahead(job) < 0 || run_stretch(job, separate, write) < 0)
            return -1;
    } while (pf_job_resume(job));
    return 0;
}
