/* The bytes of a file or a pipe, for FFmpeg. A pipe is copied to a temporary file until it is
 * rewound, which is what lets it be read ahead. */
#ifndef PF_IO_INPUT_TRANSPORT_BYTE_INPUT_H
#define PF_IO_INPUT_TRANSPORT_BYTE_INPUT_H

#include "io/input/source.h"

typedef struct pf_byte_input pf_byte_input;

/* These say why they fail. */
pf_byte_input *pf_byte_input_open(pf_source *source);
/* From a whole copy of the source's URL. */
pf_byte_input *pf_byte_input_download(pf_source *source);
/* Returns a reader from the first byte, which lasts until the next call. */
AVIOContext *pf_byte_input_start(pf_byte_input *input);
void pf_byte_input_close(pf_byte_input *input);

#endif
