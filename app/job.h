/* One input with the separator set up for it: what `run` and `eval` share. */
#ifndef PF_APP_JOB_H
#define PF_APP_JOB_H

#include <proxflow/separator.h>

#include "app/cli/options.h"
#include "app/objects.h"
#include "io/file.h"
#include "io/scaler.h"

/* One frame on its way through. */
typedef struct pf_item {
    AVFrame *decoded;
    /* At the working size. `input` is `decoded` or `scaled`; `background` is there if wanted. */
    const AVFrame *input;
    AVFrame *scaled, *background, *mask;
    int64_t time;
    double interval; /* seconds since the frame before */
    int64_t period;  /* for which the frame stands */
    bool warm_up;    /* it comes before --start, and has no output */
    bool damaged;    /* its mask is empty, and nothing is learned from it */
    bool idle;       /* it is no frame, and has only a time that has passed without one */
    pf_discontinuity discontinuity;
    int part;     /* of the source */
    long dropped; /* frames so far */
    pf_frame_info info;
    pf_objects objects;             /* only if the job has a tracker */
    double decode_time, solve_time; /* seconds */
} pf_item;

typedef struct pf_job {
    const pf_options *options;
    atomic_bool *stop;
    pf_source *source;
    pf_packet_tee *tee; /* for clips, or NULL */
    pf_size size;       /* the working size */
    pf_separator *separator;
    pf_separator_settings settings;
    pf_tracker *tracker; /* or NULL */
    bool reads_ahead, wants_background;
    bool has_model;           /* a loaded one, which takes the place of reading ahead */
    int64_t first, end;       /* the times to process, warm-up included */
    int64_t view_start;       /* from here up to `first`, the camera has had the same view */
    int64_t last_time;        /* of the frame read last, or -1 */
    int64_t last_step;        /* to that frame from the one before, or 0 */
    int64_t resume_at;        /* where a new scene has ended the reading, or -1 */
    _Atomic int64_t seek_to;  /* any thread may ask for a time; or -1 */
    pf_discontinuity resumed; /* what the next frame follows */
    int64_t tracked_time;     /* of the tracker's last frame, or -1 */
    pf_tracked totals;
    pf_scaler scaler, background_scaler;
} pf_job;

static inline pf_target pf_job_target(const pf_job *job, const char *path)
{
    return (pf_target){path, job->options->force, job->stop, .append = false};
}

/* For the outputs that --append goes on with. */
static inline pf_target pf_job_record_target(const pf_job *job, const char *path)
{
    return (pf_target){path, job->options->force, job->stop, job->options->append};
}

/* These say why they fail. */

/* `images` may be NULL. Close the job even if this fails. */
int pf_job_open(pf_job *job, const pf_options *options, char *const *inputs, int input_count,
                const pf_listing *images, atomic_bool *stop);
void pf_job_close(pf_job *job);

/* Returns 0 for PF_OK. */
int pf_job_check(const pf_job *job, pf_status status);

/* Has the source give its frames from that time on, or from an earlier one. */
int pf_job_go_to(pf_job *job, int64_t time);

/* After the last frame: if a new scene or a seek has ended the reading, forgets the background,
 * moves `first` there, and returns true. */
bool pf_job_resume(pf_job *job);

int pf_item_alloc(pf_item *item, const pf_job *job);
void pf_item_free(pf_item *item);

/* Returns 1 with the next frame from that time on, 0 at the end, or -1. */
int pf_job_decode(pf_job *job, pf_item *item, int64_t from, bool for_output);
/* Brings a decoded frame to the working size. */
int pf_job_convert(pf_job *job, pf_item *item);
/* Does both, for the next frame to process. It also ends at a new scene, and at a seek. */
int pf_job_read(pf_job *job, pf_item *item);
int pf_job_separate(pf_job *job, pf_item *item);

/* From the first on, the second follows the objects of a separated frame. */
int pf_job_want_objects(pf_job *job);
int pf_job_track(pf_job *job, pf_item *item);

#endif
