/* Frames from any input: upright, progressive, and with rising times in `pts`. */
#ifndef PF_IO_INPUT_SOURCE_H
#define PF_IO_INPUT_SOURCE_H

#include <stdatomic.h>

#include "io/ffmpeg.h"
#include "io/listing.h"

typedef struct pf_source_settings {
    const char *name;
    const pf_listing *images; /* if not NULL, read these, whatever the name */
    AVRational rate;          /* of images, raw streams and cameras; 0 for their own */
    pf_size camera_size;      /* 0 for the camera's own */
    const char *camera_format;
    int64_t timeout;         /* for a camera or a server to send something */
    bool live;               /* even if it does not look it */
    const atomic_bool *stop; /* ends any wait, as if the input had ended */
} pf_source_settings;

typedef struct pf_source pf_source;

/* One kind of input. `open` sets `state` first, so that `close` can undo a failure. */
typedef struct pf_source_kind {
    int (*open)(pf_source *source);
    /* Returns 1 with a frame, 0 at the end, or -1. */
    int (*read)(pf_source *source, AVFrame *frame);
    /* Goes to a frame at or before the time. */
    int (*seek)(pf_source *source, int64_t time);
    void (*close)(pf_source *source);
    bool seeks_exactly; /* to the nearest frame, and at no cost */
} pf_source_kind;

struct pf_source {
    pf_source_settings settings;
    char *label;  /* the name, fit to show */
    pf_size size; /* of the first frame as displayed; frames may come at any other */

    /* Set by the kind. */
    AVRational rate;
    int64_t duration; /* 0 if unknown */
    bool live;        /* cannot seek, and will not wait */
    bool keeps_time;  /* frames arrive when their sender likes, not when they are read */
    bool is_pipe;     /* can seek only once */
    const pf_listing *images;
    atomic_long damaged, reconnections;
    void *state;

    const pf_source_kind *kind;
    struct pf_autorotate *autorotate;
    AVFrame *first;  /* read to learn the size, and not yet handed out */
    int64_t started; /* on av_gettime_relative's clock */
    pf_size last_size;
    bool said_resized, said_damaged;
};

extern const pf_source_kind pf_demo_source, pf_image_source, pf_media_source;

/* These say why they fail. */
pf_source *pf_source_open(const pf_source_settings *settings);
int pf_source_read(pf_source *source, AVFrame *frame);
int pf_source_seek(pf_source *source, int64_t time);
void pf_source_close(pf_source *source);

static inline int64_t pf_frame_time(const pf_source *source, int64_t index)
{
    return av_rescale_q(index, av_inv_q(source->rate), AV_TIME_BASE_Q);
}

static inline int64_t pf_frame_index(const pf_source *source, int64_t time)
{
    return av_rescale_q(time, AV_TIME_BASE_Q, av_inv_q(source->rate));
}

static inline bool pf_source_stopped(const pf_source *source)
{
    return source->settings.stop && *source->settings.stop;
}

/* Counts a damaged frame or packet, and warns of the first. */
void pf_source_note_damage(pf_source *source, const char *where);

#endif
