/* Owns the SDL window, and turns its keys and clicks into requests. */
#include "ui/window.h"

#include "ui/progress.h"
#include "ui/timeline.h"
#include "ui/views.h"

enum { WAIT_MS = 4, MIN_WIDTH = 800, MAX_WIDTH = 1600, HELP_WIDTH = 440, MIN_DRAG = 4 };

static const char *const HELP[][2] = {
    {"space", "pause"},
    {". or right", "step one frame"},
    {"[ and ]", "10 seconds back and forward"},
    {"p and n", "previous and next event"},
    {"drag; right drag", "watch an area; ignore one"},
    {"w; c", "save the region; clear it"},
    {"v, or 0 to 4", "change the view"},
    {"b", "boxes and ids"},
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
    int footer; /* the height below the picture */
    struct drag {
        pf_action action; /* or none */
        SDL_Rect panel;
        SDL_Point from, to;
    } drag;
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
    SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    SDL_Rect screen;
    if (SDL_Init(SDL_INIT_VIDEO) || SDL_GetDisplayUsableBounds(0, &screen))
        return false;
    /* SDL falls back on these, which nobody can see. */
    const char *driver = SDL_GetCurrentVideoDriver();
    if (!SDL_strcmp(driver, "offscreen") || !SDL_strcmp(driver, "dummy"))
        return !SDL_SetError("the display does not answer");

    const double aspect = w->views.aspect = (double)width / height;
    const double room = 0.9 * SDL_min(screen.w, (screen.h - w->footer) * aspect);
    const double wide = SDL_min(SDL_clamp(2 * width, MIN_WIDTH, MAX_WIDTH), room);
    w->window = SDL_CreateWindow(title, SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED, (int)wide,
                                 (int)(wide / aspect + 0.5) + w->footer, SDL_WINDOW_RESIZABLE);
    w->views.renderer = w->window ? SDL_CreateRenderer(w->window, -1, 0) : NULL;
    w->views.font = w->views.renderer ? pf_font_open() : NULL;
    SDL_strlcpy(w->title, title, sizeof w->title);
    w->view = PF_VIEW_ALL;
    return w->views.renderer;
}

pf_window *pf_window_open(const char *title, int width, int height, bool has_timeline,
                          const char **why)
{
    static char reason[256];
    pf_window *w = SDL_calloc(1, sizeof *w);
    if (w)
        w->footer = (1 + has_timeline) * PF_LINE_HEIGHT;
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
    case SDLK_b: return PF_ACTION_BOXES;
    case SDLK_LEFT:
    case SDLK_LEFTBRACKET:
    case SDLK_PAGEUP: return PF_ACTION_BACK;
    case SDLK_RIGHTBRACKET:
    case SDLK_PAGEDOWN: return PF_ACTION_FORWARD;
    case SDLK_HOME: return PF_ACTION_SEEK;
    case SDLK_p: return PF_ACTION_PREVIOUS_EVENT;
    case SDLK_n: return PF_ACTION_NEXT_EVENT;
    case SDLK_c: return PF_ACTION_CLEAR_REGION;
    case SDLK_w: return PF_ACTION_SAVE_REGION;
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

static pf_request press_button(pf_window *w, const SDL_MouseButtonEvent *button)
{
    const SDL_Point at = {button->x, button->y};
    int width, height;
    SDL_GetWindowSize(w->window, &width, &height);
    if (at.y >= height - w->footer + PF_LINE_HEIGHT)
        return (pf_request){PF_ACTION_SEEK, .position = (at.x + 0.5) / width};
    const bool ignores = button->button == SDL_BUTTON_RIGHT || (SDL_GetModState() & KMOD_SHIFT);
    for (int i = 0; i < PF_VIEW_ALL; i++) {
        const SDL_Rect panel = pf_views_panel(&w->views, w->view, i, width, height - w->footer);
        if (SDL_PointInRect(&at, &panel))
            w->drag = (struct drag){ignores ? PF_ACTION_IGNORE : PF_ACTION_WATCH, panel, at, at};
    }
    return (pf_request){0};
}

/* Within the panel in which the drag began. */
static SDL_Rect dragged(const struct drag *drag)
{
    SDL_Rect box, within = {0};
    SDL_EnclosePoints((SDL_Point[]){drag->from, drag->to}, 2, NULL, &box);
    SDL_IntersectRect(&box, &drag->panel, &within);
    return within;
}

static pf_request release_button(pf_window *w)
{
    const SDL_Rect box = dragged(&w->drag), panel = w->drag.panel;
    const double left = box.x - panel.x, top = box.y - panel.y;
    const pf_action action = SDL_min(box.w, box.h) < MIN_DRAG ? PF_ACTION_REDRAW : w->drag.action;
    w->drag.action = PF_ACTION_NONE;
    return (pf_request){action, .area = {left / panel.w, top / panel.h, (left + box.w) / panel.w,
                                         (top + box.h) / panel.h}};
}

static pf_request answer(pf_window *w, const SDL_Event *event)
{
    pf_request request = {0};
    switch (event->type) {
    case SDL_KEYDOWN: return (pf_request){.action = press(w, event->key.keysym.sym)};
    case SDL_MOUSEBUTTONDOWN:
        return event->button.button == SDL_BUTTON_MIDDLE ? request
                                                         : press_button(w, &event->button);
    case SDL_MOUSEBUTTONUP:
        w->drag.to = (SDL_Point){event->button.x, event->button.y};
        return w->drag.action ? release_button(w) : request;
    case SDL_MOUSEMOTION:
        w->drag.to = (SDL_Point){event->motion.x, event->motion.y};
        request.action =
            w->drag.action && !SDL_HasEvent(SDL_MOUSEMOTION) ? PF_ACTION_REDRAW : PF_ACTION_NONE;
        return request;
    case SDL_DROPFILE:
        request.path = strdup(event->drop.file);
        request.action = request.path ? PF_ACTION_OPEN : PF_ACTION_NONE;
        SDL_free(event->drop.file);
        return request;
    case SDL_WINDOWEVENT: return (pf_request){.action = PF_ACTION_REDRAW};
    case SDL_QUIT: return (pf_request){.action = PF_ACTION_QUIT};
    default: return request;
    }
}

pf_request pf_window_next_request(pf_window *w)
{
    pf_request request = {0};
    SDL_Event event;
    for (int wait = WAIT_MS; !request.action && SDL_WaitEventTimeout(&event, wait); wait = 0)
        request = answer(w, &event);
    return request;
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
        pf_draw_text(views->font, views->renderer, box.x + 12 + i % 2 * 160,
                     box.y + PF_LINE_HEIGHT / 2 + i / 2 * PF_LINE_HEIGHT, HELP[i / 2][i % 2]);
}

static void compose(const pf_window *w, const pf_caption *c, int *width, int *height)
{
    const pf_views *views = &w->views;
    SDL_GetRendererOutputSize(views->renderer, width, height);
    SDL_SetRenderDrawColor(views->renderer, 24, 24, 28, 255);
    SDL_RenderClear(views->renderer);
    pf_views_draw(views, w->view, *width, *height - w->footer);
    const char *state = c->paused ? "paused" : c->state;
    char line[256], dropped[48] = "";
    if (c->dropped)
        SDL_snprintf(dropped, sizeof dropped, "%ld dropped   ", c->dropped);
    SDL_snprintf(
        line, sizeof line,
        "%s%s%.2f s   %.0f fps   foreground %.*f%%   sensitivity %.2g   groups %s   %sh: help",
        state, *state ? "   " : "", c->seconds, c->rate, pf_percent_decimals(c->foreground),
        100 * c->foreground, c->sensitivity, c->groups ? "on" : "off", dropped);
    pf_draw_text(views->font, views->renderer, 0, *height - w->footer, *c->note ? c->note : line);
    if (w->footer > PF_LINE_HEIGHT)
        pf_timeline_draw(views->renderer, &c->timeline,
                         (SDL_Rect){0, *height - PF_LINE_HEIGHT, *width, PF_LINE_HEIGHT});
    if (w->drag.action) {
        const SDL_Rect box = dragged(&w->drag);
        const bool watches = w->drag.action == PF_ACTION_WATCH;
        SDL_SetRenderDrawColor(views->renderer, watches ? 80 : 255, watches ? 255 : 80, 80, 255);
        SDL_RenderDrawRect(views->renderer, &box);
    }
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
