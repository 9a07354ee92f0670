#include "app/job.h"

#include "app/region.h"
#include "io/input/filters/library_frame.h"
#include "io/input/open/open.h"
#include "io/log.h"
#include "io/model_file.h"

enum { AUTO_PIXELS = 960 * 540, READ_AHEAD = 300, CHANNELS = 3 };
/* The working pixels that the smallest object needs, and the microseconds that times round by. */
enum { MIN_OBJECT = 10, ROUNDING = 1500 };

static pf_size working_size(pf_size asked, int min_size, pf_size displayed)
{
    const double excess = sqrt(fmin((double)displayed.width * displayed.height / AUTO_PIXELS,
                                    min_size ? (double)min_size / MIN_OBJECT : INFINITY));
    if (asked.width)
        return asked;
    if (asked.height == PF_SIZE_NATIVE || excess <= 1)
        return displayed;
    return (pf_size){(int)lrint(displayed.width / excess), (int)lrint(displayed.height / excess)};
}

static int is_stopped(void *stop)
{
    return *(atomic_bool *)stop;
}

static void choose_settings(pf_job *job)
{
    const pf_options *o = job->options;
    pf_separator_settings *s = &job->settings;
    pf_separator_defaults(s, (pf_preset)o->preset);
    if (o->train || (job->reads_ahead && s->preset != PF_PRESET_PAPER))
        s->train = o->train ? o->train : READ_AHEAD;
    s->threads = o->threads;
    s->plain_c = o->plain_c;
    s->interrupted = is_stopped;
    s->user = job->stop;
    s->lambda = (o->lambda > 0 ? o->lambda : s->lambda) / o->sensitivity;
    s->tolerance = o->tolerance > 0 ? o->tolerance : s->tolerance;
    s->hold = pf_seconds(o->hold);
    s->groups = !o->no_groups;
    s->clean_up = (s->clean_up || o->min_size) && !o->raw;
    s->min_size = (double)o->min_size * job->size.width * job->size.height /
                  (job->source->size.width * job->source->size.height);
    s->freeze = o->freeze;
    s->fixed_camera = o->fixed_camera;
}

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
                    .has_model = o->load_model};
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
    job->size = working_size(o->size, o->min_size, job->source->size);
    job->reads_ahead = !job->source->live && !job->source->is_one_way && !o->live;
    choose_settings(job);
    if (job->source->is_one_way && !job->source->live && !o->load_model)
        pf_say("%s: it has no length and cannot be read ahead, so its first %d frames get no masks",
               job->source->label, job->settings.train);
    /* A loaded model is the warm-up, and must not see the same frames twice. */
    const int64_t lead = o->load_model ? 0 : pf_frame_time(job->source, job->settings.train);
    job->view_start = job->first = FFMAX(o->start - lead, 0);
    job->end = o->duration ? o->start + o->duration : INT64_MAX;
    if (pf_job_check(job, pf_separator_create(&job->separator, job->size.width, job->size.height,
                                              CHANNELS, &job->settings)) ||
        (o->roi.count && pf_apply_region(job->separator, &o->roi, job->source->size, job->size)))
        return -1;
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

int pf_item_alloc(pf_item *item, const pf_job *job)
{
    *item = (pf_item){
        .decoded = av_frame_alloc(),
        .background = job->wants_background ? pf_frame_create(job->size, AV_PIX_FMT_RGB24) : NULL,
        .mask = pf_frame_create(job->size, AV_PIX_FMT_GRAY8),
    };
    const bool whole = item->decoded && item->mask && (item->background || !job->wants_background);
    return whole ? 0 : pf_out_of_memory();
}

void pf_item_free(pf_item *item)
{
    av_frame_free(&item->decoded);
    av_frame_free(&item->scaled);
    av_frame_free(&item->background);
    av_frame_free(&item->mask);
}

/* An interval that is nearly whole periods is made so, and the rounding of timestamps then cannot
 * tell a resumed run from an unbroken one. Two long steps in a row overrule the stated rate. */
static void time_frame(pf_job *job, pf_item *item)
{
    const int64_t period = pf_frame_time(job->source, 1);
    item->time = item->decoded->pts;
    const int64_t step = job->last_time < 0 ? period : item->time - job->last_time;
    const int64_t periods = FFMAX(pf_frame_index(job->source, step), 1),
                  usual = FFMIN(step, job->last_step);
    item->interval = llabs(pf_frame_time(job->source, periods) - step) < ROUNDING
                         ? (double)periods / av_q2d(job->source->rate)
                         : pf_seconds(step);
    item->period = 2 * usual > 3 * period ? usual : period;
    job->last_time = item->time;
    job->last_step = step;
}

int pf_job_decode(pf_job *job, pf_item *item, int64_t from, bool for_output)
{
    int got;
    while ((got = pf_source_read(job->source, item->decoded)) > 0) {
        time_frame(job, item);
        item->damaged = pf_is_damaged(item->decoded);
        item->discontinuity =
            item->time > from ? job->source->discontinuity : (pf_discontinuity){0};
        /* A camera keeps its background through an outage. */
        item->discontinuity.new_scene &= !job->settings.freeze &&
                                         job->settings.preset != PF_PRESET_PAPER &&
                                         (item->discontinuity.resized || !job->source->keeps_time);
        item->part = job->source->part;
        if (pf_packet_tee_place(job->tee, item->decoded, item->period,
                                for_output && item->time >= from) < 0)
            return pf_out_of_memory();
        if (item->time >= from)
            return 1;
        if (*job->stop)
            return 0;
    }
    return got;
}

/* The paper's known answers are for FFmpeg's own RGB. */
int pf_job_convert(pf_job *job, pf_item *item)
{
    item->input = pf_fit_for_library(&job->scaler, &item->scaled, item->decoded, job->size,
                                     job->settings.preset == PF_PRESET_PAPER);
    return item->input ? 0 : -1;
}

int pf_job_read(pf_job *job, pf_item *item)
{
    const int64_t start = av_gettime_relative();
    int got = job->seek_to < 0 ? pf_job_decode(job, item, job->first, true) : 0;
    if (got > 0 && item->time >= job->end)
        got = 0;
    if (got > 0 && item->discontinuity.new_scene && item->discontinuity.new_view)
        job->view_start = item->time;
    if (got > 0 && item->discontinuity.new_scene && job->reads_ahead &&
        pf_source_can_seek(job->source)) {
        job->resume_at = item->time;
        job->resumed.cut = item->discontinuity.cut;
        return 0;
    }
    if (got > 0 && pf_job_convert(job, item) < 0)
        got = -1;
    item->discontinuity.cut |= job->resumed.cut;
    job->resumed.cut = item->idle = false;
    item->decode_time = pf_seconds(av_gettime_relative() - start);
    item->warm_up = item->time < job->options->start;
    return got;
}

int pf_job_go_to(pf_job *job, int64_t time)
{
    job->last_time = -1;
    job->last_step = 0;
    pf_cut_detector_reset(&job->source->cut_detector);
    return pf_source_seek(job->source, time);
}

bool pf_job_resume(pf_job *job)
{
    if (*job->stop || job->source->expired)
        return false;
    const int64_t sought = atomic_exchange(&job->seek_to, -1);
    if (job->resume_at < 0 && sought < 0)
        return false;
    job->first = sought < 0 ? job->resume_at : sought;
    job->view_start = sought < 0 ? job->view_start : sought;
    job->resume_at = -1;
    job->resumed.cut |= sought >= 0;
    job->has_model &= sought >= 0;
    if (!job->has_model)
        pf_separator_relearn(job->separator);
    return true;
}

static void leave_empty(pf_item *item)
{
    item->info = (pf_frame_info){.objective = NAN, .gap = NAN};
    memset(item->mask->buf[0]->data, 0, item->mask->buf[0]->size);
}

int pf_job_separate(pf_job *job, pf_item *item)
{
    const AVFrame *background = item->background;
    const pf_pixels pixels = pf_pixels_of(item->input);
    const int64_t start = av_gettime_relative();
    pf_status status = PF_OK;
    if (item->discontinuity.new_scene)
        pf_separator_relearn(job->separator);
    item->discontinuity.new_scene = false;
    if (item->damaged)
        leave_empty(item);
    else
        status =
            pf_separator_process_pixels(job->separator, &pixels, item->interval,
                                        item->mask->data[0], item->mask->linesize[0], &item->info);
    item->solve_time = pf_seconds(av_gettime_relative() - start);
    if (!status && background &&
        pf_separator_background(job->separator, background->data[0], background->linesize[0]))
        return pf_scale(&job->background_scaler, item->background, item->input);
    return pf_job_check(job, status);
}

int pf_job_want_objects(pf_job *job)
{
    if (job->tracker)
        return 0;
    const pf_status status =
        pf_tracker_create(&job->tracker, job->size.width, job->size.height, job->settings.min_size);
    pf_tracker_keep_weather(job->tracker, job->options->keep_weather);
    return pf_job_check(job, status);
}

int pf_job_track(pf_job *job, pf_item *item)
{
    if (!job->tracker)
        return 0;
    if (item->discontinuity.cut)
        pf_tracker_reset(job->tracker);
    if (item->damaged) {
        item->objects.tracked = job->totals;
        item->objects.tracked.count = 0;
        return 0;
    }
    const bool goes_on = job->tracked_time >= 0 && item->time > job->tracked_time;
    const int64_t step = goes_on ? item->time - job->tracked_time : item->period;
    job->tracked_time = item->time;
    if (pf_job_check(
            job, pf_tracker_follow(job->tracker, job->separator, pf_seconds(step), &job->totals)))
        return -1;
    pf_scale_objects(&item->objects, &job->totals, job->size, job->source->size);
    return 0;
}
