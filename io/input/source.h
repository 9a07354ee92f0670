/* Frames from any input: upright, progressive, and with rising times in `pts`. */
#ifndef PF_IO_INPUT_SOURCE_H
#define PF_IO_INPUT_SOURCE_H

#include <assert.h>
#include <stdatomic.h>

#include "io/input/filters/cut_detector.h"
#include "io/input/filters/range_map.h"
#include "io/input/packet_tee.h"
#include "io/listing.h"

/* Asks for only one frame in each window of `step`, counted from `from`. A source may then leave
 * out others, where that saves decoding. A step of 0 asks for every frame. */
typedef struct pf_skim {
    int64_t from, step;
} pf_skim;

static inline int64_t pf_skim_window(const pf_skim *skim, int64_t time)
{
    assert(skim->step > 0);
    return (int64_t)floor(((double)time - (double)skim->from) / (double)skim->step);
}

typedef struct pf_source_settings {
    const char *name;
    char *const *names; /* if there are more than one, all of them */
    int name_count;
    const pf_listing *images; /* if not NULL, read these, whatever the name */
    int track;                /* from 1, or 0 for the best */
    AVRational rate;          /* of images, raw streams and cameras; 0 for their own */
    pf_size camera_size;      /* 0 for the camera's own */
    const char *camera_format;
    int64_t timeout;     /* for a camera or a server to send something */
    bool insecure;       /* accept any certificate */
    const char *ca_file; /* of those to trust in place of the system's, or NULL */
    bool live;           /* even if it does not look it */
    int threads; /* for decoding, from the next seek on; above 1, damage is not marked repeatably */
    pf_skim skim;            /* likewise from the next seek on; damage is then not reported */
    pf_packet_tee *tee;      /* gets the packets, if it is not NULL */
    const atomic_bool *stop; /* ends any wait, as if the input had ended */
} pf_source_settings;

typedef struct pf_source pf_source;

/* One kind of input. `open` sets `state` first, so that `close` can undo a failure. */
typedef struct pf_source_kind {
    int (*open)(pf_source *source);
    /* Returns 1 with a frame, 0 at the end, or -1. */
    int (*read)(pf_source *source, AVFrame *frame);
    /* Goes to the first frame from that time on, or to an earlier one. */
    int (*seek)(pf_source *source, int64_t time);
    void (*close)(pf_source *source);
    bool seeks_exactly; /* to the nearest frame, and at no cost */
} pf_source_kind;

/* One of several files that make a recording. */
typedef struct pf_part {
    const char *path;
    int64_t start;    /* of its first frame, once reading has come to it */
    int64_t origin;   /* the time that is 0 within it */
    int64_t filmed;   /* the date that it states, or 0 */
    int64_t duration; /* likewise */
} pf_part;

struct pf_source {
    pf_source_settings settings;
    char *label;  /* the name, fit to show */
    pf_size size; /* of the first frame as displayed; frames may come at any other */
    pf_discontinuity discontinuity; /* before the frame read last */
    enum AVColorSpace matrix;
    enum AVColorPrimaries primaries;
    enum AVColorTransferCharacteristic transfer;

    /* Set by the kind. */
    AVRational rate;
    int64_t duration;     /* 0 if unknown */
    int64_t filmed;       /* the date that it states, in microseconds, or 0 */
    bool live;            /* cannot seek, and will not wait */
    bool keeps_time;      /* frames arrive when their sender likes, not when they are read */
    bool comes_in_bursts; /* of seconds at a time */
    bool is_pipe;         /* can seek only once */
    bool is_one_way;      /* cannot seek */
    bool has_stalled;     /* and reading ahead has taken that for the end */
    pf_part *parts;       /* or NULL */
    int part;             /* of the frame read last */
    atomic_long damaged, reconnections;
    void *state;

    const pf_source_kind *kind;
    pf_listing listed;
    const pf_listing *files; /* those that it reads, if it is not one */
    struct pf_autorotate *autorotate;
    pf_range_map range_map;
    pf_cut_detector cut_detector;
    AVFrame *first; /* read to learn the size, and not yet handed out */
    /* On av_gettime_relative's clock: time 0 by the first frame, and by the last. */
    int64_t started;
    _Atomic int64_t clock_origin;
    int64_t last_time;
    int64_t damaged_since;
    long damaged_in_a_row;
    bool was_sound, said_resized, said_damaged;
    atomic_bool expired; /* like `stop` */
};

/* These say why they fail. */
pf_source *pf_source_create(const pf_source_settings *settings);
/* Opens it as that kind, and reads the first frame. Close the source even if this fails. */
int pf_source_start(pf_source *source, const pf_source_kind *kind);
int pf_source_read(pf_source *source, AVFrame *frame);
int pf_source_seek(pf_source *source, int64_t time);
void pf_source_close(pf_source *source);

/* For a part of a recording: the next frame, upright but otherwise as it was decoded. */
int pf_source_read_upright(pf_source *source, AVFrame *frame);

/* The date of a time, in microseconds since 1970: by the clock for a camera, or by what a recording
 * states; or 0. `last_part` is as for pf_part_at. */
int64_t pf_source_date(const pf_source *source, int last_part, int64_t time);

/* The time up to which a source that keeps time should have sent its frames by now, or -1. Any
 * thread may ask. */
int64_t pf_source_overdue(const pf_source *source);

/* The part that holds a time, among those up to `last`; or NULL if the source has none. */
static inline const pf_part *pf_part_at(const pf_source *source, int last, int64_t time)
{
    while (last > 0 && source->parts[last].start > time)
        last--;
    return source->parts ? &source->parts[last] : NULL;
}

static inline int64_t pf_frame_time(const pf_source *source, int64_t index)
{
    assert(source->rate.num > 0 && source->rate.den > 0);
    return av_rescale_q(index, av_inv_q(source->rate), AV_TIME_BASE_Q);
}

static inline int64_t pf_frame_index(const pf_source *source, int64_t time)
{
    return av_rescale_q(time, AV_TIME_BASE_Q, av_inv_q(source->rate));
}

static inline bool pf_source_stopped(const pf_source *source)
{
    return source->expired || (source->settings.stop && *source->settings.stop);
}

/* Whether the data ends because we stopped waiting, which may be in the middle of a frame. */
static inline bool pf_source_given_up(const pf_source *source)
{
    return source->has_stalled || pf_source_stopped(source);
}

/* Whether it can go to any time, as often as it is asked to. */
static inline bool pf_source_can_seek(const pf_source *source)
{
    return !source->live && !source->is_pipe && !source->is_one_way;
}

/* Counts a damaged frame or packet, and warns of the first. */
void pf_source_note_damage(pf_source *source, const char *where);

#endif
