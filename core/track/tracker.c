/* Greedy nearest-neighbour association of blobs with constant-velocity tracks. */
#include "proxflow/tracker.h"

#include <stdlib.h>

#include "track/track.h"
#include "util/blobs.h"
#include "util/numeric.h"

enum { NONE = -1 };
/* Seconds, as the header says. */
static const double BRIEF = 0.2;
/* The share of the frame's diagonal that something new may cover in its first step. */
static const float FIRST_REACH = 0.04f;
/* An object smaller than this share of another is taken into it. */
static const float MIN_GUEST = 0.2f;
/* New blobs in a frame, above which it is raining or snowing. */
static const float CLUTTER = 2;

struct pf_tracker {
    pf_arena arena;
    pf_layout layout;
    double min_size;
    float diagonal;
    uint8_t *plane;
    pf_blobs blobs;
    pf_shape *shape; /* by blob, and then only the chosen ones */
    int shape_count, track_count;
    pf_track track[PF_MAX_OBJECTS];
    int16_t shape_of[PF_MAX_OBJECTS], track_of[PF_MAX_OBJECTS];
    float affinity[PF_MAX_OBJECTS][PF_MAX_OBJECTS];
    float births; /* of tracks in a frame, lately */
    int64_t last_id;
    pf_object object[PF_MAX_OBJECTS];
    pf_tracked totals;
};

pf_status pf_tracker_create(pf_tracker **tracker, int width, int height, double min_size)
{
    if (!tracker)
        return PF_ERR_ARGUMENT;
    *tracker = NULL;
    const pf_status status = min_size >= 0 ? pf_check_size(width, height) : PF_ERR_ARGUMENT;
    if (status)
        return status;
    pf_arena arena = {0};
    pf_tracker *t = PF_NEW(&arena, pf_tracker, 1);
    if (t) {
        t->layout = pf_layout_for(width, height);
        t->min_size = min_size;
        t->diagonal = hypotf((float)width, (float)height);
        t->plane = PF_NEW_PLANE(&arena, &t->layout, uint8_t);
        t->shape = PF_NEW(&arena, pf_shape, pf_max_blobs(&t->layout));
        pf_blobs_alloc(&t->blobs, &arena, &t->layout);
        t->arena = arena;
    }
    if (arena.failed) {
        pf_arena_free(&arena);
        return PF_ERR_MEMORY;
    }
    *tracker = t;
    return PF_OK;
}

void pf_tracker_destroy(pf_tracker *t)
{
    if (t)
        pf_arena_free((pf_arena[]){t->arena});
}

static void retire(pf_tracker *t, const pf_track *track)
{
    if (!track->has_moved)
        ++*(track->age - track->unseen < BRIEF ? &t->totals.brief : &t->totals.stationary);
}

void pf_tracker_reset(pf_tracker *t)
{
    while (t && t->track_count)
        retire(t, &t->track[--t->track_count]);
}

static int largest_first(const void *first, const void *second)
{
    const pf_shape *a = first, *b = second;
    const float keys[] = {b->area - a->area, a->centre[1] - b->centre[1],
                          a->centre[0] - b->centre[0]};
    const float key = keys[0] != 0 ? keys[0] : keys[1] != 0 ? keys[1] : keys[2];
    return (key > 0) - (key < 0);
}

static void find_shapes(pf_tracker *t, const uint8_t *mask, ptrdiff_t stride)
{
    const pf_layout layout = t->layout;
    for (ptrdiff_t y = 0; y < layout.height; y++) {
        const uint8_t *restrict from = mask + y * stride;
        uint8_t *restrict to = t->plane + y * layout.stride;
        for (int x = 0; x < layout.width; x++)
            to[x] = from[x] != 0;
    }
    pf_blobs_find(&t->blobs, &layout, t->plane);
    int found = 0;
    for (const pf_run *run = t->blobs.run; run < t->blobs.run + t->blobs.run_count; run++) {
        const int row = run->start / layout.stride;
        const float x = (float)(run->start % layout.stride), y = (float)row,
                    length = (float)run->length;
        const pf_shape shape = {{x, y}, {x + length, y + 1}, {x + length / 2, y + 0.5f}, length};
        if (run->blob == found)
            t->shape[found++] = shape;
        else
            pf_shape_join(&t->shape[run->blob], &shape);
    }
    t->shape_count = 0;
    for (int i = 0; i < found; i++)
        if (t->shape[i].area >= t->min_size)
            t->shape[t->shape_count++] = t->shape[i];
    qsort(t->shape, (size_t)t->shape_count, sizeof *t->shape, largest_first);
    t->totals.overflow += pf_imax(t->shape_count - PF_MAX_OBJECTS, 0);
    t->shape_count = pf_imin(t->shape_count, PF_MAX_OBJECTS);
}

static void associate(pf_tracker *t, double interval)
{
    const float min_reach = FIRST_REACH * t->diagonal;
    for (int i = 0; i < PF_MAX_OBJECTS; i++)
        t->shape_of[i] = t->track_of[i] = NONE;
    for (int i = 0; i < t->track_count; i++)
        for (int j = 0; j < t->shape_count; j++)
            t->affinity[i][j] = pf_track_affinity(&t->track[i], &t->shape[j], min_reach, interval);
    for (;;) {
        int track = NONE, shape = NONE;
        float best = 0;
        for (int i = 0; i < t->track_count; i++) {
            for (int j = 0; t->shape_of[i] == NONE && j < t->shape_count; j++) {
                if (t->track_of[j] == NONE && t->affinity[i][j] > best) {
                    best = t->affinity[i][j];
                    track = i;
                    shape = j;
                }
            }
        }
        if (track == NONE)
            return;
        t->shape_of[track] = (int16_t)shape;
        t->track_of[shape] = (int16_t)track;
    }
}

static bool lies_within(const pf_shape *part, const pf_shape *whole)
{
    return pf_shape_overlap(part, whole, 0) > 0.5f * pf_shape_overlap(part, part, 0);
}

/* A spare blob where an object was expected, and close to the rest of it, is a piece of it. */
static void join_pieces(pf_tracker *t)
{
    for (int j = 0; j < t->shape_count; j++) {
        for (int i = 0; t->track_of[j] == NONE && i < t->track_count; i++) {
            const pf_shape *expected = &t->track[i].shape;
            if (!t->track[i].id || t->shape_of[i] == NONE || !lies_within(&t->shape[j], expected))
                continue;
            pf_shape *rest = &t->shape[t->shape_of[i]];
            const float gap = 0.3f * pf_fmin(sqrtf(t->shape[j].area), sqrtf(rest->area));
            if (pf_shape_overlap(&t->shape[j], rest, gap + 1) > 0) {
                pf_shape_join(rest, &t->shape[j]);
                t->track_of[j] = (int16_t)i;
            }
        }
    }
}

/* The track whose blob hides an object that has none of its own, or NONE. */
static int host_of(const pf_tracker *t, int guest)
{
    const pf_track *track = &t->track[guest];
    for (int k = 0; track->id && t->shape_of[guest] == NONE && k < t->track_count; k++)
        if (t->shape_of[k] != NONE && lies_within(&track->shape, &t->shape[t->shape_of[k]]) &&
            track->shape.area >= MIN_GUEST * t->track[k].shape.area)
            return k;
    return NONE;
}

/* Objects that pass each other share a blob, and each goes on as it was going. */
static void follow(pf_tracker *t, double interval)
{
    int host[PF_MAX_OBJECTS] = {0};
    float guests[PF_MAX_OBJECTS] = {0}; /* their area, by host */
    for (int i = 0; i < t->track_count; i++)
        if ((host[i] = host_of(t, i)) != NONE)
            guests[host[i]] += t->track[i].shape.area;
    for (int i = 0; i < t->track_count; i++) {
        const int owner = host[i] == NONE ? i : host[i];
        if (t->shape_of[owner] == NONE)
            continue;
        pf_track *track = &t->track[i];
        const pf_shape *blob = &t->shape[t->shape_of[owner]];
        if (guests[owner] == 0) {
            pf_track_correct(track, blob, interval, t->diagonal, t->births > CLUTTER);
        } else {
            pf_track_confine(track, blob, interval);
            track->visible =
                blob->area * track->shape.area / (guests[owner] + t->track[owner].shape.area);
        }
    }
}

static void replace_lost(pf_tracker *t, double interval)
{
    int kept = 0;
    for (int i = 0; i < t->track_count; i++) {
        if (t->shape_of[i] == NONE && pf_track_is_lost(&t->track[i], interval))
            retire(t, &t->track[i]);
        else
            t->track[kept++] = t->track[i];
    }
    const int survivors = kept;
    for (int j = 0; j < t->shape_count; j++) {
        if (t->track_of[j] == NONE && kept < PF_MAX_OBJECTS)
            t->track[kept++] = pf_track_start(&t->shape[j], interval);
        else
            t->totals.overflow += t->track_of[j] == NONE;
    }
    t->births = pf_fmax(0.8f * t->births + 0.2f * (float)(kept - survivors), 1e-3f);
    t->track_count = kept;
}

/* Takes over the id of an object that went out of sight nearby, or else the next one. */
static void identify(pf_tracker *t, pf_track *found)
{
    pf_track *lost = NULL;
    float best = 0;
    for (pf_track *k = t->track; k < t->track + t->track_count; k++) {
        const float resemblance = pf_track_resemblance(k, found);
        lost = resemblance > best ? k : lost;
        best = pf_fmax(best, resemblance);
    }
    found->id = lost ? lost->id : ++t->last_id;
    if (lost)
        *lost = (pf_track){.shape = lost->shape, .unseen = INFINITY, .has_moved = true};
}

static pf_box box_of(const pf_shape *s)
{
    const int x = (int)lrintf(s->low[0]), y = (int)lrintf(s->low[1]);
    return (pf_box){x, y, (int)lrintf(s->high[0]) - x, (int)lrintf(s->high[1]) - y};
}

pf_status pf_tracker_update(pf_tracker *t, const uint8_t *mask, ptrdiff_t stride, double interval,
                            pf_tracked *tracked)
{
    if (!t || !mask || labs(stride) < t->layout.width || !(interval >= 0) || !tracked)
        return PF_ERR_ARGUMENT;
    interval = pf_dmin(interval, 1e9);
    find_shapes(t, mask, stride);
    for (int i = 0; i < t->track_count; i++)
        pf_track_predict(&t->track[i], interval);
    associate(t, interval);
    join_pieces(t);
    follow(t, interval);
    replace_lost(t, interval);

    *tracked = t->totals;
    tracked->objects = t->object;
    for (pf_track *k = t->track; k < t->track + t->track_count; k++) {
        if (!k->id && pf_track_is_established(k))
            identify(t, k);
        tracked->stationary += !k->has_moved && k->age >= BRIEF;
        if (k->unseen == 0)
            t->object[tracked->count++] = (pf_object){k->id,
                                                      box_of(&k->shape),
                                                      pf_imax((int)k->visible, 1),
                                                      k->age,
                                                      k->moving,
                                                      k->moving ? k->moving_time : 0,
                                                      (int)k->swept.area,
                                                      box_of(&k->swept),
                                                      {0}};
    }
    return PF_OK;
}
