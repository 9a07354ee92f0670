/* A separator's model on disk. These say why they fail. */
#ifndef PF_IO_MODEL_FILE_H
#define PF_IO_MODEL_FILE_H

#include <proxflow/separator.h>

#include "io/file.h"

int pf_model_save(pf_separator *separator, const pf_target *target);
int pf_model_load(pf_separator *separator, const char *path);

#endif
