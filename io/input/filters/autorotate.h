/* Deinterlaces frames and turns them the way their display matrix says. Others pass untouched. */
#ifndef PF_IO_INPUT_FILTERS_AUTOROTATE_H
#define PF_IO_INPUT_FILTERS_AUTOROTATE_H

#include "io/ffmpeg.h"

typedef struct pf_autorotate pf_autorotate;

/* Returns 1 with a frame, 0 at the end, or -1. */
typedef int pf_frame_reader(void *input, AVFrame *frame);

/* `label` names the input in messages, and must last. */
pf_autorotate *pf_autorotate_create(pf_frame_reader *read, void *input, const char *label);
void pf_autorotate_destroy(pf_autorotate *autorotate);

/* Reads from the input, with the same results. */
int pf_autorotate_read(pf_autorotate *autorotate, AVFrame *frame);

/* Drops the frames held back. */
void pf_autorotate_reset(pf_autorotate *autorotate);

#endif
