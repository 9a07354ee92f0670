/* Tells subjects from rain, snow and webs. */
#include "track/weather.h"

#include <assert.h>

#include "util/numeric.h"

void pf_weather_advance(pf_weather *w, const pf_tracking_step *step)
{
    /* The sums go all the way to zero, and not into slow denormal numbers. */
    const float kept =
        w->births > 1e-3f ? expf(-(float)step->interval / step->tuning->recent_time) : 0;
    w->births *= kept;
    w->log_area *= kept;
}

void pf_weather_add_birth(pf_weather *w, const pf_shape *shape)
{
    assert(shape->area > 0);
    w->births++;
    w->log_area += logf(shape->area);
}

bool pf_weather_is_on(const pf_weather *w, const pf_tuning *t)
{
    return w->births / t->recent_time > t->weather_births;
}

/* On the whole, more down than across, and fast. */
static bool falls(const pf_track *track, const pf_tracking_step *step)
{
    const pf_motion *m = &track->motion;
    const float across = fabsf(track->shape.centre[0] - m->origin[0]);
    const float down = track->shape.centre[1] - m->origin[1];
    return down > across / 2 && down > step->tuning->fall_speed * step->diagonal * (float)m->age;
}

bool pf_stands_out(const pf_weather *w, const pf_track *track, const pf_tracking_step *step)
{
    const pf_tuning *t = step->tuning;
    const float usual_area = expf(w->log_area / pf_fmax(w->births, 1e-3f));
    const float large = pf_fclamp(t->weather_area_ratio * usual_area, t->alive_share * step->pixels,
                                  t->weather_max_share * step->pixels);
    /* The smaller an object is, the longer it must have been followed. */
    const float needed =
        pf_fmin(t->weather_large_time * large / track->shape.area, t->weather_small_time);
    return track->motion.followed >= needed && (track->shape.area >= large || !falls(track, step));
}

bool pf_is_strand(const pf_track *track, const pf_tracking_step *step)
{
    const float length = hypotf(pf_shape_side(&track->seen, 0), pf_shape_side(&track->seen, 1));
    return length > 0.25f * step->diagonal &&
           track->seen.area < step->tuning->strand_thickness * length * length;
}
