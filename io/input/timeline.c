/* Places each timestamp on a timeline that only rises. */
#include "io/input/timeline.h"

/* Matroska counts milliseconds, and two frames must not share one. */
enum { MIN_STEP = 1000 };
static const int64_t FURTHEST = INT64_MAX / 8;

int64_t pf_timeline_place(pf_timeline *t, int64_t stamp)
{
    int64_t expected = 0;
    if (t->started)
        expected = t->resume ? t->resume : t->last + t->period;
    int64_t time = expected;
    t->restarted = false;
    if (stamp > -FURTHEST && stamp < FURTHEST) {
        const int64_t step = stamp + t->offset - t->last;
        t->restarted = t->started && (t->unanchored || step > t->longest_step ||
                                      step < (t->may_jump ? 1 : -2 * t->period));
        if (t->unanchored || t->restarted)
            t->offset = expected - stamp;
        time = stamp + t->offset;
    }
    const int64_t min_step = t->period < MIN_STEP ? 1 : MIN_STEP;
    const int64_t earliest = t->started ? t->last + min_step : 0;
    t->started = true;
    t->unanchored = false;
    t->last = time > earliest ? time : earliest;
    return t->last;
}
