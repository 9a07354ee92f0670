/* The text files that say which frames of a labelled sequence are run and scored. */
#ifndef PF_IO_EVAL_SCRIPT_H
#define PF_IO_EVAL_SCRIPT_H

#include <stddef.h>
#include <stdint.h>

enum { PF_MAX_RANGES = 16 };

typedef struct pf_script {
    int64_t start; /* the first frame to run */
    struct pf_range {
        int64_t first, last;
    } scored[PF_MAX_RANGES];
    int range_count;
} pf_script;

/* These read UTF-8, UTF-16 or UTF-32 with any line ends, and return NULL or what is wrong. */
const char *pf_parse_wallflower_script(pf_script *script, const uint8_t *bytes, size_t size);
const char *pf_parse_temporal_roi(pf_script *script, const uint8_t *bytes, size_t size);

#endif
