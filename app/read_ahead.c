/* Samples a recording ahead of processing, to learn its first background. */
#include "app/read_ahead.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "app/reading.h"
#include "io/input/filters/library_frame.h"

/* How much of a long recording is sampled. */
enum { SPAN = 180 * AV_TIME_BASE };
enum { THREADED_PIXELS = 640 * 360, MAX_DECODERS = 8 };
/* When the clips on either side are sampled too, this many samples stay the clip's own. That is a
 * majority, so the background gets its light. */
enum { OWN_SAMPLES = 18 };
/* Samples that are fewer frames apart than this seldom have a key frame each. */
enum { MIN_SKIMMED_FRAMES = 10 };

/* A part of the recording to take samples from. */
typedef struct stretch {
    int64_t from, until;
    int64_t step; /* between samples; or 0 to offer every frame, up to the settings' `train` */
    int64_t
        own_until; /* if not 0, cuts are crossed; and from here on only some samples are taken: */
    int sparsity;  /* one in this many */
    bool ends_at_cut; /* and not only at a new scene */
} stretch;

typedef struct reader {
    pf_job *job;
    pf_item item;
    bool met_damage;
    /* Of the last stretch: the time that it reached, its samples, and whether a clip of the same
     * view follows. */
    int64_t reached;
    int taken;
    bool view_goes_on;
} reader;

static bool is_threaded(const reader *r)
{
    return r->job->source->settings.threads;
}

/* Returns as pf_job_decode does, but ends where the stretch does, or where threads meet damage. */
static int read_within(reader *r, const stretch *s)
{
    const int got = pf_job_decode(r->job, &r->item, s->from, false);
    if (got <= 0)
        return got;
    const pf_item *item = &r->item;
    const pf_discontinuity discontinuity = item->discontinuity;
    const bool at_cut = s->own_until
                            ? discontinuity.new_view && discontinuity.new_scene
                            : discontinuity.new_scene || (s->ends_at_cut && discontinuity.cut);
    r->met_damage |= item->damaged;
    r->view_goes_on = at_cut && !discontinuity.new_view;
    if (at_cut || item->time >= s->until) {
        r->reached = FFMIN(item->time, s->until);
        return 0;
    }
    r->reached = item->time + item->period;
    return !(r->met_damage && is_threaded(r));
}

/* Offers the frame to the separator. Returns how many of the next ones that would drop, or -1. */
static int offer(reader *r)
{
    pf_job *job = r->job;
    if (pf_job_convert(job, &r->item) < 0)
        return -1;
    const pf_pixels pixels = pf_pixels_of(r->item.input);
    if (pf_job_check(job, pf_separator_preview_pixels(job->separator, &pixels)))
        return -1;
    r->taken++;
    return pf_separator_skip_preview(job->separator);
}

/* Passes over the frames that follow, by seeking where that costs nothing. */
static int pass_over(reader *r, const stretch *s, int count)
{
    pf_source *source = r->job->source;
    if (count && source->kind->seeks_exactly)
        return pf_source_seek(source, r->item.time + pf_frame_time(source, count + 1)) < 0 ? -1 : 1;
    int got = 1;
    while (count-- && got > 0)
        got = read_within(r, s);
    return got;
}

static int offer_every_frame(reader *r, const stretch *s)
{
    int got;
    for (int left = r->job->settings.train; (got = read_within(r, s)) > 0;) {
        if (r->item.damaged && !*r->job->stop)
            continue;
        const int unwanted = offer(r);
        if (unwanted < 0)
            return -1;
        if (*r->job->stop || (left -= unwanted + 1) <= 0 || (got = pass_over(r, s, unwanted)) <= 0)
            break;
    }
    return FFMIN(got, 0);
}

static int offer_each_window(reader *r, const stretch *s)
{
    pf_source *source = r->job->source;
    const pf_skim windows = {s->from, s->step};
    int got;
    for (int64_t due = 0; (got = read_within(r, s)) > 0 && !(*r->job->stop && r->taken);) {
        const int64_t window = pf_skim_window(&windows, r->item.time);
        if (window < due || (r->item.damaged && !*r->job->stop))
            continue;
        const int unwanted = offer(r);
        if (unwanted < 0)
            return -1;
        const bool is_own = !s->own_until || r->item.time < s->own_until;
        due = window + (int64_t)(unwanted + 1) * (is_own ? 1 : s->sparsity);
        const int64_t next = s->from + due * s->step + pf_frame_time(source, 1) / 2;
        if (next >= s->until) {
            r->reached = s->until;
            break;
        }
        if (source->kind->seeks_exactly && pf_source_seek(source, next) < 0)
            return -1;
    }
    return FFMIN(got, 0);
}

static int sample(reader *r, stretch s)
{
    pf_job *job = r->job;
    pf_source *source = job->source;
    const bool skims = s.step >= pf_frame_time(source, MIN_SKIMMED_FRAMES);
    const bool is_at_start = !s.from && job->last_time < 0 && !skims && !is_threaded(r);
    source->settings.skim = (pf_skim){s.from, skims ? s.step : 0};
    r->reached = s.from;
    r->taken = 0;
    r->view_goes_on = false;
    int result = source->is_pipe || is_at_start ? 0 : pf_job_go_to(job, s.from);
    if (!result)
        result = s.step ? offer_each_window(r, &s) : offer_every_frame(r, &s);
    source->settings.skim = (pf_skim){0};
    return result;
}

/* The clip that starts at the job's `first`, up to a time or the next cut. */
static stretch own_clip(const pf_job *job, int64_t until)
{
    const bool is_short = until - job->first <= pf_frame_time(job->source, job->settings.train);
    return (stretch){job->first, is_short ? INT64_MAX : until,
                     is_short ? 0 : (until - job->first) / PF_PREVIEW_SAMPLE + 1,
                     .ends_at_cut = true};
}

/* A triggered camera's subject may be in view throughout one clip, but not in those beside it. Each
 * side is sampled for as long as the clip itself lasts. */
static int sample_with_neighbours(reader *r, int64_t end, bool before, bool after)
{
    const pf_job *job = r->job;
    const int64_t first = job->first, length = end - first, step = length / OWN_SAMPLES + 1;
    const int sparsity = before && after ? 3 : 2;
    if (sample(r, (stretch){first, after ? end + length : end, step, end, .sparsity = sparsity}) <
        0)
        return -1;
    const int64_t from = FFMAX(job->view_start, first - length);
    return before ? sample(r, (stretch){from, first, step * sparsity, first, .sparsity = 1}) : 0;
}

/* Where the clip ends is known only once it has been read, so a short one is sampled again. */
static int sample_recording(reader *r)
{
    pf_job *job = r->job;
    const pf_source *source = job->source;
    if (job->options->train || source->is_pipe || job->settings.preset == PF_PRESET_PAPER)
        return sample(r, (stretch){.from = job->first, .until = INT64_MAX});
    const int64_t span = FFMAX(SPAN, pf_frame_time(source, job->settings.train));
    const int64_t until = FFMIN(job->first + span, source->duration ? source->duration : INT64_MAX);
    const stretch planned = own_clip(job, until);
    if (sample(r, planned) < 0)
        return -1;
    const int64_t end = r->reached;
    const bool before = job->view_start < job->first && end - job->first < span;
    const bool is_thin = planned.step && 2 * (end - job->first) < until - job->first;
    if (*job->stop || (r->met_damage && is_threaded(r)) || !(before || r->view_goes_on || is_thin))
        return 0;
    pf_separator_relearn(job->separator);
    return before || r->view_goes_on ? sample_with_neighbours(r, end, before, r->view_goes_on)
                                     : sample(r, own_clip(job, end));
}

/* Decoding is the only work here, so it gets the threads. They hide damage differently from run to
 * run, and so a damaged start is read again without them. */
static int sample_with_threads(reader *r)
{
    const pf_job *job = r->job;
    pf_source *source = job->source;
    const bool threaded = job->options->threads > 1 && !source->is_pipe && !r->met_damage &&
                          source->size.width * source->size.height >= THREADED_PIXELS;
    source->settings.threads = threaded ? FFMIN(job->options->threads + 1, MAX_DECODERS) : 0;
    const int result = sample_recording(r);
    source->settings.threads = 0;
    if (result < 0 || !threaded || !r->met_damage)
        return result;
    pf_separator_relearn(job->separator);
    return sample_with_threads(r);
}

/* glibc would keep what reading ahead has freed, which is a third of the whole. */
static void return_memory(void)
{
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

int pf_read_ahead(pf_job *job)
{
    if (!job->reads_ahead)
        return 0;
    /* A pipe's one seek is also what ends its copying to disk. */
    if (job->has_model)
        return job->first || job->last_time >= 0 || job->source->is_pipe
                   ? pf_job_go_to(job, job->first)
                   : 0;
    /* Damage that is met ahead will be met again. */
    const long damaged = job->first ? job->source->damaged : 0;
    reader r = {.job = job};
    const bool failed = pf_item_alloc(&r.item, job) || sample_with_threads(&r);
    pf_item_free(&r.item);
    if (failed || pf_job_go_to(job, job->first) < 0)
        return -1;
    job->source->damaged = damaged;
    return_memory();
    /* There may be no frame to learn from, if --start is past the end. */
    const pf_status status = pf_separator_learn(job->separator);
    return_memory();
    return status == PF_ERR_NOT_LEARNED ? 0 : pf_job_check(job, status);
}
