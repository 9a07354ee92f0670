/* What a user's names stand for. */
#ifndef PF_IO_INPUT_CHOOSE_H
#define PF_IO_INPUT_CHOOSE_H

#include "io/input/source.h"

/* Sets the source's `files` if it has several. Says why when it returns NULL. */
const pf_source_kind *pf_choose_kind(pf_source *source);

#endif
