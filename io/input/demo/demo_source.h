/* The demo scene, as an input. */
#ifndef PF_IO_INPUT_DEMO_DEMO_SOURCE_H
#define PF_IO_INPUT_DEMO_DEMO_SOURCE_H

#include "io/input/source.h"

extern const pf_source_kind pf_demo_source;

#endif
