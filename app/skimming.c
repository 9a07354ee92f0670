/* Decides which frames may be passed over, and gives those the results of the frame before.
 *
 * An event's start and end need every frame. The stillness between events does not, and neither
 * does the middle of an event. */
#include "app/skimming.h"

#include "app/event_outputs.h"
#include "app/reading.h"
#include "app/tracking.h"
#include "io/input/filters/library_frame.h"

/* Microseconds from one separated frame to the next. The first is the shortest visit that counts,
 * so one of its frames is always seen. The second is enough to go on tracking. */
enum { QUIET_STRIDE = PF_MOTION_TIME, BUSY_STRIDE = AV_TIME_BASE / 8, ROUNDING = 1500 };
/* Seconds for which a new object is watched in every frame, to see whether it moves or stirs. */
static const double WATCH = 2;
/* Seconds of motion after which an event is well under way. */
static const double UNDER_WAY = 1;

bool pf_job_can_skim(const pf_job *job)
{
    const pf_options *o = job->options;
    const bool needs_masks = o->every_frame || o->mask || o->overlay || o->cutout ||
                             o->background || o->objects || o->stats || o->save_model ||
                             o->event_area || o->event_length < PF_MOTION_TIME;
    return pf_wants_events(o) && !needs_masks && !job->source->live && job->settings.tolerance == 0;
}

static bool is_subject_in_motion(const pf_object *o)
{
    return o->moving && o->resting == 0 && o->moving_time >= UNDER_WAY;
}

static bool needs_watching(const pf_object *o)
{
    return o->moving || o->age < WATCH;
}

static bool has_object(const pf_tracked *tracked, bool (*is_such)(const pf_object *))
{
    for (int i = 0; i < tracked->count; i++)
        if (is_such(&tracked->objects[i]))
            return true;
    return false;
}

static bool is_mid_event(const pf_tracked *tracked)
{
    return tracked->certain && has_object(tracked, is_subject_in_motion);
}

/* Whether a frame at that time can stand for all since the last one that was separated. */
static bool is_within_stride(const pf_job *job, int64_t time)
{
    const int stride = is_mid_event(&job->totals)                 ? BUSY_STRIDE
                       : has_object(&job->totals, needs_watching) ? 0
                                                                  : QUIET_STRIDE;
    return job->tracked_time >= 0 && time - job->tracked_time <= stride + ROUNDING;
}

static bool is_ordinary(const pf_item *item)
{
    return !item->damaged && !item->discontinuity.cut && !item->discontinuity.new_scene;
}

bool pf_pass_over(const pf_job *job, pf_passed_frames *passed, pf_item *item)
{
    if (passed->count == PF_MAX_PASSED || !is_ordinary(item) ||
        !is_within_stride(job, item->time + item->period))
        return false;
    passed->item[passed->count++] = item;
    return true;
}

/* The tracker must still be at the frame before those passed over. */
static void repeat_results(const pf_job *job, pf_item *item, double foreground)
{
    item->passed_over = true;
    item->info = (pf_frame_info){.foreground = foreground};
    pf_scale_objects(&item->objects, &job->totals, job->size, job->source->size);
    if (job->totals.undecided > 0)
        item->objects.tracked.undecided += pf_seconds(item->time - job->tracked_time);
}

int pf_job_skim(pf_job *job, const pf_passed_frames *passed, pf_item *item)
{
    if (!is_ordinary(item) || !is_within_stride(job, item->time))
        return 0;
    if (pf_job_convert(job, item) < 0)
        return -1;
    double interval = item->interval;
    for (int i = 0; i < passed->count; i++)
        interval += passed->item[i]->interval;
    const pf_pixels pixels = pf_pixels_of(item->input);
    const pf_expectation expected = is_mid_event(&job->totals) ? PF_STILL_THERE : PF_NOTHING_NEW;
    if (pf_job_check(job,
                     pf_separator_skim(job->separator, &pixels, interval, expected,
                                       item->mask->data[0], item->mask->linesize[0], &item->info)))
        return -1;
    if (item->info.unexpected)
        return 0;
    for (int i = 0; i < passed->count; i++)
        repeat_results(job, passed->item[i], item->info.foreground);
    return pf_job_track(job, item) < 0 ? -1 : 1;
}
