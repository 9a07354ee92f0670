/* The four views of a picture, laid out together or one at a time. */
#ifndef PF_UI_VIEWS_H
#define PF_UI_VIEWS_H

#include "ui/picture.h"
#include "ui/text.h"

typedef enum pf_view {
    PF_VIEW_INPUT,
    PF_VIEW_BACKGROUND,
    PF_VIEW_MASK,
    PF_VIEW_OVERLAY,
    PF_VIEW_ALL
} pf_view;

/* The textures start NULL, and go with their renderer. */
typedef struct pf_views {
    SDL_Renderer *renderer;
    pf_font *font;
    double aspect; /* of a picture as displayed */
    SDL_Texture *texture[PF_VIEW_ALL];
} pf_views;

void pf_views_load(pf_views *views, const pf_picture *picture);
void pf_views_draw(const pf_views *views, pf_view shown, int width, int height);

#endif
