/* Allocates and restarts what the default preset learns. */
#include "model/model.h"

#include <string.h>

pf_image pf_image_alloc(pf_arena *arena, const pf_layout *layout)
{
    pf_image image;
    for (int c = 0; c < PF_CHANNELS; c++)
        image.plane[c] = PF_NEW_PLANE(arena, layout, int16_t);
    return image;
}

static void dictionary_alloc(pf_dictionary *d, pf_arena *arena, const pf_layout *layout)
{
    d->layout = *layout;
    d->mean = pf_image_alloc(arena, layout);
    for (int k = 0; k < PF_STORED_ATOMS; k++)
        d->stored[k] = pf_image_alloc(arena, layout);
}

void pf_model_alloc(pf_model *m, pf_arena *arena, const pf_layout *layout)
{
    dictionary_alloc(&m->dictionary, arena, layout);
    m->history = (pf_history){
        .last_luma = PF_NEW_PLANE(arena, layout, int16_t),
        .reference = PF_NEW_PLANE(arena, layout, int16_t),
        .noise = {PF_NEW_PLANE(arena, layout, int16_t), PF_NEW_PLANE(arena, layout, int16_t)},
        .peak = PF_NEW_PLANE(arena, layout, int16_t),
        .foreground_ticks = PF_NEW_PLANE(arena, layout, uint16_t),
        .still = PF_NEW_PLANE(arena, layout, uint8_t),
        .change = PF_NEW_PLANE(arena, layout, int8_t),
    };
    m->near_mask = PF_NEW_PLANE(arena, layout, uint8_t);
    m->life = PF_NEW_PLANE(arena, layout, uint8_t);
}

void pf_model_fill_margins(pf_model *m)
{
    for (int c = 0; c < PF_CHANNELS; c++)
        pf_fill_margins(&m->dictionary.layout, m->dictionary.mean.plane[c], sizeof(int16_t));
    pf_fill_margins(&m->dictionary.layout, m->history.noise[PF_LUMA], sizeof(int16_t));
}

void pf_model_forget_atoms(pf_model *m)
{
    const size_t length = (size_t)pf_plane_length(&m->dictionary.layout);
    for (int k = 0; k < PF_STORED_ATOMS; k++) {
        for (int c = 0; c < PF_CHANNELS; c++)
            memset(m->dictionary.stored[k].plane[c], 0, length * sizeof(int16_t));
        m->usage[k] = m->w[PF_ATOM_STORED + k] = 0;
    }
}

void pf_model_restart(pf_model *m, const pf_image *frame)
{
    const size_t length = (size_t)pf_plane_length(&m->dictionary.layout);
    for (int c = 0; c < PF_CHANNELS; c++)
        memcpy(m->dictionary.mean.plane[c], frame->plane[c], length * sizeof(int16_t));
    pf_model_forget_atoms(m);
    pf_model_fill_margins(m);
    memset(m->history.foreground_ticks, 0, length * sizeof(uint16_t));
    memset(m->history.peak, 0, length * sizeof(int16_t));
    memset(m->near_mask, 0, length);
    memset(m->life, 0, length);
    memset(m->w, 0, sizeof m->w);
    m->w[PF_ATOM_MEAN] = 1;
    m->view = pf_identity();
    m->age = m->scene_change_frames = m->displaced = m->lost = m->settling = m->crowded = 0;
}

void pf_model_forget_scene(pf_model *m)
{
    memset(m->shadows, 0, sizeof m->shadows);
    memset(m->codec_error, 0, sizeof m->codec_error);
    m->object_contrast = m->object_area = 0;
}
