/* The kernels on 3x3 squares: the sweeps of the cut, and clean-up. */
#include "dsp/kernel.h"

PF_INLINE bool settle_cell(int16_t *own, const int16_t *other, short margin, int stride)
{
    short largest = 0;
    INDEPENDENT
    for (int i = 0; i < PF_CELL; i++) {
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

static void find_cells(uint8_t *flags, const int16_t *values, int count)
{
    for (int k = 0; k < count; k++, values += PF_CELL) {
        uint64_t words[PF_CELL / 4], any = 0;
        memcpy(words, values, sizeof words);
        for (int i = 0; i < PF_CELL / 4; i++)
            any |= words[i];
        flags[k] = any != 0;
    }
}

static int settle(int16_t *own, const int16_t *other, int margin, int stride, int32_t *cells,
                  int count)
{
    int kept = 0;
    for (int k = 0; k < count; k++) {
        const int32_t at = cells[kept] = cells[k];
        kept += settle_cell(own + at, other + at, (short)margin, stride);
    }
    return kept;
}

static void rank_filter(uint8_t *out, const uint8_t *in, int rank, int stride, pf_band band)
{
    INDEPENDENT
    for (int i = band.start; i < band.start + band.count; i++) {
        uint8_t sum = 0;
        for (int y = -1; y <= 1; y++)
            for (int x = -1; x <= 1; x++)
                sum = (uint8_t)(sum + in[i + y * stride + x]);
        out[i] = sum >= (uint8_t)rank;
    }
}

void FOR_THIS_ISA(pf_dsp_init_masks)(pf_dsp *dsp)
{
    dsp->find_cells = find_cells;
    dsp->settle = settle;
    dsp->rank_filter = rank_filter;
}
