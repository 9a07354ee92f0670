/* A folder with a picture of each scored frame, and a list of each sequence's worst. */
#ifndef PF_IO_EVAL_REPORT_H
#define PF_IO_EVAL_REPORT_H

#include "io/eval/score.h"

enum { PF_WORST_FRAMES = 10 };

typedef struct pf_report {
    const char *folder;
    bool overwrite;
    char *list_path;
    pf_file list;
    struct pf_bad_frame {
        int64_t number, fp, fn;
    } worst[PF_WORST_FRAMES];
    int worst_count;
} pf_report;

/* All of one size. */
typedef struct pf_report_panels {
    const AVFrame *input, *background; /* RGB24 */
    const AVFrame *mask, *truth;       /* GRAY8 */
} pf_report_panels;

/* These say why they fail. */
int pf_report_open(pf_report *report, const char *folder, bool overwrite);
int pf_report_add(pf_report *report, const char *sequence, int64_t number,
                  const pf_report_panels *panels, const pf_score *score);
int pf_report_end_sequence(pf_report *report, const char *sequence);
/* Accepts a zeroed one. */
int pf_report_close(pf_report *report);

#endif
