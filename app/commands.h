/* Each returns the exit code, and ends soon after `stop` is set. */
#ifndef PF_APP_COMMANDS_H
#define PF_APP_COMMANDS_H

#include "app/cli/options.h"

int pf_run(const pf_options *options, atomic_bool *stop);
int pf_merge(const pf_options *options, atomic_bool *stop);
int pf_eval(const pf_options *options, atomic_bool *stop);

#endif
