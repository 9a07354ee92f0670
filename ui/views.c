/* Lays out and draws the four views. */
#include "ui/views.h"

static const char *const NAMES[PF_VIEW_ALL] = {"input", "background", "mask", "overlay"};

/* What is not watched is dimmed. */
static void paint_row(uint32_t *out, const pf_picture *picture, pf_view view, int y)
{
    const uint8_t *from = picture->view[view].bytes + y * picture->view[view].stride;
    const uint8_t *watched = picture->region.bytes + y * picture->region.stride;
    for (ptrdiff_t x = 0; x < picture->width; x++) {
        const uint32_t colour =
            view == PF_VIEW_MASK
                ? from[x] * 0x010101U
                : (uint32_t)(from[3 * x] << 16 | from[3 * x + 1] << 8 | from[3 * x + 2]);
        out[x] = watched[x] ? colour : (colour >> 2 & 0x3F3F3F) + 0x101018;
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

SDL_Rect pf_views_panel(const pf_views *views, pf_view shown, int index, int width, int height)
{
    const int across = shown == PF_VIEW_ALL ? 2 : 1;
    const double tall = SDL_min((double)height, width / views->aspect) / across;
    const int panel_width = (int)(tall * views->aspect + 0.5), panel_height = (int)(tall + 0.5);
    return (SDL_Rect){(width - across * panel_width) / 2 + index % across * panel_width,
                      (height - across * panel_height) / 2 + index / 2 % across * panel_height,
                      panel_width, panel_height};
}

void pf_views_draw(const pf_views *views, pf_view shown, int width, int height)
{
    for (int i = 0; i < (shown == PF_VIEW_ALL ? PF_VIEW_ALL : 1); i++) {
        const pf_view view = shown == PF_VIEW_ALL ? (pf_view)i : shown;
        const SDL_Rect panel = pf_views_panel(views, shown, i, width, height);
        if (views->texture[view])
            SDL_RenderCopy(views->renderer, views->texture[view], NULL, &panel);
        pf_draw_text(views->font, views->renderer, panel.x, panel.y, NAMES[view]);
    }
}
