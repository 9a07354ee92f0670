/* The words of the progress line. */
#ifndef PF_UI_PROGRESS_H
#define PF_UI_PROGRESS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct pf_progress {
    long frames, dropped;
    double elapsed; /* seconds */
    double done;    /* the share of the input, or 0 if it has no known end */
    bool learning;
} pf_progress;

/* The decimals with which a percentage shows at least one digit that is not 0. */
int pf_percent_decimals(double share);
void pf_format_progress(char *line, size_t size, const pf_progress *progress);

#endif
