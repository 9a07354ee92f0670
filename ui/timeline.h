/* A recording's activity and events so far, and the place being shown. */
#ifndef PF_UI_TIMELINE_H
#define PF_UI_TIMELINE_H

#include <SDL.h>

#include "ui/picture.h"

void pf_timeline_draw(SDL_Renderer *renderer, const pf_timeline_view *timeline, SDL_Rect strip);

#endif
