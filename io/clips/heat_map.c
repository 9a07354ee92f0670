/* Adds up masks into a heat map of motion. */
#include "io/clips/heat_map.h"

#include "io/log.h"

static pf_size grid_of(const AVFrame *scene)
{
    return (pf_size){(scene->width + 1) / 2, (scene->height + 1) / 2};
}

static void count_mask(uint32_t *count, pf_size grid, const AVFrame *mask)
{
    const int step = (int)(((int64_t)mask->width << 16) / grid.width);
    for (int y = 0; y < grid.height; y++) {
        const uint8_t *row = pf_row(mask, (2 * y + 1) * mask->height / (2 * grid.height));
        for (int x = 0; x < grid.width; x++)
            count[y * grid.width + x] += row[(x * step + step / 2) >> 16] & 1;
    }
}

int pf_heat_map_add(pf_heat_map *map, pf_size size, const AVFrame *frame, const AVFrame *mask,
                    bool moves)
{
    const bool first = !map->scene;
    if (first && !(map->scene = pf_frame_create(size, AV_PIX_FMT_GRAY8)))
        return pf_out_of_memory();
    const pf_size grid = grid_of(map->scene);
    if (!map->count &&
        !(map->count = av_calloc((size_t)grid.width * (size_t)grid.height, sizeof *map->count)))
        return pf_out_of_memory();
    if (moves && mask)
        count_mask(map->count, grid, mask);
    if (!first && (map->is_still || moves))
        return 0;
    map->is_still = !moves && !first;
    return pf_scale(&map->scaler, map->scene, frame);
}

AVFrame *pf_heat_map_draw(const pf_heat_map *map)
{
    AVFrame *out =
        pf_frame_create((pf_size){map->scene->width, map->scene->height}, AV_PIX_FMT_RGB24);
    const pf_size grid = grid_of(map->scene);
    uint32_t peak = 1;
    for (int i = 0; i < grid.width * grid.height; i++)
        peak = FFMAX(peak, map->count[i]);
    for (int y = 0; out && y < out->height; y++) {
        uint8_t *rgb = pf_row(out, y);
        for (int x = 0; x < out->width; x++, rgb += 3) {
            const uint32_t count = map->count[y / 2 * grid.width + x / 2];
            const float heat = sqrtf((float)count / (float)peak),
                        cover = heat > 0 ? 0.3f + 0.65f * heat : 0;
            /* From purple through red to yellow. */
            const float colour[] = {fminf(110 + 300 * heat, 255), 240 * heat * heat,
                                    170 * (1 - heat)};
            for (int c = 0; c < 3; c++)
                rgb[c] = (uint8_t)((1 - cover) * 0.7f * (float)pf_row(map->scene, y)[x] +
                                   cover * colour[c]);
        }
    }
    if (!out)
        (void)pf_out_of_memory();
    return out;
}

void pf_heat_map_free(pf_heat_map *map)
{
    av_frame_free(&map->scene);
    av_freep(&map->count);
    pf_scaler_free(&map->scaler);
}
