/* Predicts one object's place, and corrects that by the blob that matches it. */
#include "track/track.h"

#include "util/numeric.h"

/* Seconds for which a track outlives its blob, and shares one that is too small for two. */
static const double MAX_UNSEEN = 1.5, MAX_MERGED = 5;
/* The time constants of the velocity, and of the usual size and colours. */
static const double VELOCITY_TIME = 0.5, APPEARANCE_TIME = 2;
/* A side that differs from the usual one by more than this ratio is not the object's own. */
static const float MIN_SIDE_RATIO = 0.75f;
/* The share of the frame's diagonal that something new may cover in its first step. */
static const float FIRST_REACH = 0.04f;
/* A frame that matches its prediction by these intersections over union scores 1 and 2. */
static const float FAIR_MATCH = 0.3f, CLOSE_MATCH = 0.6f;
/* The ratio of areas below which nearness alone is no match. */
static const float MIN_LIKENESS = 0.35f;
/* Seconds before an id is given: at a high rate, something is still a sliver after a few frames. */
static const double MIN_AGE = 0.075;
enum { ESTABLISHED = 4, MAX_COHERENCE = 8 };

/* Intersection over union, forgiving a pixel and a share of the distance just covered. */
static float match(const pf_track *t, const pf_shape *s, double interval)
{
    const float covered = pf_length(t->velocity) * (float)pf_dmin(interval, PF_SPARSE_INTERVAL);
    return pf_shape_iou(&t->shape, s, 0.5f + 0.2f * covered);
}

pf_track pf_track_start(const pf_detection *d, const pf_tracking_step *step)
{
    return (pf_track){.shape = d->shape,
                      .seen = d->shape,
                      .usual = d->shape,
                      .palette = d->palette,
                      .visible = d->shape.area,
                      .frames = 1,
                      .motion = pf_motion_start(&d->shape, step)};
}

void pf_track_move(pf_track *t, const pf_homography *map)
{
    const pf_point to = pf_map(map, t->shape.centre[0], t->shape.centre[1]);
    const float by[] = {to.x - t->shape.centre[0], to.y - t->shape.centre[1]};
    for (int k = 0; k < PF_AXES; k++) {
        pf_shape_move(&t->shape, k, by[k]);
        pf_motion_move(&t->motion, k, by[k]);
    }
}

void pf_track_predict(pf_track *t, const pf_tracking_step *step)
{
    for (int k = 0; k < PF_AXES; k++)
        pf_shape_move(&t->shape, k,
                      t->velocity[k] * (float)pf_dmin(step->interval, 2 * MAX_UNSEEN));
    t->unseen += step->interval;
    pf_motion_advance(&t->motion, step);
}

/* How far a track may have strayed from its prediction, which grows while it is unseen. */
static float reach_of(const pf_track *t)
{
    const float unseen = (float)pf_dmin(t->unseen, 2);
    return sqrtf(pf_shape_overlap(&t->shape, &t->shape, 0)) * (0.5f + 2 * unseen) +
           0.5f * pf_length(t->velocity) * unseen;
}

/* From 0 for colours that cannot be the same object's, to 1. */
static float colour_match(const pf_palette *a, const pf_palette *b, const pf_tuning *tuning)
{
    return pf_fmax(pf_palette_similarity(a, b) - tuning->same_colours, 0) /
           (1 - tuning->same_colours);
}

float pf_track_resemblance(const pf_track *lost, const pf_track *found, const pf_tuning *tuning)
{
    if (!lost->id || lost->unseen <= found->motion.age ||
        pf_shape_likeness(&lost->shape, &found->shape) <= MIN_LIKENESS / 2)
        return 0;
    /* What was last seen of it may have been a sliver. */
    const float reach = pf_fmax(reach_of(lost), 2 * sqrtf(lost->motion.swept.area));
    return pf_fmax(1 - pf_shape_distance(&lost->shape, &found->shape) / reach, 0) *
           colour_match(&lost->palette, &found->palette, tuning);
}

float pf_track_affinity(const pf_track *t, const pf_detection *d, const pf_tracking_step *step)
{
    const float overlap = match(t, &d->shape, step->interval);
    const float likeness = pf_shape_likeness(&t->shape, &d->shape);
    /* Anything might turn up near a track that is out of sight. */
    const bool was_hidden = t->unseen > step->interval;
    if (was_hidden && overlap < FAIR_MATCH)
        return 0;
    /* A sliver would drag the track about, so it goes on as it was going instead. */
    if (t->id && d->shape.area < step->tuning->sliver_share * t->usual.area)
        return 0;
    const float reach = reach_of(t) + (t->frames < 2 ? FIRST_REACH * step->diagonal : 0);
    const float nearness = likeness > MIN_LIKENESS
                               ? pf_fmax(1 - pf_shape_distance(&t->shape, &d->shape) / reach, 0)
                               : 0;
    const float by_place = (overlap + 0.3f * nearness) * (1 + likeness) * (t->id ? 1.5f : 1);
    if (by_place == 0)
        return 0;
    /* Something that stays in view may change its colours, as when a lamp comes on. */
    const float by_colour = colour_match(&t->palette, &d->palette, step->tuning);
    return by_place * (was_hidden ? by_colour : by_colour + 0.1f);
}

/* Along one axis, gives the shape its usual side, as near to the prediction as it can be while it
 * lies inside a longer blob or holds a shorter one. */
static void place_by_prediction(pf_shape *shape, const pf_track *t, const pf_shape *blob, int axis)
{
    const float middle = (t->shape.low[axis] + t->shape.high[axis]) / 2;
    shape->low[axis] = middle - pf_shape_side(&t->usual, axis) / 2;
    shape->high[axis] = middle + pf_shape_side(&t->usual, axis) / 2;
    shape->centre[axis] = t->shape.centre[axis];
    shape->area = t->usual.area;
    pf_shape_move(shape, axis, pf_shape_common_shift(shape, blob, axis));
}

/* A blob that is much shorter or longer than usual is partly hidden, or has something attached. Its
 * centre then says little, so the box keeps its usual side and only has to agree with the blob. */
static pf_shape estimate_shape(const pf_track *t, const pf_shape *blob)
{
    pf_shape shape = *blob;
    for (int k = 0; k < PF_AXES; k++) {
        const float usual = pf_shape_side(&t->usual, k), side = pf_shape_side(blob, k);
        if (pf_fmin(side / usual, usual / side) < MIN_SIDE_RATIO)
            place_by_prediction(&shape, t, blob, k);
    }
    return shape;
}

static void learn_size(pf_track *t, const pf_shape *blob, const pf_tracking_step *step)
{
    /* A newcomer is still coming into view, so its size is learned faster. */
    const double time = pf_dclamp(t->motion.age / 4, 1e-6, APPEARANCE_TIME);
    const float rate = (float)pf_dmin(step->interval / time, 1);
    for (int k = 0; k < PF_AXES; k++)
        t->usual.high[k] += rate * (pf_shape_side(blob, k) - pf_shape_side(&t->usual, k));
    t->usual.area += rate * (blob->area - t->usual.area);
}

/* The velocity is the mean of the first steps, and then a running one. */
static void move_to(pf_track *t, const pf_shape *shape)
{
    const double gain = pf_dmax(1.0 / t->frames, pf_dmin(t->unseen / VELOCITY_TIME, 1));
    for (int k = 0; k < PF_AXES && t->unseen > 1e-6; k++)
        t->velocity[k] += (float)(gain * (shape->centre[k] - t->shape.centre[k]) / t->unseen);
    t->shape = *shape;
    t->unseen = 0;
}

void pf_track_correct(pf_track *t, const pf_detection *d, const pf_tracking_step *step)
{
    const float overlap = match(t, &d->shape, step->interval);
    const int score = overlap > CLOSE_MATCH ? 2 : overlap > FAIR_MATCH ? 1 : -ESTABLISHED / 2;
    t->coherence = pf_iclamp(t->coherence + score, 0, MAX_COHERENCE);
    if (!d->is_in_pieces)
        learn_size(t, &d->shape, step);
    const pf_shape shape = estimate_shape(t, &d->shape);
    move_to(t, &shape);
    pf_palette_mix(&t->palette, (float)exp(-step->interval / APPEARANCE_TIME), &d->palette);
    t->seen = d->shape;
    t->visible = d->shape.area;
    t->frames += t->frames < INT32_MAX;
    t->merged = 0;
    pf_motion_observe(&t->motion, d, t->coherence >= ESTABLISHED, step);
}

void pf_track_confine(pf_track *t, const pf_detection *blob, float largest,
                      const pf_tracking_step *step)
{
    pf_shape shape = t->shape;
    for (int k = 0; k < PF_AXES; k++)
        place_by_prediction(&shape, t, &blob->shape, k);
    /* If the blob is no larger than one of the two objects, the other may have gone. So that time
     * counts towards ending its track. */
    t->merged = blob->shape.area > (1 + step->tuning->sliver_share) * largest
                    ? 0
                    : t->merged + step->interval;
    move_to(t, &shape);
    t->seen = shape;
    pf_motion_observe_merged(&t->motion, &t->shape, blob, step);
}

bool pf_track_is_established(const pf_track *t)
{
    return t->motion.has_moved || (t->coherence >= ESTABLISHED && t->motion.age >= MIN_AGE);
}

bool pf_track_is_lost(const pf_track *t, const pf_tracking_step *step)
{
    const double patience =
        t->id ? MAX_UNSEEN + 1.5 * pf_dmin(step->interval, PF_SPARSE_INTERVAL) : 0;
    return t->unseen > patience || t->merged > MAX_MERGED;
}
