/* The tracker's public calls: the births and deaths of tracks, their ids, and what is reported. */
#include "proxflow/tracker.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "track/association.h"
#include "track/weather.h"
#include "util/numeric.h"

/* Seconds, as the header says. */
static const double BRIEF = 0.2;
/* A long interval is a gap if it is this multiple of the one before. */
static const double GAP_RATIO = 3;

struct pf_tracker {
    pf_arena arena;
    pf_tuning tuning; /* for masks that come without a separator */
    bool keeps_weather;
    double last_interval; /* 0 before the first frame */
    pf_detections detections;
    pf_association association;
    pf_track track[PF_MAX_OBJECTS];
    int track_count;
    pf_weather weather;
    int64_t last_id;
    pf_object object[PF_MAX_OBJECTS];
    pf_tracked totals; /* of the tracks that have ended */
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
        const pf_layout layout = pf_layout_for(width, height);
        pf_detections_alloc(&t->detections, &arena, &layout, min_size);
        t->tuning = pf_default_tuning();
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

void pf_tracker_keep_weather(pf_tracker *t, int keep)
{
    if (t)
        t->keeps_weather = keep;
}

/* Counts a track that has never been reported as moving, by the reason. */
static void count_left_out(pf_tracked *totals, const pf_track *track)
{
    if (track->was_subject)
        return;
    if (track->motion.has_moved)
        totals->weather++;
    else if (track->motion.age - track->unseen < BRIEF)
        totals->brief++;
    else
        totals->stationary++;
}

void pf_tracker_reset(pf_tracker *t)
{
    if (!t)
        return;
    while (t->track_count)
        count_left_out(&t->totals, &t->track[--t->track_count]);
    t->weather = (pf_weather){0};
}

static void end_lost_tracks(pf_tracker *t, const pf_tracking_step *step)
{
    int kept = 0;
    for (int i = 0; i < t->track_count; i++) {
        if (t->association.detection_of[i] == PF_UNMATCHED && pf_track_is_lost(&t->track[i], step))
            count_left_out(&t->totals, &t->track[i]);
        else
            t->track[kept++] = t->track[i];
    }
    t->track_count = kept;
}

static void start_new_tracks(pf_tracker *t, const pf_tracking_step *step)
{
    t->totals.overflow += t->detections.left_out;
    for (int j = 0; j < t->detections.count; j++) {
        const pf_detection *detection = &t->detections.item[j];
        if (t->association.track_of[j] != PF_UNMATCHED)
            continue;
        pf_weather_add_birth(&t->weather, &detection->shape);
        if (t->track_count < PF_MAX_OBJECTS)
            t->track[t->track_count++] = pf_track_start(detection, step);
        else
            t->totals.overflow++;
    }
}

/* Takes over the id of an object that went out of sight nearby, or else the next one. */
static void identify(pf_tracker *t, pf_track *found, const pf_tuning *tuning)
{
    pf_track *lost = NULL;
    float best = 0;
    for (pf_track *k = t->track; k < t->track + t->track_count; k++) {
        const float resemblance = pf_track_resemblance(k, found, tuning);
        lost = resemblance > best ? k : lost;
        best = pf_fmax(best, resemblance);
    }
    found->id = lost ? lost->id : ++t->last_id;
    if (lost)
        *lost = (pf_track){.shape = lost->shape, .unseen = INFINITY, .was_subject = true};
}

/* In the frame's position, and within it. */
static pf_box box_in_frame(const pf_shape *shape, const pf_sighting *sighting)
{
    const int width = sighting->layout->width, height = sighting->layout->height;
    const pf_point low = pf_map(&sighting->view, shape->low[0], shape->low[1]);
    const pf_point high = pf_map(&sighting->view, shape->high[0], shape->high[1]);
    const int x = pf_iclamp((int)lrintf(low.x), 0, width - 1);
    const int y = pf_iclamp((int)lrintf(low.y), 0, height - 1);
    return (pf_box){x, y, pf_iclamp((int)lrintf(high.x), x + 1, width) - x,
                    pf_iclamp((int)lrintf(high.y), y + 1, height) - y};
}

static void report_object(pf_tracker *t, pf_track *k, const pf_sighting *sighting,
                          const pf_tracking_step *step, pf_tracked *tracked)
{
    pf_motion *m = &k->motion;
    const bool is_strand = !t->keeps_weather && pf_is_strand(k, step);
    m->stands_out = !is_strand && (m->stands_out || pf_stands_out(&t->weather, k, step));
    const bool is_weather = is_strand || (tracked->in_weather && !m->stands_out);
    /* Someone who walks into a web or a splash may take over its track. Their event must not be
     * dated back to when the web began to move. */
    if (is_weather)
        m->moving_time = is_strand ? 0 : pf_dmin(m->moving_time, m->followed + BRIEF);
    const bool moving = pf_motion_is_recent(m) && !is_weather;
    k->was_subject |= moving;
    tracked->certain |= moving && m->stands_out;
    if (m->stands_out || !(is_strand || tracked->in_weather))
        tracked->undecided = pf_dmax(tracked->undecided, pf_motion_lead(m));
    assert(tracked->count < PF_MAX_OBJECTS);
    t->object[tracked->count++] = (pf_object){
        .id = k->id,
        .box = box_in_frame(&k->seen, sighting),
        .area = pf_imax((int)k->visible, 1),
        .age = m->age,
        .moving = moving,
        .moving_time = moving ? m->moving_time : 0,
        .peak_area = (int)m->swept.area,
        .swept = box_in_frame(&m->swept, sighting),
        .resting = moving ? m->resting : 0,
    };
}

static void report(pf_tracker *t, const pf_sighting *sighting, const pf_tracking_step *step,
                   pf_tracked *tracked)
{
    *tracked = t->totals;
    tracked->objects = t->object;
    tracked->in_weather = !t->keeps_weather && step->interval < PF_SPARSE_INTERVAL &&
                          pf_weather_is_on(&t->weather, step->tuning);
    for (pf_track *k = t->track; k < t->track + t->track_count; k++) {
        if (!k->id && pf_track_is_established(k))
            identify(t, k, step->tuning);
        if (k->unseen == 0)
            report_object(t, k, sighting, step, tracked);
        if (k->motion.age >= BRIEF || k->motion.has_moved)
            count_left_out(tracked, k);
    }
}

/* One long interval is a gap, across which nothing can be followed. Several in a row are the rate.
 * Returns the interval that the frame stands for. */
static double bridge_gap(pf_tracker *t, double interval)
{
    const double usual = t->last_interval > 0 ? t->last_interval : interval;
    if (interval > 0)
        t->last_interval = interval;
    if (interval < PF_SPARSE_INTERVAL || interval <= GAP_RATIO * usual)
        return interval;
    pf_tracker_reset(t);
    return usual;
}

/* The detections' mask has been filled. */
static void take_frame(pf_tracker *t, const pf_sighting *sighting, double interval,
                       pf_tracked *tracked)
{
    const float width = (float)sighting->layout->width, height = (float)sighting->layout->height;
    const pf_tracking_step step = {sighting->tuning, bridge_gap(t, pf_dmin(interval, 1e9)),
                                   hypotf(width, height), width * height};
    pf_detect(&t->detections, sighting);
    pf_weather_advance(&t->weather, &step);
    for (int i = 0; i < t->track_count; i++) {
        pf_track_move(&t->track[i], &sighting->anchor_step);
        pf_track_predict(&t->track[i], &step);
    }
    pf_associate(&t->association, t->track, t->track_count, &t->detections, &step);
    end_lost_tracks(t, &step);
    start_new_tracks(t, &step);
    report(t, sighting, &step, tracked);
}

pf_status pf_tracker_follow(pf_tracker *t, const pf_separator *separator, double interval,
                            pf_tracked *tracked)
{
    if (!t || !separator || !(interval >= 0) || !tracked)
        return PF_ERR_ARGUMENT;
    const pf_sighting sighting = pf_separator_sighting(separator);
    const pf_layout layout = t->detections.layout;
    if (sighting.layout->width != layout.width || sighting.layout->height != layout.height)
        return PF_ERR_ARGUMENT;
    uint8_t *restrict to = t->detections.mask;
    const uint8_t *restrict mask = sighting.mask, *restrict region = sighting.region;
    if (!mask)
        memset(to, 0, (size_t)pf_plane_length(&layout));
    for (int i = 0, count = pf_plane_length(&layout); mask && i < count; i++)
        to[i] = mask[i] & region[i];
    take_frame(t, &sighting, interval, tracked);
    return PF_OK;
}

pf_status pf_tracker_update(pf_tracker *t, const uint8_t *mask, ptrdiff_t stride, double interval,
                            pf_tracked *tracked)
{
    if (!t || !mask || labs(stride) < t->detections.layout.width || !(interval >= 0) || !tracked)
        return PF_ERR_ARGUMENT;
    const pf_layout layout = t->detections.layout;
    for (ptrdiff_t y = 0; y < layout.height; y++) {
        const uint8_t *restrict from = mask + y * stride;
        uint8_t *restrict to = t->detections.mask + y * layout.stride;
        for (int x = 0; x < layout.width; x++)
            to[x] = from[x] != 0;
    }
    take_frame(t,
               &(pf_sighting){.layout = &layout,
                              .tuning = &t->tuning,
                              .view = pf_identity(),
                              .anchor_step = pf_identity()},
               interval, tracked);
    return PF_OK;
}
