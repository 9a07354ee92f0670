/* Learns the background from one picture of the empty scene, for --background-from. */
#ifndef PF_APP_BACKGROUND_IMAGE_H
#define PF_APP_BACKGROUND_IMAGE_H

#include <proxflow/separator.h>

#include "io/input/source.h"

/* The picture is scaled to the working size, and must have the shape of the source's frames. Says
 * why it fails. */
int pf_learn_from_image(pf_separator *separator, const char *path, const pf_source *source,
                        pf_size working);

#endif
