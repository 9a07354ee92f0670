#include "ui/views.h"

static const char *const NAMES[PF_VIEW_ALL] = {"input", "background", "mask", "overlay"};

static void paint_row(uint32_t *out, const pf_picture *picture, pf_view view, int y)
{
    const ptrdiff_t first = (ptrdiff_t)y * picture->width;
    const uint8_t *rgb =
        (view == PF_VIEW_BACKGROUND ? picture->background : picture->input) + 3 * first;
    const uint8_t *mask = picture->mask + first;
    for (int x = 0; x < picture->width; x++, rgb += 3) {
        const uint32_t colour = (uint32_t)(rgb[0] << 16 | rgb[1] << 8 | rgb[2]);
        const uint32_t tinted = (colour >> 1 & 0x7F7F7F) + 0x800050;
        out[x] = view == PF_VIEW_MASK                 ? mask[x] * 0x010101U
                 : view == PF_VIEW_OVERLAY && mask[x] ? tinted
                                                      : colour;
    }
}

void pf_views_load(pf_views *views, const pf_picture *picture)
{
    for (pf_view view = 0; view < PF_VIEW_ALL; view++) {
        SDL_Texture **texture = &views->texture[view];
        if (!*texture)
            *texture =
                SDL_CreateTexture(views->renderer, SDL_PIXELFORMAT_RGB888,
                                  SDL_TEXTUREACCESS_STREAMING, picture->width, picture->height);
        void *pixels;
        int pitch;
        if (!*texture || SDL_LockTexture(*texture, NULL, &pixels, &pitch))
            continue;
        for (int y = 0; y < picture->height; y++)
            paint_row((uint32_t *)((char *)pixels + (ptrdiff_t)y * pitch), picture, view, y);
        SDL_UnlockTexture(*texture);
    }
}

void pf_views_draw(const pf_views *views, pf_view shown, int width, int height)
{
    const int across = shown == PF_VIEW_ALL ? 2 : 1;
    const double tall = SDL_min((double)height, width / views->aspect) / across;
    const int panel_width = (int)(tall * views->aspect + 0.5), panel_height = (int)(tall + 0.5);
    for (int i = 0; i < across * across; i++) {
        const pf_view view = shown == PF_VIEW_ALL ? (pf_view)i : shown;
        const SDL_Rect panel = {(width - across * panel_width) / 2 + i % 2 * panel_width,
                                (height - across * panel_height) / 2 + i / 2 * panel_height,
                                panel_width, panel_height};
        if (views->texture[view])
            SDL_RenderCopy(views->renderer, views->texture[view], NULL, &panel);
        pf_draw_text(views->font, views->renderer, panel.x, panel.y, NAMES[view]);
    }
}
