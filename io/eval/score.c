/* Compares masks with the truth, and prints the scores. */
#include "io/eval/score.h"

#include <assert.h>
#include <libavutil/bprint.h>

#include "io/eval/dataset.h"
#include "io/log.h"
#include "io/output/records.h"

pf_score pf_score_frame(const AVFrame *mask, const AVFrame *truth)
{
    assert(mask->width == truth->width && mask->height == truth->height);
    int tp = 0, fp = 0, positives = 0, negatives = 0;
    for (int y = 0; y < mask->height; y++) {
        const uint8_t *on = pf_row(mask, y), *label = pf_row(truth, y);
        for (int x = 0; x < mask->width; x++) {
            positives += label[x] == PF_TRUE_FOREGROUND;
            negatives += label[x] == PF_TRUE_BACKGROUND;
            tp += on[x] & (label[x] == PF_TRUE_FOREGROUND);
            fp += on[x] & (label[x] == PF_TRUE_BACKGROUND);
        }
    }
    return (pf_score){.tp = tp, .fp = fp, .fn = positives - tp, .tn = negatives - fp, .frames = 1};
}

void pf_score_add(pf_score *total, const pf_score *part)
{
    total->tp += part->tp;
    total->fp += part->fp;
    total->fn += part->fn;
    total->tn += part->tn;
    total->frames += part->frames;
    total->training_frames += part->training_frames;
}

static double ratio(int64_t part, int64_t whole)
{
    return whole ? (double)part / (double)whole : NAN;
}

enum { PRECISION, RECALL, F, ACCURACY, RATIOS };
static const char *const RATIO_KEYS[RATIOS] = {"precision", "recall", "f", "accuracy"};

/* F is undefined, like recall, where there is nothing to find. */
static double ratio_of(const pf_score *s, int which)
{
    switch (which) {
    case PRECISION: return ratio(s->tp, s->tp + s->fp);
    case RECALL: return ratio(s->tp, s->tp + s->fn);
    case F: return s->tp + s->fn ? ratio(2 * s->tp, 2 * s->tp + s->fp + s->fn) : NAN;
    default: return ratio(s->tp + s->tn, s->tp + s->tn + s->fp + s->fn);
    }
}

static pf_score sum(const pf_score *scores, int count, double *mean_f)
{
    pf_score total = {.name = "total", .objective = NAN};
    double f = 0;
    int defined = 0;
    for (int i = 0; i < count; i++) {
        pf_score_add(&total, &scores[i]);
        if (!isnan(ratio_of(&scores[i], F))) {
            f += ratio_of(&scores[i], F);
            defined++;
        }
    }
    *mean_f = defined ? f / defined : NAN;
    return total;
}

static void print_row(AVBPrint *out, const pf_score *s)
{
    char name[256];
    av_strlcpy(name, s->name, sizeof name);
    pf_make_printable(name);
    av_bprintf(out, "%-20s %10" PRId64 " %10" PRId64, name, s->fp, s->fn);
    for (int which = 0; which < RATIOS; which++) {
        const double value = ratio_of(s, which);
        if (isnan(value))
            av_bprintf(out, " %9s", "-");
        else if (which == ACCURACY)
            av_bprintf(out, " %8.2f%%", 100 * value);
        else
            av_bprintf(out, " %9.3f", value);
    }
    if (!isnan(s->objective))
        av_bprintf(out, "  objective %.6f, gap %.1e", s->objective, s->gap);
    av_bprintf(out, "\n");
}

int pf_write_score_table(pf_file *file, const pf_score *scores, int count)
{
    AVBPrint out;
    av_bprint_init(&out, 0, AV_BPRINT_SIZE_UNLIMITED);
    av_bprintf(&out, "%-20s %10s %10s %9s %9s %9s %9s\n", "sequence", "false pos.", "false neg.",
               "precision", "recall", "F", "right");
    for (int i = 0; i < count; i++)
        print_row(&out, &scores[i]);
    double mean_f;
    const pf_score total = sum(scores, count, &mean_f);
    print_row(&out, &total);
    av_bprintf(&out, "%" PRId64 " wrong pixels", total.fp + total.fn);
    av_bprintf(&out, isnan(mean_f) ? "\n" : ", mean F %.3f\n", mean_f);
    if (total.training_frames)
        av_bprintf(&out, "%d labelled frames went to training, and are not scored\n",
                   total.training_frames);
    const int result =
        av_bprint_is_complete(&out) ? pf_file_write(file, out.str, out.len) : pf_out_of_memory();
    av_bprint_finalize(&out, NULL);
    return result;
}

static json_t *to_json(const pf_score *s)
{
    json_t *object =
        json_pack("{so si sI sI sI sI sI}", "name", pf_json_text(s->name), "frames", s->frames,
                  "tp", (json_int_t)s->tp, "fp", (json_int_t)s->fp, "fn", (json_int_t)s->fn, "tn",
                  (json_int_t)s->tn, "errors", (json_int_t)s->fp + s->fn);
    json_object_set_new(object, "training_frames", json_integer(s->training_frames));
    for (int which = 0; which < RATIOS; which++)
        json_object_set_new(object, RATIO_KEYS[which], pf_json_number(ratio_of(s, which)));
    if (!isnan(s->objective)) {
        json_object_set_new(object, "objective", pf_json_number(s->objective));
        json_object_set_new(object, "gap", pf_json_number(s->gap));
        json_object_set_new(object, "seconds", pf_json_number(s->seconds));
    }
    return object;
}

int pf_write_score_json(pf_file *file, const pf_score *scores, int count)
{
    json_t *sequences = json_array();
    for (int i = 0; i < count; i++)
        json_array_append_new(sequences, to_json(&scores[i]));
    double mean_f;
    const pf_score total = sum(scores, count, &mean_f);
    return pf_write_json_line(file, json_pack("{so so so}", "sequences", sequences, "total",
                                              to_json(&total), "mean_f", pf_json_number(mean_f)));
}
