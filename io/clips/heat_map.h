/* Where things have moved, over a picture of the scene. These say why they fail. */
#ifndef PF_IO_CLIPS_HEAT_MAP_H
#define PF_IO_CLIPS_HEAT_MAP_H

#include "io/scaler.h"

/* Starts zeroed. */
typedef struct pf_heat_map {
    AVFrame *scene;  /* grey */
    uint32_t *count; /* of frames with foreground, for every other pixel of it each way */
    bool is_still;   /* the scene is from a frame in which nothing moved */
    pf_scaler scaler;
} pf_heat_map;

/* `mask` may have any size, or be NULL. */
int pf_heat_map_add(pf_heat_map *map, pf_size size, const AVFrame *frame, const AVFrame *mask,
                    bool moves);
/* Returns a new RGB24 frame. */
AVFrame *pf_heat_map_draw(const pf_heat_map *map);
void pf_heat_map_free(pf_heat_map *map);

#endif
