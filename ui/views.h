/* The four views of a picture, laid out together or one at a time. */
#ifndef PF_UI_VIEWS_H
#define PF_UI_VIEWS_H

#include "ui/picture.h"
#include "ui/text.h"

/* The textures start NULL, and go with their renderer. */
typedef struct pf_views {
    SDL_Renderer *renderer;
    pf_font *font;
    double aspect; /* of a picture as displayed */
    SDL_Texture *texture[PF_VIEW_ALL];
} pf_views;

void pf_views_load(pf_views *views, const pf_picture *picture);
/* Where one of the panels lies, of one or of four. */
SDL_Rect pf_views_panel(const pf_views *views, pf_view shown, int index, int width, int height);
void pf_views_draw(const pf_views *views, pf_view shown, int width, int height);

#endif
