/* Decides whether an object has moved: steadily, as a whole box, or by stirring in place. */
#include "track/motion.h"

#include <assert.h>

#include "util/numeric.h"

/* Seconds: how far back a first motion is dated; the rest for which an object still counts as
 * moving; and the rest after which its next motion is a new one. */
static const double MAX_LEAD = 5, BRIEF_REST = 10, MAX_REST = 60;

/* The short scale sees a wave of the hand, and the long one a creeping figure. A clock's digits
 * jump once and then rest, which is steady motion at neither. */
static const double TIME_SCALES[PF_TIME_SCALES] = {0.039, 0.3};
/* Steady motion must also cover a share of the object's shorter side. Motion that starts with the
 * object has had no time to be chance, and needs less. */
static const float STEADY_SHARE = 0.3f, FROM_BIRTH = 0.4f;
/* Seconds in which a false patch is absorbed. */
static const double MAX_FADE = 2;
static const float MIN_STEP = 0.4f, MAX_GROWTH = 1.5f;
/* The share of its area that a box must keep from frame to frame, to be displaced. */
static const float DISPLACEMENT_LIKENESS = 0.5f;

bool pf_motion_is_recent(const pf_motion *m)
{
    return m->has_moved && m->resting <= BRIEF_REST;
}

double pf_motion_lead(const pf_motion *m)
{
    if (m->has_moved)
        return m->resting <= MAX_REST ? m->resting : 0;
    return m->age <= MAX_LEAD ? m->age : 0;
}

/* The motion has shown for `duration` seconds. */
static void note_motion(pf_motion *m, double duration)
{
    if (!m->has_moved || m->resting > MAX_REST)
        m->moving_time = pf_dmax(pf_motion_lead(m), duration);
    m->has_moved = true;
    m->resting = 0;
}

pf_motion pf_motion_start(const pf_shape *shape, const pf_tracking_step *step)
{
    pf_motion m = {.swept = *shape, .last = *shape, .origin = {shape->centre[0], shape->centre[1]}};
    for (int i = 0; i < PF_TIME_SCALES; i++)
        m.steady[i] = (pf_steady_motion){{shape->centre[0], shape->centre[1]}, .area = shape->area};
    if (step->interval >= PF_SPARSE_INTERVAL)
        note_motion(&m, 0);
    return m;
}

void pf_motion_move(pf_motion *m, int axis, float by)
{
    pf_shape_move(&m->swept, axis, by);
    pf_shape_move(&m->last, axis, by);
    m->origin[axis] += by;
    for (int i = 0; i < PF_TIME_SCALES; i++)
        m->steady[i].from[axis] += by;
}

void pf_motion_advance(pf_motion *m, const pf_tracking_step *step)
{
    m->age += step->interval;
    m->moving_time += step->interval;
    m->resting += step->interval;
    m->since_seen += step->interval;
    for (int i = 0; i < PF_TIME_SCALES; i++)
        m->steady[i].since_sample += step->interval;
}

/* Returns whether the stretch is now long enough to be motion. */
static bool extend_steady_motion(pf_steady_motion *g, const pf_shape *s, double age,
                                 const pf_tuning *t)
{
    const float step[] = {s->centre[0] - g->from[0], s->centre[1] - g->from[1]};
    const float change[] = {step[0] - g->step[0], step[1] - g->step[1]};
    const float size = pf_length(step), growth = pf_fmax(s->area / g->area, g->area / s->area);
    const bool steady = size >= MIN_STEP && growth < MAX_GROWTH;
    const bool goes_on =
        steady && g->steps && pf_length(change) < 0.7f * pf_fmax(size, pf_length(g->step));
    *g = (pf_steady_motion){
        .from = {s->centre[0], s->centre[1]},
        .step = {step[0], step[1]},
        .area = s->area,
        .first_area = goes_on ? g->first_area : g->area,
        .duration = g->since_sample + (goes_on ? g->duration : 0),
        .distance = size + (goes_on ? g->distance : 0),
        .steps = steady + (goes_on ? g->steps : 0),
    };
    const float side = pf_fmin(pf_shape_side(s, 0), pf_shape_side(s, 1));
    const bool from_birth = g->duration >= 0.999 * age;
    /* A patch that spreads or fades at one end moves its centroid without travelling, so that drift
     * is subtracted. A figure that creeps behind a pillar shrinks too, but for longer than
     * MAX_FADE, and is then exempt. */
    const float resized =
        g->duration < MAX_FADE || s->area > g->first_area ? fabsf(g->first_area / s->area - 1) : 0;
    const float along = hypotf(step[0] * pf_shape_side(s, 0), step[1] * pf_shape_side(s, 1));
    const float drift = resized * along / (2 * pf_fmax(size, MIN_STEP));
    return g->steps >= (from_birth ? 2 : 3) &&
           g->distance - drift >=
               (from_birth ? FROM_BIRTH : 1) * pf_fmax(t->steady_pixels, STEADY_SHARE * side);
}

/* Someone close to the lens is cut by the border and gone in a few frames, with no two steps alike.
 * But both sides of the box go the same way, as those of a patch that grows or fades do not.
 * Returns how far they have gone, or 0 if they have stopped. */
static float extend_box_displacement(pf_motion *m, const pf_shape *s, const pf_tuning *t)
{
    const pf_shape *last = &m->last;
    const bool goes_on =
        pf_shape_overlap(last, s, 0) > 0 && pf_shape_likeness(last, s) > DISPLACEMENT_LIKENESS;
    const float kept = expf(-(float)m->since_seen / t->recent_time);
    const float shift[] = {pf_shape_common_shift(last, s, 0), pf_shape_common_shift(last, s, 1)};
    for (int k = 0; k < PF_AXES; k++)
        m->box_displacement[k] = goes_on ? kept * m->box_displacement[k] + shift[k] : 0;
    return pf_length(shift) > 0 ? pf_length(m->box_displacement) : 0;
}

/* Leaves and ripples stir too, so the smaller a blob is, the longer it must keep that up. Once an
 * object has moved, less is enough to show that it is still alive. */
static void observe_stirring(pf_motion *m, const pf_detection *d, const pf_tracking_step *step)
{
    const pf_tuning *t = step->tuning;
    const bool stirs = pf_is_stirring(d->changes, d->shape.area, t);
    const float smallness = t->alive_share * step->pixels / d->shape.area;
    const float needed = t->life_time * (m->has_moved ? smallness - 1 : pf_fmax(smallness, 1));
    m->stirring = pf_dclamp(m->stirring + (stirs ? step->interval : -step->interval), 0, MAX_LEAD);
    if (stirs && m->stirring >= needed)
        note_motion(m, m->stirring);
}

static void sweep(pf_motion *m, const pf_shape *shape)
{
    const float peak = pf_fmax(m->swept.area, shape->area);
    pf_shape_join(&m->swept, shape);
    m->swept.area = peak;
    if (m->has_moved ? m->resting > MAX_REST : m->age > MAX_LEAD)
        m->swept = *shape;
}

void pf_motion_observe(pf_motion *m, const pf_detection *d, bool coherent,
                       const pf_tracking_step *step)
{
    const pf_shape *s = &d->shape;
    assert(s->area > 0 && m->since_seen <= m->age);
    const bool is_third_frame = m->age > 1.5 * m->since_seen;
    const float displacement = extend_box_displacement(m, s, step->tuning);
    sweep(m, s);
    if (step->interval >= PF_SPARSE_INTERVAL)
        note_motion(m, 0);
    if (is_third_frame && displacement >= step->tuning->displacement_share * step->diagonal)
        note_motion(m, step->interval);
    for (int i = 0; i < PF_TIME_SCALES; i++)
        if (m->steady[i].since_sample >= TIME_SCALES[i] &&
            extend_steady_motion(&m->steady[i], s, m->age, step->tuning) && coherent)
            note_motion(m, m->steady[i].duration);
    observe_stirring(m, d, step);
    m->followed = coherent ? m->followed + step->interval : m->followed / 2;
    m->last = *s;
    m->since_seen = 0;
}

void pf_motion_observe_merged(pf_motion *m, const pf_shape *shape, const pf_detection *blob,
                              const pf_tracking_step *step)
{
    sweep(m, shape);
    if (m->has_moved && pf_is_stirring(blob->changes, blob->shape.area, step->tuning))
        note_motion(m, 0);
}
