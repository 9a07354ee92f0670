/* Gathers the clips of several parts into one folder, with one page. These say why they fail. */
#ifndef PF_IO_MERGE_MERGED_CLIPS_H
#define PF_IO_MERGE_MERGED_CLIPS_H

#include "io/clips/catalogue.h"
#include "io/merge/visits.h"

/* Gives the visit the next number, and copies its clips into the catalogue's folder. Those of its
 * later events become further pieces. */
int pf_add_visit_clips(pf_catalogue *catalogue, const pf_target *folder, const pf_visit *visit,
                       bool names_input);

int pf_write_merged_page(const pf_catalogue *catalogue, const char *title, int parts);

#endif
