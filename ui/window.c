#include "ui/window.h"

#include "ui/progress.h"
#include "ui/views.h"

enum { WAIT_MS = 4, MIN_WIDTH = 800, MAX_WIDTH = 1600, HELP_WIDTH = 400 };

static const char *const HELP[][2] = {
    {"space", "pause"},
    {". or right", "step one frame"},
    {"v, or 0 to 4", "change the view"},
    {"up, down or +, -", "sensitivity"},
    {"g", "3x3 groups on and off"},
    {"r", "learn the background again"},
    {"s", "save a snapshot"},
    {"f", "full screen"},
    {"h", "this help"},
    {"q or Esc", "quit"},
};

struct pf_window {
    SDL_Window *window;
    pf_views views;
    pf_view view;
    bool help, full_screen, paused;
    char title[256];
};

bool pf_has_display(void)
{
#ifdef __APPLE__
    return true;
#else
    const char *x11 = SDL_getenv("DISPLAY"), *wayland = SDL_getenv("WAYLAND_DISPLAY");
    return (x11 && *x11) || (wayland && *wayland);
#endif
}

static bool start(pf_window *w, const char *title, int width, int height)
{
    SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
    SDL_SetHint(SDL_HINT_RENDER_SCALE_QUALITY, "linear");
    SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    SDL_Rect screen;
    if (SDL_Init(SDL_INIT_VIDEO) || SDL_GetDisplayUsableBounds(0, &screen))
        return false;
    /* SDL falls back on these, which nobody can see. */
    const char *driver = SDL_GetCurrentVideoDriver();
    if (!SDL_strcmp(driver, "offscreen") || !SDL_strcmp(driver, "dummy"))
        return !SDL_SetError("the display does not answer");

    const double aspect = w->views.aspect = (double)width / height;
    const double room = 0.9 * SDL_min(screen.w, (screen.h - PF_LINE_HEIGHT) * aspect);
    const double wide = SDL_min(SDL_clamp(2 * width, MIN_WIDTH, MAX_WIDTH), room);
    w->window = SDL_CreateWindow(title, SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED, (int)wide,
                                 (int)(wide / aspect + 0.5) + PF_LINE_HEIGHT, SDL_WINDOW_RESIZABLE);
    w->views.renderer = w->window ? SDL_CreateRenderer(w->window, -1, 0) : NULL;
    w->views.font = w->views.renderer ? pf_font_open() : NULL;
    SDL_strlcpy(w->title, title, sizeof w->title);
    w->view = PF_VIEW_ALL;
    return w->views.renderer;
}

pf_window *pf_window_open(const char *title, int width, int height, const char **why)
{
    static char reason[256];
    pf_window *w = SDL_calloc(1, sizeof *w);
    if (w && start(w, title, width, height))
        return w;
    *why = SDL_GetErrorMsg(reason, sizeof reason);
    pf_window_close(w);
    return NULL;
}

void pf_window_close(pf_window *w)
{
    if (!w)
        return;
    pf_font_close(w->views.font);
    if (w->views.renderer)
        SDL_DestroyRenderer(w->views.renderer);
    if (w->window)
        SDL_DestroyWindow(w->window);
    SDL_free(w);
    SDL_Quit();
}

static pf_action press(pf_window *w, SDL_Keycode key)
{
    switch (key) {
    case SDLK_SPACE: return PF_ACTION_PAUSE;
    case SDLK_PERIOD:
    case SDLK_RIGHT: return PF_ACTION_STEP;
    case SDLK_UP:
    case SDLK_PLUS:
    case SDLK_EQUALS:
    case SDLK_KP_PLUS: return PF_ACTION_MORE_SENSITIVE;
    case SDLK_DOWN:
    case SDLK_MINUS:
    case SDLK_KP_MINUS: return PF_ACTION_LESS_SENSITIVE;
    case SDLK_g: return PF_ACTION_GROUPS;
    case SDLK_r: return PF_ACTION_RELEARN;
    case SDLK_s: return PF_ACTION_SNAPSHOT;
    case SDLK_q:
    case SDLK_ESCAPE: return PF_ACTION_QUIT;
    case SDLK_v: w->view = (w->view + 1) % (PF_VIEW_ALL + 1); break;
    case SDLK_0: w->view = PF_VIEW_ALL; break;
    case SDLK_1:
    case SDLK_2:
    case SDLK_3:
    case SDLK_4: w->view = (pf_view)(key - SDLK_1); break;
    case SDLK_h:
    case SDLK_F1: w->help = !w->help; break;
    case SDLK_f:
        w->full_screen = !w->full_screen;
        SDL_SetWindowFullscreen(w->window, w->full_screen ? SDL_WINDOW_FULLSCREEN_DESKTOP : 0);
        break;
    default: return PF_ACTION_NONE;
    }
    return PF_ACTION_REDRAW;
}

pf_action pf_window_next_action(pf_window *w)
{
    pf_action action = PF_ACTION_NONE;
    SDL_Event event;
    for (int wait = WAIT_MS; !action && SDL_WaitEventTimeout(&event, wait); wait = 0) {
        if (event.type == SDL_KEYDOWN)
            action = press(w, event.key.keysym.sym);
        else if (event.type == SDL_WINDOWEVENT)
            action = PF_ACTION_REDRAW;
        else if (event.type == SDL_QUIT)
            action = PF_ACTION_QUIT;
    }
    return action;
}

void pf_window_load(pf_window *w, const pf_picture *picture)
{
    pf_views_load(&w->views, picture);
}

static void draw_help(const pf_views *views, int width, int height)
{
    const int lines = (int)SDL_arraysize(HELP), tall = (lines + 1) * PF_LINE_HEIGHT;
    const SDL_Rect box = {(width - HELP_WIDTH) / 2, (height - tall) / 2, HELP_WIDTH, tall};
    SDL_SetRenderDrawColor(views->renderer, 24, 24, 28, 255);
    SDL_RenderFillRect(views->renderer, &box);
    for (int i = 0; i < 2 * lines; i++)
        pf_draw_text(views->font, views->renderer, box.x + 12 + i % 2 * 150,
                     box.y + PF_LINE_HEIGHT / 2 + i / 2 * PF_LINE_HEIGHT, HELP[i / 2][i % 2]);
}

static void compose(const pf_window *w, const pf_caption *c, int *width, int *height)
{
    const pf_views *views = &w->views;
    SDL_GetRendererOutputSize(views->renderer, width, height);
    SDL_SetRenderDrawColor(views->renderer, 24, 24, 28, 255);
    SDL_RenderClear(views->renderer);
    pf_views_draw(views, w->view, *width, *height - PF_LINE_HEIGHT);
    const char *state = c->paused ? "paused" : c->state;
    char line[256], dropped[48] = "";
    if (c->dropped)
        SDL_snprintf(dropped, sizeof dropped, "%ld dropped   ", c->dropped);
    SDL_snprintf(
        line, sizeof line,
        "%s%s%.2f s   %.0f fps   foreground %.*f%%   sensitivity %.2g   groups %s   %sh: help",
        state, *state ? "   " : "", c->seconds, c->rate, pf_percent_decimals(c->foreground),
        100 * c->foreground, c->sensitivity, c->groups ? "on" : "off", dropped);
    pf_draw_text(views->font, views->renderer, 0, *height - PF_LINE_HEIGHT, line);
    if (!views->font)
        SDL_SetWindowTitle(w->window, line);
    if (w->help)
        draw_help(views, *width, *height);
}

void pf_window_draw(pf_window *w, const pf_caption *caption)
{
    int width, height;
    compose(w, caption, &width, &height);
    SDL_RenderPresent(w->views.renderer);
    if (w->paused != caption->paused) {
        char title[sizeof w->title + 16];
        SDL_snprintf(title, sizeof title, caption->paused ? "%s (paused)" : "%s", w->title);
        SDL_SetWindowTitle(w->window, title);
        w->paused = caption->paused;
    }
}

/* What has been presented can no longer be read, so it is drawn again. */
uint8_t *pf_window_capture(pf_window *w, const pf_caption *caption, int *width, int *height)
{
    compose(w, caption, width, height);
    uint8_t *pixels = malloc(3 * (size_t)*width * (size_t)*height);
    if (pixels &&
        !SDL_RenderReadPixels(w->views.renderer, NULL, SDL_PIXELFORMAT_RGB24, pixels, 3 * *width))
        return pixels;
    free(pixels);
    return NULL;
}
