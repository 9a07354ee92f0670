/* Puts the files of a recording in the order in which they were filmed. */
#ifndef PF_IO_INPUT_PARTS_PART_ORDER_H
#define PF_IO_INPUT_PARTS_PART_ORDER_H

#include "io/input/source.h"

/* Does nothing unless each states a date. Says so if that changes their order. */
void pf_order_by_date(pf_part *parts, int count, const char *label);

/* Warns if they seem to come from cameras that filmed at the same time. */
void pf_mention_cameras(const pf_part *parts, int count, const char *label);

#endif
