/* The bytes of a file or a pipe, for FFmpeg. A pipe is copied to a temporary file until it is
 * rewound, which is what lets it be read ahead. */
#ifndef PF_IO_FEED_H
#define PF_IO_FEED_H

#include "io/source.h"

typedef struct pf_feed pf_feed;

/* These say why they fail. */
pf_feed *pf_feed_open(pf_source *source);
/* Returns a reader from the first byte, which lasts until the next call. */
AVIOContext *pf_feed_start(pf_feed *feed);
void pf_feed_close(pf_feed *feed);

#endif
