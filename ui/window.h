/* The window and its keys. SDL requires that only the main thread call these. */
#ifndef PF_UI_WINDOW_H
#define PF_UI_WINDOW_H

#include "ui/picture.h"

/* What a key or the mouse asks of the program. The window deals with the other keys itself. */
typedef enum pf_action {
    PF_ACTION_NONE,
    PF_ACTION_REDRAW,
    PF_ACTION_PAUSE,
    PF_ACTION_STEP,
    PF_ACTION_MORE_SENSITIVE,
    PF_ACTION_LESS_SENSITIVE,
    PF_ACTION_GROUPS,
    PF_ACTION_RELEARN,
    PF_ACTION_SNAPSHOT,
    PF_ACTION_BOXES,
    PF_ACTION_SEEK,
    PF_ACTION_BACK,
    PF_ACTION_FORWARD,
    PF_ACTION_PREVIOUS_EVENT,
    PF_ACTION_NEXT_EVENT,
    PF_ACTION_WATCH,
    PF_ACTION_IGNORE,
    PF_ACTION_CLEAR_REGION,
    PF_ACTION_SAVE_REGION,
    PF_ACTION_OPEN,
    PF_ACTION_QUIT,
} pf_action;

typedef struct pf_request {
    pf_action action;
    double position; /* to seek to, from 0 to 1 */
    pf_area area;    /* to watch or ignore */
    char *path;      /* to open, and to be freed */
} pf_request;

typedef struct pf_window pf_window;

bool pf_has_display(void);

/* For pictures that are displayed at this size. On failure returns NULL, and sets `why`. */
pf_window *pf_window_open(const char *title, int width, int height, bool has_timeline,
                          const char **why);
void pf_window_close(pf_window *window);

/* Waits a moment at most. */
pf_request pf_window_next_request(pf_window *window);
void pf_window_load(pf_window *window, const pf_picture *picture);
void pf_window_draw(pf_window *window, const pf_caption *caption);

/* Returns what is on screen as packed RGB, to be freed; or NULL. */
uint8_t *pf_window_capture(pf_window *window, const pf_caption *caption, int *width, int *height);

#endif
