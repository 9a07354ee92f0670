/* Takes the first background as a median of the training frames that agree best.
 *
 * Someone who lingers is in the plain median. But no two frames of them are quite alike, while
 * those of the empty scene are, however far apart in time. So each block takes the samples that lie
 * closest to their nearest neighbours: a k-nearest-neighbour estimate of the mode. */
#include "model/median.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "util/numeric.h"

/* A block is compared on a lattice of points. Blocks grow with the frame, so that their number is
 * bounded: columns and rows together. */
enum { LATTICE = 4, POINTS = LATTICE * LATTICE, MIN_BLOCK = 8, MAX_BLOCKS = 72 };
enum { PAIRS = PF_PREVIEW_SAMPLE * PF_PREVIEW_SAMPLE, MIN_KEPT = 3 };
static_assert(PF_PREVIEW_SAMPLE <= 32, "a block's outliers are the bits of one word");
static_assert(POINTS * UINT8_MAX <= UINT16_MAX, "a block's differences are summed in 16 bits");

void pf_median_alloc(pf_median *m, pf_arena *arena, const pf_layout *layout, int channels,
                     int count)
{
    const int block = pf_imax((layout->width + layout->height) / MAX_BLOCKS, MIN_BLOCK);
    *m = (pf_median){channels, block, (layout->width + block - 1) / block,
                     (layout->height + block - 1) / block, .difference = NULL};
    m->difference = PF_NEW(arena, uint16_t, m->columns * m->rows * PAIRS);
    m->outliers = PF_NEW(arena, uint32_t, m->columns * m->rows);
    for (int k = 0; k < count; k++)
        m->row[k] = PF_NEW(arena, uint8_t, layout->width * channels + PF_SELECT_BLOCK);
}

static uint16_t *differences_in(const pf_median *m, int column, int row)
{
    return m->difference + (ptrdiff_t)(row * m->columns + column) * PAIRS;
}

/* On green. Differences count between two levels: above the noise, and up to a limit. */
static void compare_in_block(const pf_median *m, const pf_workspace *ws, uint8_t *const *samples,
                             int count, int block)
{
    const int column = block % m->columns, row = block / m->columns;
    const uint8_t from = (uint8_t)ws->tuning.calm_noise, to = (uint8_t)ws->tuning.object_levels;
    uint16_t *difference = differences_in(m, column, row);
    for (int point = 0; point < POINTS; point++) {
        const ptrdiff_t x = pf_imin((column * LATTICE + point % LATTICE) * m->block / LATTICE,
                                    ws->layout.width - 1);
        const ptrdiff_t y =
            pf_imin((row * LATTICE + point / LATTICE) * m->block / LATTICE, ws->layout.height - 1);
        uint8_t value[PF_PREVIEW_SAMPLE] = {0};
        for (int k = 0; k < count; k++)
            value[k] = samples[k][(y * ws->layout.width + x) * m->channels + m->channels / 2];
        for (int j = 0; j < count; j++) {
            for (int k = 0; k < PF_PREVIEW_SAMPLE; k++) {
                const uint8_t size =
                    (uint8_t)(pf_bmax(value[j], value[k]) - pf_bmin(value[j], value[k]));
                difference[j * PF_PREVIEW_SAMPLE + k] +=
                    (uint8_t)(pf_bclamp(size, from, pf_bmax(to, from)) - from);
            }
        }
    }
}

/* Sums the differences over the blocks within reach, and returns how many blocks those are. */
static int sum_around(uint32_t *sum, const pf_median *m, const pf_tuning *t, int column, int row)
{
    const int reach = (int)(t->consensus_reach * (float)(m->columns + m->rows) / 2 + 0.5f);
    const int left = pf_imax(column - reach, 0), right = pf_imin(column + reach + 1, m->columns);
    const int top = pf_imax(row - reach, 0), bottom = pf_imin(row + reach + 1, m->rows);
    memset(sum, 0, PAIRS * sizeof *sum);
    for (int y = top; y < bottom; y++) {
        for (int x = left; x < right; x++) {
            const uint16_t *difference = differences_in(m, x, y);
            for (int pair = 0; pair < PAIRS; pair++)
                sum[pair] += difference[pair];
        }
    }
    return (right - left) * (bottom - top);
}

/* The mean of the `wanted` least of a sample's differences, not counting the one with itself. */
static float mean_of_nearest(const uint32_t *difference, int count, int own, int wanted)
{
    uint32_t nearest[PF_PREVIEW_SAMPLE];
    int held = 0;
    for (int k = 0; k < count; k++) {
        if (k == own || (held == wanted && difference[k] >= nearest[held - 1]))
            continue;
        held += held < wanted;
        int at = held - 1;
        for (; at && nearest[at - 1] > difference[k]; at--)
            nearest[at] = nearest[at - 1];
        nearest[at] = difference[k];
    }
    float sum = 0;
    for (int k = 0; k < held; k++)
        sum += (float)nearest[k];
    return sum / (float)pf_imax(held, 1);
}

static uint32_t find_outliers(const pf_median *m, const pf_tuning *t, int count, int block)
{
    uint32_t sum[PAIRS];
    const int blocks = sum_around(sum, m, t, block % m->columns, block / m->columns);
    const int kept = pf_imax((int)(t->background_share * (float)count), MIN_KEPT);
    float spread[PF_PREVIEW_SAMPLE];
    for (int k = 0; k < count; k++)
        spread[k] = mean_of_nearest(sum + (ptrdiff_t)k * PF_PREVIEW_SAMPLE, count, k, kept - 1) /
                    (float)blocks;
    uint32_t outliers = 0;
    for (int k = 0; k < count; k++) {
        int closer = 0;
        for (int j = 0; j < count; j++)
            closer += spread[j] * t->consensus_margin + 0.5f < spread[k];
        outliers |= (uint32_t)(closer >= kept) << k;
    }
    return outliers;
}

void pf_consensus_median(const pf_median *m, const pf_workspace *ws, uint8_t *const *samples,
                         int count, uint8_t *out)
{
    const size_t row_size = (size_t)ws->layout.width * (size_t)m->channels,
                 block_size = (size_t)m->block * (size_t)m->channels;
    for (int block = 0; block < m->columns * m->rows; block++)
        compare_in_block(m, ws, samples, count, block);
    for (int block = 0; block < m->columns * m->rows; block++)
        m->outliers[block] = find_outliers(m, &ws->tuning, count, block);
    for (int y = 0; y < ws->layout.height; y++, out += row_size) {
        for (int k = 0; k < count; k++)
            memcpy(m->row[k], samples[k] + (size_t)y * row_size, row_size);
        for (int x = 0; x < m->columns; x++) {
            const uint32_t outliers = m->outliers[y / m->block * m->columns + x];
            /* Samples that are left out become black and white in turn, which leaves the median of
             * the others as it is. */
            const size_t at = (size_t)x * block_size,
                         size = at + block_size < row_size ? block_size : row_size - at;
            for (int k = 0, filler = 255; k < count; k++)
                if (outliers >> k & 1)
                    memset(m->row[k] + at, filler ^= 255, size);
        }
        ws->dsp.select(out, m->row, count, count / 2, (int)row_size);
    }
}
