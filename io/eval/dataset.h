/* Labelled sequences as Wallflower, CDnet and SBI ship them, and the demo. */
#ifndef PF_IO_EVAL_DATASET_H
#define PF_IO_EVAL_DATASET_H

#include "io/image.h"
#include "io/listing.h"

enum { PF_TRUE_BACKGROUND = 0, PF_UNSCORED = 128, PF_TRUE_FOREGROUND = 255 };

typedef struct pf_sequence {
    char *name, *folder;
    bool is_demo, is_wallflower;
    pf_listing inputs, labels;
    pf_listing run;     /* the stretch of `inputs` to run; it owns nothing */
    const char **truth; /* for each frame of `run`: its label's path, or NULL if it is not scored */
    int frames;         /* up to the last one scored */
    int scored;
} pf_sequence;

typedef struct pf_dataset {
    pf_sequence *sequence;
    int count;
} pf_dataset;

/* These say why they fail. */

/* Adds the sequence in a folder, or all those below it. */
int pf_dataset_add(pf_dataset *dataset, const char *folder);
void pf_dataset_free(pf_dataset *dataset);

bool pf_is_scored(const pf_sequence *sequence, int64_t index);
/* The number in the frame's file name. */
int64_t pf_frame_number(const pf_sequence *sequence, int64_t index);
/* Fills a GRAY8 frame with the three values above. */
int pf_read_truth(const pf_sequence *sequence, int64_t index, pf_image_reader *reader,
                  AVFrame *truth);

#endif
