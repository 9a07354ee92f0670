/* Several files as one recording. Each part's first frame follows the last of the one before. */
#ifndef PF_IO_INPUT_PARTS_PARTS_SOURCE_H
#define PF_IO_INPUT_PARTS_PARTS_SOURCE_H

#include "io/input/source.h"

extern const pf_source_kind pf_parts_source;

#endif
