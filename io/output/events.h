/* Finds stretches of motion in a series of masks, and writes each as it ends. */
#ifndef PF_IO_OUTPUT_EVENTS_H
#define PF_IO_OUTPUT_EVENTS_H

#include "io/ffmpeg.h"
#include "io/file.h"

typedef struct pf_event_settings {
    const char *input;  /* its name, for the record */
    int min_area;       /* pixels of foreground that make a frame count */
    int64_t min_length; /* shorter events are not written */
    int64_t gap;        /* the stillness that ends an event */
} pf_event_settings;

typedef struct pf_event {
    int64_t start, end;
    int peak_area; /* 0 if there is no event */
    int left, top, right, bottom;
} pf_event;

typedef struct pf_events {
    pf_event_settings settings;
    pf_file file;
    bool csv;
    pf_event current;
    int count;
} pf_events;

/* These say why they fail. */
int pf_events_check_name(const char *path);
int pf_events_open(pf_events *events, const pf_target *target, const pf_event_settings *settings);
int pf_events_add(pf_events *events, const AVFrame *mask, int64_t time, int64_t duration);
/* Accepts a zeroed one. */
int pf_events_close(pf_events *events);

#endif
