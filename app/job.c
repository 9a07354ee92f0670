/* Opens and closes an input together with its separator. */
#include "app/job.h"

#include "app/background_image.h"
#include "app/job_settings.h"
#include "app/region.h"
#include "io/input/open/open.h"
#include "io/log.h"
#include "io/model_file.h"

enum { CHANNELS = 3 };

int pf_job_check(const pf_job *job, pf_status status)
{
    if (status == PF_ERR_TOO_LARGE)
        return pf_fail("%s: working at %dx%d is beyond the limits of %d pixels, %d atoms and a "
                       "dictionary of %d MB; lower --size or --train",
                       job->source->label, job->size.width, job->size.height, PF_MAX_PIXELS,
                       PF_MAX_ATOMS, PF_MAX_DICTIONARY_MB);
    return status ? pf_fail("%s: %s", job->source->label, pf_status_text(status)) : 0;
}

int pf_job_open(pf_job *job, const pf_options *o, char *const *inputs, int input_count,
                const pf_listing *images, atomic_bool *stop)
{
    *job = (pf_job){.options = o,
                    .stop = stop,
                    .last_time = -1,
                    .tracked_time = -1,
                    .resume_at = -1,
                    .seek_to = -1,
                    .has_model = o->load_model || o->background_from};
    if (o->clips && !(job->tee = pf_packet_tee_create()))
        return pf_out_of_memory();
    job->source = pf_source_open(&(pf_source_settings){
        .name = inputs[0],
        .names = inputs,
        .name_count = input_count,
        .track = o->track,
        .insecure = o->insecure,
        .ca_file = o->ca_file,
        .images = images,
        .rate = o->rate,
        .camera_size = o->camera_size,
        .camera_format = o->camera_format,
        .timeout = o->timeout,
        .live = o->live && o->command == PF_RUN,
        .tee = job->tee,
        .stop = stop,
    });
    if (!job->source)
        return -1;
    job->size = pf_working_size(o->size, o->min_size, job->source->size);
    job->reads_ahead = !job->source->live && !job->source->is_one_way && !o->live;
    pf_choose_settings(job);
    if (job->source->is_one_way && !job->source->live && !job->has_model)
        pf_say("%s: it has no length and cannot be read ahead, so its first %d frames get no masks",
               job->source->label, job->settings.train);
    /* A loaded model is the warm-up, and must not see the same frames twice. */
    const int64_t lead = job->has_model ? 0 : pf_frame_time(job->source, job->settings.train);
    job->view_start = job->first = FFMAX(o->start - lead, 0);
    job->end = o->duration ? o->start + o->duration : INT64_MAX;
    if (pf_job_check(job, pf_separator_create(&job->separator, job->size.width, job->size.height,
                                              CHANNELS, &job->settings)) ||
        (o->roi.count && pf_apply_region(job->separator, &o->roi, job->source->size, job->size)))
        return -1;
    if (o->background_from)
        return pf_learn_from_image(job->separator, o->background_from, job->source, job->size);
    return o->load_model ? pf_model_load(job->separator, o->load_model) : 0;
}

void pf_job_close(pf_job *job)
{
    pf_separator_destroy(job->separator);
    pf_tracker_destroy(job->tracker);
    pf_source_close(job->source);
    pf_packet_tee_destroy(job->tee);
    pf_scaler_free(&job->scaler);
    pf_scaler_free(&job->background_scaler);
}
