/* Lines of text in the system's sans-serif font. */
#ifndef PF_UI_TEXT_H
#define PF_UI_TEXT_H

#include <SDL.h>

enum { PF_LINE_HEIGHT = 24 };

typedef struct pf_font pf_font;

/* Returns NULL if the system has no font. The other two accept that, and do nothing. */
pf_font *pf_font_open(void);
void pf_font_close(pf_font *font);
/* Light on a dark strip, with its top left corner at (x, y). */
void pf_draw_text(pf_font *font, SDL_Renderer *renderer, int x, int y, const char *text);

#endif
