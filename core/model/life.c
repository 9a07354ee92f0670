/* Counts the pixels of a blob that have lately changed, and scores its life by them. */
#include "model/life.h"

#include "util/numeric.h"

typedef struct detection {
    const pf_workspace *ws;
    const pf_change_step *step;
    const uint8_t *active;
} detection;

static void detect_band(void *context, pf_band band)
{
    const detection *d = context;
    for (int column = 0; column < d->ws->layout.tiles; column++) {
        const pf_tile tile = pf_tile_at(&d->ws->layout, band, column);
        if (d->active[tile.index])
            d->ws->dsp.detect_change(d->step, tile);
    }
}

void pf_detect_changes(const pf_workspace *ws, const pf_change_step *step, const uint8_t *active)
{
    pf_for_bands(ws->pool, &ws->layout, detect_band, &(detection){ws, step, active});
}

/* Over `count` pixels, where the mask has the given value. */
static void count_where(pf_changes *changes, const int8_t *change, const uint8_t *mask,
                        uint8_t value, int count)
{
    uint16_t brighter = 0, darker = 0;
    for (int i = 0; i < count; i++) {
        brighter = (uint16_t)(brighter + ((change[i] > 0) & (mask[i] == value)));
        darker = (uint16_t)(darker + ((change[i] < 0) & (mask[i] == value)));
    }
    changes->brighter += brighter;
    changes->darker += darker;
}

void pf_count_changes(pf_changes *changes, const int8_t *change, const uint8_t *mask,
                      const pf_run *run, int stride)
{
    const int start = run->start, length = run->length;
    const int above = start - stride, below = start + stride, left = start - 1,
              right = start + length;
    count_where(changes, change + start, mask + start, 1, length);
    count_where(changes, change + above, mask + above, 0, length);
    count_where(changes, change + below, mask + below, 0, length);
    count_where(changes, change + left, mask + left, 0, 1);
    count_where(changes, change + right, mask + right, 0, 1);
}

bool pf_is_stirring(pf_changes changes, float area, const pf_tuning *t)
{
    return (float)pf_imin(changes.brighter, changes.darker) > t->stir_share * area;
}

uint8_t pf_next_life(float life, bool stirring, int ticks, const pf_tuning *t)
{
    const float step = PF_ALIVE * (float)ticks / (t->life_time * PF_TICKS_PER_SECOND);
    const float next = stirring ? life + step : life < PF_ALIVE ? life - step : life;
    return (uint8_t)(pf_fclamp(next, 0, UINT8_MAX) + 0.5f);
}
