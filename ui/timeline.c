/* Draws the strip of activity and events under the picture. */
#include "ui/timeline.h"

enum { EVENT_HEIGHT = 4 };

static void fill(SDL_Renderer *renderer, uint32_t rgb, SDL_Rect box)
{
    SDL_SetRenderDrawColor(renderer, (uint8_t)(rgb >> 16), (uint8_t)(rgb >> 8), (uint8_t)rgb, 255);
    SDL_RenderFillRect(renderer, &box);
}

void pf_timeline_draw(SDL_Renderer *renderer, const pf_timeline_view *t, SDL_Rect strip)
{
    const int floor = strip.y + strip.h - EVENT_HEIGHT;
    fill(renderer, 0x0C0C0E, strip);
    for (int i = 0; i < PF_TIMELINE_BINS; i++) {
        const int left = strip.x + i * strip.w / PF_TIMELINE_BINS;
        const int width = SDL_max(strip.x + (i + 1) * strip.w / PF_TIMELINE_BINS - left, 1);
        const int bar = (int)(t->height[i] * (float)(strip.h - EVENT_HEIGHT - 2) + 0.5f);
        if (t->height[i] >= 0)
            fill(renderer, 0x34343C, (SDL_Rect){left, strip.y, width, strip.h});
        if (bar > 0)
            fill(renderer, 0xFF4FA7, (SDL_Rect){left, floor - bar, width, bar});
        if (t->in_event[i])
            fill(renderer, 0xFFE600, (SDL_Rect){left, floor + 1, width, EVENT_HEIGHT - 1});
    }
    fill(renderer, 0xFFFFFF,
         (SDL_Rect){strip.x + (int)(t->position * (strip.w - 2)), strip.y, 2, strip.h});
}
