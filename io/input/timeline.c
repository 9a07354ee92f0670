#include "io/input/timeline.h"

/* Matroska counts milliseconds, and two frames must not share one. */
enum { MIN_STEP = 1000, LONGEST_PAUSE = 10 * 1000 * 1000 };
static const int64_t FURTHEST = INT64_MAX / 8;

int64_t pf_timeline_place(pf_timeline *t, int64_t stamp)
{
    const int64_t expected = t->unanchored ? t->resume : t->started ? t->last + t->period : 0;
    int64_t time = expected;
    if (stamp > -FURTHEST && stamp < FURTHEST) {
        const int64_t step = stamp + t->offset - t->last;
        const bool restarted =
            t->may_jump ? step <= 0 || step > LONGEST_PAUSE : step < -2 * t->period;
        if (t->unanchored || (t->started && restarted))
            t->offset = expected - stamp;
        time = stamp + t->offset;
    }
    const int64_t min_step = t->period < MIN_STEP ? 1 : MIN_STEP;
    const int64_t earliest = t->started ? t->last + min_step : 0;
    t->started = true;
    t->unanchored = false;
    return t->last = time > earliest ? time : earliest;
}
