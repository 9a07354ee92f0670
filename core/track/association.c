/* Pairs each frame's blobs with the tracks, greedily, best match first. */
#include "track/association.h"

#include <assert.h>

#include "util/numeric.h"

/* The most that the box around an object's pieces may exceed the one that it had when whole. */
static const float MAX_SPREAD = 1.2f;

static_assert(PF_MAX_OBJECTS <= INT16_MAX, "pairs are indices of 16 bits");

/* One call's inputs. */
typedef struct matching {
    pf_association *pairs;
    pf_track *track;
    int track_count;
    pf_detection *detection;
    int detection_count;
    const pf_tracking_step *step;
} matching;

/* Returns false if no free track has an affinity with a free detection. */
static bool pair_best(const matching *m)
{
    pf_association *p = m->pairs;
    int track = PF_UNMATCHED, detection = PF_UNMATCHED;
    float best = 0;
    for (int i = 0; i < m->track_count; i++) {
        for (int j = 0; p->detection_of[i] == PF_UNMATCHED && j < m->detection_count; j++) {
            if (p->affinity[i][j] > best && p->track_of[j] == PF_UNMATCHED) {
                best = p->affinity[i][j];
                track = i;
                detection = j;
            }
        }
    }
    if (track == PF_UNMATCHED)
        return false;
    p->detection_of[track] = (int16_t)detection;
    p->track_of[detection] = (int16_t)track;
    return true;
}

static void pair_all(const matching *m, bool needs_id)
{
    for (int i = 0; i < m->track_count; i++)
        for (int j = 0; j < m->detection_count; j++)
            m->pairs->affinity[i][j] =
                needs_id && !m->track[i].id
                    ? 0
                    : pf_track_affinity(&m->track[i], &m->detection[j], m->step);
    while (pair_best(m))
        continue;
}

static bool lies_within(const pf_shape *part, const pf_shape *whole)
{
    return pf_shape_overlap(part, whole, 0) > 0.5f * pf_shape_overlap(part, part, 0);
}

/* A spare blob is a piece of an object if it lies where that was expected, and is a sliver or close
 * to the rest. Pieces that have moved apart, so that their box outgrows the object's, are separate
 * things. */
static bool is_piece(const pf_shape *spare, const pf_shape *rest, const pf_track *track,
                     const pf_tuning *tuning)
{
    if (!lies_within(spare, &track->shape))
        return false;
    if (spare->area < tuning->sliver_share * track->usual.area)
        return true;
    const float gap = 0.3f * pf_fmin(sqrtf(spare->area), sqrtf(rest->area));
    if (pf_shape_overlap(spare, rest, gap + 1) == 0)
        return false;
    pf_shape both = *rest;
    pf_shape_join(&both, spare);
    return pf_shape_overlap(&both, &both, 0) <=
           MAX_SPREAD * pf_shape_overlap(&track->usual, &track->usual, 1);
}

static void join_pieces(const matching *m)
{
    pf_association *p = m->pairs;
    for (int j = 0; j < m->detection_count; j++) {
        for (int i = 0; p->track_of[j] == PF_UNMATCHED && i < m->track_count; i++) {
            if (!m->track[i].id || p->detection_of[i] == PF_UNMATCHED)
                continue;
            pf_detection *rest = &m->detection[p->detection_of[i]];
            if (is_piece(&m->detection[j].shape, &rest->shape, &m->track[i], m->step->tuning)) {
                pf_detection_join(rest, &m->detection[j]);
                p->track_of[j] = (int16_t)i;
            }
        }
    }
}

/* The track whose blob hides one that has none of its own, or PF_UNMATCHED. */
static int occluder_of(const matching *m, int hidden)
{
    const int16_t *detection_of = m->pairs->detection_of;
    const pf_track *track = &m->track[hidden];
    if (!track->id || detection_of[hidden] != PF_UNMATCHED)
        return PF_UNMATCHED;
    for (int k = 0; k < m->track_count; k++)
        if (detection_of[k] != PF_UNMATCHED &&
            lies_within(&track->shape, &m->detection[detection_of[k]].shape) &&
            track->shape.area >= m->step->tuning->sliver_share * m->track[k].shape.area)
            return k;
    return PF_UNMATCHED;
}

/* Objects that pass each other share a blob, and each goes on as it was going. */
static void correct_tracks(const matching *m)
{
    int occluder[PF_MAX_OBJECTS] = {0};
    float hidden_area[PF_MAX_OBJECTS] = {0}; /* by occluder */
    for (int i = 0; i < m->track_count; i++)
        if ((occluder[i] = occluder_of(m, i)) != PF_UNMATCHED)
            hidden_area[occluder[i]] += m->track[i].shape.area;
    for (int i = 0; i < m->track_count; i++) {
        const int owner = occluder[i] == PF_UNMATCHED ? i : occluder[i];
        if (m->pairs->detection_of[owner] == PF_UNMATCHED)
            continue;
        pf_track *track = &m->track[i];
        const pf_detection *blob = &m->detection[m->pairs->detection_of[owner]];
        if (hidden_area[owner] == 0) {
            pf_track_correct(track, blob, m->step);
        } else {
            pf_track_confine(track, blob, pf_fmax(track->usual.area, m->track[owner].usual.area),
                             m->step);
            track->visible = blob->shape.area * track->shape.area /
                             (hidden_area[owner] + m->track[owner].shape.area);
        }
    }
}

void pf_associate(pf_association *association, pf_track *tracks, int track_count,
                  pf_detections *detections, const pf_tracking_step *step)
{
    assert(track_count <= PF_MAX_OBJECTS && detections->count <= PF_MAX_OBJECTS);
    const matching m = {association,       tracks, track_count, detections->item,
                        detections->count, step};
    for (int i = 0; i < PF_MAX_OBJECTS; i++)
        association->detection_of[i] = association->track_of[i] = PF_UNMATCHED;
    /* Tracks with no id come last, so that a piece of an object does not become one itself. */
    pair_all(&m, true);
    join_pieces(&m);
    pair_all(&m, false);
    correct_tracks(&m);
}
