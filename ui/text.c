/* Draws text with SDL2_ttf, in a font that Fontconfig finds. */
#include "ui/text.h"

#include <SDL_ttf.h>
#include <fontconfig/fontconfig.h>

enum { POINTS = 14, PADDING = 6 };

struct pf_font {
    TTF_Font *face;
};

static TTF_Font *open_system_face(void)
{
    FcConfig *config = FcInitLoadConfigAndFonts();
    FcPattern *wanted = FcNameParse((const FcChar8 *)"sans-serif"), *found = NULL;
    if (config && wanted && FcConfigSubstitute(config, wanted, FcMatchPattern)) {
        FcDefaultSubstitute(wanted);
        found = FcFontMatch(config, wanted, &(FcResult){FcResultMatch});
    }
    FcChar8 *path;
    TTF_Font *face = found && FcPatternGetString(found, FC_FILE, 0, &path) == FcResultMatch
                         ? TTF_OpenFont((const char *)path, POINTS)
                         : NULL;
    if (found)
        FcPatternDestroy(found);
    if (wanted)
        FcPatternDestroy(wanted);
    if (config)
        FcConfigDestroy(config);
    return face;
}

pf_font *pf_font_open(void)
{
    if (TTF_Init())
        return NULL;
    pf_font *font = SDL_malloc(sizeof *font);
    if (font && (font->face = open_system_face()))
        return font;
    SDL_free(font);
    TTF_Quit();
    return NULL;
}

void pf_font_close(pf_font *font)
{
    if (!font)
        return;
    TTF_CloseFont(font->face);
    SDL_free(font);
    TTF_Quit();
}

void pf_draw_text(pf_font *font, SDL_Renderer *renderer, int x, int y, const char *text)
{
    const SDL_Color ink = {235, 235, 235, 255};
    SDL_Surface *line = font ? TTF_RenderUTF8_Blended(font->face, text, ink) : NULL;
    if (!line)
        return;
    SDL_Texture *texture = SDL_CreateTextureFromSurface(renderer, line);
    SDL_SetRenderDrawColor(renderer, 24, 24, 28, 255);
    SDL_RenderFillRect(renderer, &(SDL_Rect){x, y, line->w + 2 * PADDING, PF_LINE_HEIGHT});
    if (texture) {
        SDL_RenderCopy(
            renderer, texture, NULL,
            &(SDL_Rect){x + PADDING, y + (PF_LINE_HEIGHT - line->h) / 2, line->w, line->h});
        SDL_DestroyTexture(texture);
    }
    SDL_FreeSurface(line);
}
