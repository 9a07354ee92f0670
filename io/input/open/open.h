/* Opens the kind of source that a user's names stand for. */
#ifndef PF_IO_INPUT_OPEN_OPEN_H
#define PF_IO_INPUT_OPEN_OPEN_H

#include "io/input/source.h"

/* Says why when it returns NULL. */
pf_source *pf_source_open(const pf_source_settings *settings);

#endif
