/* Counts of right and wrong pixels, and the table and JSON made of them. */
#ifndef PF_IO_EVAL_SCORE_H
#define PF_IO_EVAL_SCORE_H

#include "io/ffmpeg.h"
#include "io/file.h"

typedef struct pf_score {
    const char *name;
    int64_t tp, fp, fn, tn;
    int frames, training_frames; /* scored; labelled, but left out as there was no background yet */
    /* Of the last scored frame. The first two are NaN unless it was solved to a tolerance. */
    double objective, gap, seconds;
} pf_score;

pf_score pf_score_frame(const AVFrame *mask, const AVFrame *truth);
void pf_score_add(pf_score *total, const pf_score *part);

/* These say why they fail. */
int pf_write_score_table(pf_file *file, const pf_score *scores, int count);
int pf_write_score_json(pf_file *file, const pf_score *scores, int count);

#endif
