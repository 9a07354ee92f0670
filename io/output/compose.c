#include "io/output/compose.h"

void pf_compose_overlay(AVFrame *out, const AVFrame *frame, const AVFrame *mask)
{
    static const uint8_t tint[3] = {255, 0, 160};
    for (int y = 0; y < out->height; y++) {
        const uint8_t *on = pf_row(mask, y);
        uint8_t *row = pf_row(out, y);
        memcpy(row, pf_row(frame, y), 3 * (size_t)out->width);
        for (ptrdiff_t x = 0, width = out->width; x < width; x++)
            for (int c = 0; on[x] && c < 3; c++)
                row[3 * x + c] = (uint8_t)((row[3 * x + c] + tint[c]) / 2);
    }
}

void pf_compose_cutout(AVFrame *out, const AVFrame *frame, const AVFrame *mask)
{
    for (int y = 0; y < out->height; y++) {
        const uint8_t *on = pf_row(mask, y), *from = pf_row(frame, y);
        uint8_t *row = pf_row(out, y);
        for (ptrdiff_t x = 0, width = out->width; x < width; x++) {
            for (int c = 0; c < 3; c++)
                row[4 * x + c] = from[3 * x + c] & on[x];
            row[4 * x + 3] = on[x];
        }
    }
}
