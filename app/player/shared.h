/* What the window's thread and the pipeline's share. */
#ifndef PF_APP_PLAYER_SHARED_H
#define PF_APP_PLAYER_SHARED_H

#include <pthread.h>

#include "app/pipeline.h"
#include "app/player/history.h"
#include "ui/window.h"

#define PF_STEP_ASIDE "learning the background: step out of view"

typedef struct pf_controls {
    bool paused, groups, relearn, boxes;
    bool changed; /* in a way that alters a paused frame */
    bool region_changed;
    bool has_sought; /* so the end of the recording does not close the window */
    int steps;
    double sensitivity;
    int64_t fast_forward_until; /* frames before this are not waited for */
    int64_t event_after;        /* if not -1, nor are any until an event starts after it */
} pf_controls;

/* A frame's views, at the working size. */
typedef struct pf_shot {
    AVFrame *view[PF_VIEW_ALL];
} pf_shot;

typedef struct pf_player {
    pf_job *job;
    pf_stage write;
    bool has_outputs; /* which need every frame, in order */
    int result;
    atomic_bool finished, display_lost;

    pthread_mutex_t lock; /* guards this group */
    pf_controls controls;
    AVFrame *region; /* only the window's thread changes it */
    pf_played played;
    pf_shot newest;
    pf_caption caption;
    int64_t time; /* of that shot */
    bool fresh_shot, fresh_caption;

    /* The pipeline's own. */
    pf_shot drawn;
    pf_scaler scaler;
    int64_t origin; /* the clock's reading at time 0 of the input */
    int64_t published, rate_since;
    int rate_frames;
    int64_t
        advise_until; /* the time of the input up to which the caption says how to learn again */

    /* The window's own. */
    pf_window *window;
    pf_shot shown;
    char note[sizeof((pf_caption){0}).note];
    int64_t note_until;
    char *dropped;
} pf_player;

/* Each takes a pf_player. The first runs the pipeline, and the second the window until that ends.
 */
void *pf_run_playback(void *player);
void pf_serve_window(void *player);

#endif
