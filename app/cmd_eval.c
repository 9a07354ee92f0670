/* proxflow eval: the pipeline of `run`, with scoring as its output. */
#include <unistd.h>

#include "app/commands.h"
#include "app/pipeline.h"
#include "app/progress_stats.h"
#include "app/region.h"
#include "app/separating.h"
#include "app/upscale.h"
#include "io/eval/dataset.h"
#include "io/eval/report.h"
#include "io/log.h"

typedef struct trial {
    const pf_sequence *sequence;
    pf_score *score;
    pf_report *report; /* or NULL */
    pf_job job;
    pf_progress_stats stats;
    pf_upscaler upscaler;
    pf_image_reader reader;
    AVFrame *truth;
    bool learned;
} trial;

static int64_t index_of(const trial *t, const pf_item *item)
{
    return pf_frame_index(t->job.source, item->time);
}

/* The paper's dictionary is fixed, so no frame's answer depends on another's. */
static int separate(void *user, pf_item *item)
{
    trial *t = user;
    if (t->learned && t->job.settings.preset == PF_PRESET_PAPER &&
        !pf_is_scored(t->sequence, index_of(t, item)))
        return 0;
    const int result = pf_job_separate(&t->job, item);
    t->learned = !item->info.learning;
    return result;
}

static int draw(trial *t, const pf_item *item, const AVFrame *mask, const pf_score *score)
{
    const pf_report_panels panels = {pf_displayed_input(&t->upscaler, &t->job, item),
                                     pf_displayed_background(&t->upscaler, &t->job, item), mask,
                                     t->truth};
    if (!panels.input || !panels.background)
        return -1;
    return pf_report_add(t->report, t->score->name, pf_frame_number(t->sequence, index_of(t, item)),
                         &panels, score);
}

static int score_frame(void *user, pf_item *item)
{
    trial *t = user;
    pf_progress_count(&t->stats, &t->job, item);
    if (!pf_is_scored(t->sequence, index_of(t, item)))
        return 0;
    if (item->info.learning) {
        t->score->training_frames++;
        return 0;
    }
    const AVFrame *mask = pf_displayed_mask(&t->upscaler, &t->job, item);
    if (!mask || pf_read_truth(t->sequence, index_of(t, item), &t->reader, t->truth) < 0)
        return -1;
    const pf_score score = pf_score_frame(mask, t->truth);
    pf_score_add(t->score, &score);
    t->score->objective = item->info.objective;
    t->score->gap = item->info.gap;
    t->score->seconds = item->info.cut_time;
    return t->report ? draw(t, item, mask, &score) : 0;
}

static int run_trial(trial *t, const pf_options *options, atomic_bool *stop)
{
    const pf_sequence *s = t->sequence;
    if (pf_job_open(&t->job, options, &s->folder, 1, s->is_demo ? NULL : &s->run, stop) < 0)
        return -1;
    if (!(t->truth = pf_frame_create(t->job.source->size, AV_PIX_FMT_GRAY8)))
        return pf_out_of_memory();
    t->job.end = pf_frame_time(t->job.source, s->frames);
    t->learned = t->job.reads_ahead;
    t->job.wants_background = t->report;
    t->stats = pf_progress_start(!options->quiet && isatty(STDERR_FILENO));
    const int result =
        pf_pipeline_run(&t->job, (pf_stage){separate, t}, (pf_stage){score_frame, t});
    pf_show_status(NULL);
    if (!result && t->score->frames + t->score->training_frames < s->scored)
        return pf_fail("%s: %s after %d of its %d scored frames", s->folder,
                       *stop ? "stopped" : "no score, as images would not decode,",
                       t->score->frames, s->scored);
    if (!result && !t->score->frames)
        pf_say("%s: no score, as all its labelled frames went to training", s->folder);
    return result || !t->report ? result : pf_report_end_sequence(t->report, t->score->name);
}

static int evaluate(const pf_options *options, const pf_dataset *dataset, pf_score *scores,
                    atomic_bool *stop)
{
    pf_report report = {0};
    int result = options->report ? pf_report_open(&report, options->report, options->force) : 0;
    for (int i = 0; i < dataset->count && !result; i++) {
        scores[i] = (pf_score){.name = dataset->sequence[i].name, .objective = NAN};
        trial t = {.sequence = &dataset->sequence[i],
                   .score = &scores[i],
                   .report = options->report ? &report : NULL};
        result = run_trial(&t, options, stop);
        av_frame_free(&t.truth);
        pf_image_reader_free(&t.reader);
        pf_upscaler_free(&t.upscaler);
        pf_job_close(&t.job);
    }
    result |= pf_report_close(&report);
    pf_file out = {0};
    if (!result)
        result = pf_file_create(&out, &(pf_target){.path = "-"});
    if (!result)
        result = options->json ? pf_write_score_json(&out, scores, dataset->count)
                               : pf_write_score_table(&out, scores, dataset->count);
    return pf_file_close(&out) | result;
}

int pf_eval(const pf_options *options, atomic_bool *stop)
{
    if (pf_check_region(&options->roi))
        return PF_EXIT_USAGE;
    pf_dataset dataset = {0};
    int result = 0;
    for (int i = 0; i < options->operand_count && !result; i++)
        result = pf_dataset_add(&dataset, options->operands[i]);
    pf_score *scores = av_calloc((size_t)dataset.count + 1, sizeof *scores);
    if (!result)
        result = scores ? evaluate(options, &dataset, scores, stop) : pf_out_of_memory();
    av_free(scores);
    pf_dataset_free(&dataset);
    return result ? PF_EXIT_FAILURE : 0;
}
