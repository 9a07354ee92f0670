/* An object's colours, as a coarse histogram. */
#ifndef PF_TRACK_PALETTE_H
#define PF_TRACK_PALETTE_H

#include "dsp/dsp.h"

enum { PF_PALETTE_LUMAS = 4, PF_PALETTE_HUES = 3 };
enum { PF_PALETTE_BINS = PF_PALETTE_LUMAS * PF_PALETTE_HUES * PF_PALETTE_HUES };

/* Starts zeroed, which is a palette that is not known. */
typedef struct pf_palette {
    float count[PF_PALETTE_BINS], total;
} pf_palette;

void pf_palette_add_pixel(pf_palette *palette, const pf_image *image, int at, float weight);

/* Keeps a share of the palette, and adds the other to it. */
void pf_palette_mix(pf_palette *palette, float kept, const pf_palette *other);

/* The Bhattacharyya coefficient, from 0 for no colour in common to 1; 1 if either is not known. */
float pf_palette_similarity(const pf_palette *a, const pf_palette *b);

#endif
