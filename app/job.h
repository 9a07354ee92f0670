/* One input with the separator set up for it: what `run` and `eval` share. */
#ifndef PF_APP_JOB_H
#define PF_APP_JOB_H

#include <proxflow/separator.h>
#include <proxflow/tracker.h>

#include "app/cli/options.h"
#include "io/file.h"
#include "io/scaler.h"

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
    bool skims;               /* frames may be passed over */
    bool has_model;           /* from a file or a picture, in place of reading ahead */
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

#endif
