/* Turns a stream's timestamps, which may be missing, repeated or restarted, into rising times. */
#ifndef PF_IO_INPUT_TIMELINE_H
#define PF_IO_INPUT_TIMELINE_H

#include <stdbool.h>
#include <stdint.h>

/* Everything is in microseconds. */
typedef struct pf_timeline {
    int64_t offset;       /* from a stamp to its time */
    int64_t period;       /* the usual step */
    int64_t longest_step; /* that is not a new clock */
    int64_t resume;       /* the time at which a new clock would start, or 0 for a period on */
    int64_t last;
    bool started;
    bool may_jump;   /* any step back is a new clock */
    bool unanchored; /* the next stamp is on a new clock */
    bool restarted;  /* the last one was */
} pf_timeline;

/* A stamp of INT64_MIN is none. */
int64_t pf_timeline_place(pf_timeline *timeline, int64_t stamp);

#endif
