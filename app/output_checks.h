/* Everything that can be known of the outputs before any work is done. These say what is wrong. */
#ifndef PF_APP_OUTPUT_CHECKS_H
#define PF_APP_OUTPUT_CHECKS_H

#include "app/cli/options.h"

/* Finds wrong usage: unknown formats, and two outputs in one place. */
int pf_check_output_names(const pf_options *options);

/* Finds outputs that exist, cannot be written, or are read by this run. `images` are the input's,
 * or NULL while they are not known. */
int pf_check_output_files(const pf_options *options, const pf_listing *images);

#endif
