/* The kernels on 3x3 squares: the sweeps of the cut, and clean-up. */
#include <assert.h>

#include "dsp/kernel.h"

static_assert(9 * PF_MAX_DEMAND <= INT16_MAX, "a node's nine neighbours are summed in 16 bits");
static_assert(PF_SPAN <= 32, "a span's open nodes are the bits of one word");

PF_INLINE bool settle_span(int16_t *own, const int16_t *other, short margin, int stride)
{
    short largest = 0;
    INDEPENDENT
    for (int i = 0; i < PF_SPAN; i++) {
        short sum = 0, any = 0;
        UNROLLED
        for (int y = -1; y <= 1; y++) {
            UNROLLED
            for (int x = -1; x <= 1; x++) {
                sum = (short)(sum + other[i + y * stride + x]);
                any = (short)(any | other[i + y * stride + x]);
            }
        }
        const short value = own[i];
        const short won = (short)((short)(value - margin) >= sum ? -1 : value);
        own[i] = (short)(value <= 0 ? value : any < 0 ? 0 : won);
        largest = pf_smax(largest, own[i]);
    }
    return largest > 0;
}

static void find_spans(uint8_t *flags, int stride, const int16_t *values, pf_tile tile)
{
    values += tile.start;
    for (int y = 0; y < tile.rows; y++, values += tile.stride, flags += stride) {
        uint64_t words[PF_SPAN / 4], any = 0;
        memcpy(words, values, sizeof words);
        for (int i = 0; i < PF_SPAN / 4; i++)
            any |= words[i];
        *flags = any != 0;
    }
}

static int list_open(int32_t *nodes, int32_t first, const int16_t *values, const int32_t *spans,
                     int count)
{
    uint32_t bit[PF_SPAN];
    for (int i = 0; i < PF_SPAN; i++)
        bit[i] = 1U << i;
    int listed = 0;
    for (int k = 0; k < count; k++) {
        uint32_t open = 0;
        for (int i = 0; i < PF_SPAN; i++)
            open |= bit[i] & -(uint32_t)(values[spans[k] + i] > 0);
        for (; open; open &= open - 1)
            nodes[listed++] = first + spans[k] + __builtin_ctz(open);
    }
    return listed;
}

static int settle(int16_t *own, const int16_t *other, int margin, int stride, int32_t *spans,
                  int count)
{
    int kept = 0;
    for (int k = 0; k < count; k++) {
        const int32_t at = spans[kept] = spans[k];
        kept += settle_span(own + at, other + at, (short)margin, stride);
    }
    return kept;
}

static void rank_filter(uint8_t *out, const uint8_t *in, int rank, pf_tile tile)
{
    FOR_EACH_PIXEL (tile) {
        uint8_t sum = 0;
        for (int k = 0; k < 9; k++)
            sum = (uint8_t)(sum + in[i + ((k / 3 - 1) * tile.stride + k % 3 - 1)]);
        out[i] = sum >= (uint8_t)rank;
    }
}

void FOR_THIS_ISA(pf_dsp_init_masks)(pf_dsp *dsp)
{
    dsp->find_spans = find_spans;
    dsp->list_open = list_open;
    dsp->settle = settle;
    dsp->rank_filter = rank_filter;
}
