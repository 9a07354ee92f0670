#include "track/track.h"

#include "util/numeric.h"

/* Seconds. Across a longer step between frames, things move too far to be followed. */
static const double SPARSE = 0.5;
/* Seconds for which a track outlives its blob, shares one, and counts as moving while at rest. */
static const double MAX_UNSEEN = 1.5, MAX_MERGED = 5, MAX_REST = 10;
/* The time constant of the velocity, and how far back a first motion is dated. */
static const double VELOCITY_TIME = 0.3, MAX_LEAD = 5;

/* A frame that matches its prediction by these intersections over union scores 1 and 2. */
static const float FAIR_MATCH = 0.3f, CLOSE_MATCH = 0.6f;
/* The ratio of areas below which nearness alone is no match. */
static const float MIN_LIKENESS = 0.35f;
/* Seconds before an id is given: at a high rate, something is still a sliver after a few frames. */
static const double MIN_AGE = 0.075;
enum { ESTABLISHED = 4, MAX_COHERENCE = 8 };

/* The short scale sees a wave of the hand, and the long one a creeping figure. A clock's digits
 * jump once and then rest, which is a glide at neither. */
static const double TIME_SCALES[PF_TIME_SCALES] = {0.039, 0.3};
/* A glide must cover some pixels, and a share of the object's shorter side. One that starts with
 * the object has had no time to be chance, and needs less. */
static const float GLIDE_PIXELS = 6, GLIDE_SHARE = 0.3f, FIRST_GLIDE = 0.4f;
/* Seconds in which a false patch heals. */
static const double MAX_FADE = 2;
static const float MIN_STEP = 0.4f, MAX_GROWTH = 1.5f;
/* A stride covers this share of the frame's diagonal in about a second, and keeps half its area. */
static const float STRIDE_SHARE = 0.07f, STRIDE_TIME = 1, STRIDE_LIKENESS = 0.5f;

float pf_shape_side(const pf_shape *s, int axis)
{
    return s->high[axis] - s->low[axis];
}

void pf_shape_join(pf_shape *s, const pf_shape *other)
{
    for (int k = 0; k < PF_AXES; k++) {
        s->low[k] = pf_fmin(s->low[k], other->low[k]);
        s->high[k] = pf_fmax(s->high[k], other->high[k]);
        s->centre[k] += (other->centre[k] - s->centre[k]) * other->area / (s->area + other->area);
    }
    s->area += other->area;
}

float pf_shape_overlap(const pf_shape *a, const pf_shape *b, float margin)
{
    float area = 1;
    for (int k = 0; k < PF_AXES; k++)
        area *= pf_fmax(
            pf_fmin(a->high[k], b->high[k]) - pf_fmax(a->low[k], b->low[k]) + 2 * margin, 0);
    return area;
}

static void shift(pf_shape *s, int axis, float by)
{
    s->low[axis] += by;
    s->high[axis] += by;
    s->centre[axis] += by;
}

static float length(const float v[PF_AXES])
{
    return hypotf(v[0], v[1]);
}

/* Intersection over union, forgiving a pixel and a share of the distance just covered. */
static float match(const pf_track *t, const pf_shape *s, double interval)
{
    const float margin = 0.5f + 0.2f * length(t->velocity) * (float)pf_dmin(interval, SPARSE);
    const float both = pf_shape_overlap(&t->shape, s, margin);
    return both /
           (pf_shape_overlap(s, s, margin) + pf_shape_overlap(&t->shape, &t->shape, margin) - both);
}

static void set_moving(pf_track *t, double lead)
{
    if (!t->moving)
        t->moving_time = lead;
    t->moving = t->has_moved = true;
    t->resting = 0;
}

pf_track pf_track_start(const pf_shape *shape, double interval)
{
    pf_track t = {
        .shape = *shape, .swept = *shape, .seen = *shape, .visible = shape->area, .frames = 1};
    for (int i = 0; i < PF_TIME_SCALES; i++)
        t.glide[i] = (pf_glide){{shape->centre[0], shape->centre[1]}, .area = shape->area};
    if (interval >= SPARSE)
        set_moving(&t, 0);
    return t;
}

void pf_track_predict(pf_track *t, double interval)
{
    for (int k = 0; k < PF_AXES; k++)
        shift(&t->shape, k, t->velocity[k] * (float)pf_dmin(interval, 2 * MAX_UNSEEN));
    t->age += interval;
    t->unseen += interval;
    t->resting += interval;
    t->moving_time += interval;
    for (int i = 0; i < PF_TIME_SCALES; i++)
        t->glide[i].since_sample += interval;
}

static float likeness_of(const pf_shape *a, const pf_shape *b)
{
    return pf_fmin(a->area / b->area, b->area / a->area);
}

static float distance(const pf_shape *a, const pf_shape *b)
{
    return hypotf(a->centre[0] - b->centre[0], a->centre[1] - b->centre[1]);
}

/* How far a track may have strayed from its prediction, which grows while it is unseen. */
static float reach_of(const pf_track *t)
{
    const float unseen = (float)pf_dmin(t->unseen, 2);
    return sqrtf(pf_shape_overlap(&t->shape, &t->shape, 0)) * (0.5f + 2 * unseen) +
           0.5f * length(t->velocity) * unseen;
}

float pf_track_resemblance(const pf_track *lost, const pf_track *found)
{
    const bool fits = lost->id && lost->unseen > found->age &&
                      likeness_of(&lost->shape, &found->shape) > MIN_LIKENESS / 2;
    /* What was last seen of it may have been a sliver. */
    const float reach = pf_fmax(reach_of(lost), 2 * sqrtf(lost->swept.area));
    return fits ? pf_fmax(1 - distance(&lost->shape, &found->shape) / reach, 0) : 0;
}

float pf_track_affinity(const pf_track *t, const pf_shape *s, float min_reach, double interval)
{
    const float overlap = match(t, s, interval);
    const float likeness = likeness_of(&t->shape, s);
    /* Anything might turn up near a track that is out of sight. */
    if (t->unseen > interval && overlap < CLOSE_MATCH)
        return 0;
    const float reach = reach_of(t) + (t->frames < 2 ? min_reach : 0);
    const float nearness =
        likeness > MIN_LIKENESS ? pf_fmax(1 - distance(&t->shape, s) / reach, 0) : 0;
    return (overlap + 0.3f * nearness) * (1 + likeness) * (t->id ? 1.5f : 1);
}

/* Returns whether the glide is long enough to be motion. */
static bool extend_glide(pf_glide *g, const pf_track *t, bool clutter)
{
    const pf_shape *s = &t->shape;
    const float step[] = {s->centre[0] - g->from[0], s->centre[1] - g->from[1]};
    const float change[] = {step[0] - g->step[0], step[1] - g->step[1]};
    const float size = length(step), growth = pf_fmax(s->area / g->area, g->area / s->area);
    const bool steady = size >= MIN_STEP && growth < MAX_GROWTH;
    const bool goes_on =
        steady && g->steps && length(change) < 0.7f * pf_fmax(size, length(g->step));
    *g = (pf_glide){
        .from = {s->centre[0], s->centre[1]},
        .step = {step[0], step[1]},
        .area = s->area,
        .first_area = goes_on ? g->first_area : g->area,
        .duration = g->since_sample + (goes_on ? g->duration : 0),
        .distance = size + (goes_on ? g->distance : 0),
        .steps = steady + (goes_on ? g->steps : 0),
    };
    const float side = pf_fmin(pf_shape_side(s, 0), pf_shape_side(s, 1));
    const bool from_birth = g->duration >= 0.999 * t->age;
    /* The centroid of a patch that spreads or fades at one end moves by this much. So does that of
     * a figure that creeps behind a pillar, but it keeps its pace for longer. */
    const float resized = g->duration < MAX_FADE ? fabsf(g->first_area / s->area - 1) : 0;
    const float along = hypotf(step[0] * pf_shape_side(s, 0), step[1] * pf_shape_side(s, 1));
    const float drift = resized * along / (2 * pf_fmax(size, MIN_STEP));
    return g->steps >= (clutter      ? 4
                        : from_birth ? 2
                                     : 3) &&
           g->distance - drift >=
               (from_birth ? FIRST_GLIDE : 1) * pf_fmax(GLIDE_PIXELS, GLIDE_SHARE * side);
}

/* Someone close to the lens is cut by the border and gone in a few frames, with no two steps alike.
 * But both sides of the box go the same way, as those of a patch that grows or fades do not.
 * Returns how far they have gone. */
static float extend_stride(pf_track *t, const pf_shape *s)
{
    const pf_shape *last = &t->seen;
    const bool goes_on = pf_shape_overlap(last, s, 0) > 0 && likeness_of(last, s) > STRIDE_LIKENESS;
    const float kept = expf(-(float)(t->unseen + t->merged) / STRIDE_TIME);
    for (int k = 0; k < PF_AXES; k++) {
        const float low = s->low[k] - last->low[k], high = s->high[k] - last->high[k];
        const float both = pf_fclamp(0, pf_fmin(low, high), pf_fmax(low, high));
        t->carried[k] = goes_on ? kept * t->carried[k] + both : 0;
    }
    t->seen = *s;
    return length(t->carried);
}

static void sweep(pf_track *t)
{
    if (t->moving && t->resting > MAX_REST)
        t->moving = false;
    const float peak = pf_fmax(t->swept.area, t->shape.area);
    pf_shape_join(&t->swept, &t->shape);
    t->swept.area = peak;
    if (!t->moving && (t->has_moved || t->age > MAX_LEAD))
        t->swept = t->shape;
}

void pf_track_correct(pf_track *t, const pf_shape *s, double interval, float diagonal, bool clutter)
{
    const float overlap = match(t, s, interval), stride = extend_stride(t, s);
    const int score = overlap > CLOSE_MATCH ? 2 : overlap > FAIR_MATCH ? 1 : -ESTABLISHED / 2;
    t->coherence = pf_iclamp(t->coherence + score, 0, MAX_COHERENCE);
    /* The mean of the first steps, and then a running one. What a merge hid was not a step. */
    const double elapsed = t->unseen + t->merged;
    const double gain = pf_dmax(1.0 / t->frames, pf_dmin(t->unseen / VELOCITY_TIME, 1));
    for (int k = 0; k < PF_AXES && elapsed > 1e-6; k++)
        t->velocity[k] += (float)(gain * (s->centre[k] - t->shape.centre[k]) / elapsed);
    t->shape = *s;
    t->visible = s->area;
    t->frames += t->frames < INT32_MAX;
    t->unseen = t->merged = 0;
    sweep(t);
    if (interval >= SPARSE)
        set_moving(t, 0);
    if (!clutter && t->frames > 2 && stride >= STRIDE_SHARE * diagonal)
        set_moving(t, t->has_moved || t->age > MAX_LEAD ? interval : t->age);
    for (int i = 0; i < PF_TIME_SCALES; i++)
        if (t->glide[i].since_sample >= TIME_SCALES[i] && extend_glide(&t->glide[i], t, clutter) &&
            t->coherence >= ESTABLISHED)
            set_moving(t, t->has_moved || t->age > MAX_LEAD ? t->glide[i].duration : t->age);
}

void pf_track_confine(pf_track *t, const pf_shape *blob, double interval)
{
    for (int k = 0; k < PF_AXES; k++) {
        shift(&t->shape, k, pf_fmax(blob->low[k] - t->shape.low[k], 0));
        shift(&t->shape, k, pf_fmin(blob->high[k] - t->shape.high[k], 0));
        t->shape.low[k] = pf_fmax(t->shape.low[k], blob->low[k]);
    }
    t->unseen = 0;
    t->merged += interval;
    sweep(t);
}

bool pf_track_is_established(const pf_track *t)
{
    return t->moving || (t->coherence >= ESTABLISHED && t->age >= MIN_AGE);
}

bool pf_track_is_lost(const pf_track *t, double interval)
{
    return t->unseen > (t->id ? MAX_UNSEEN : 0) + 1.5 * pf_dmin(interval, SPARSE) * (t->id != 0) ||
           t->merged > MAX_MERGED;
}
