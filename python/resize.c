/* Scales frames to the working size and masks back, by a separable box filter. */
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "support.h"

/* The source pixels under one output pixel. The box is never narrower than a source pixel, which
 * makes it linear interpolation when the image grows. */
typedef struct box {
    int first, last;
    float first_weight, weight, last_weight; /* `weight` is for those between */
} box;

static box box_at(int at, int to, int from)
{
    const double scale = (double)from / to, centre = (at + 0.5) * scale, half = fmax(scale, 1) / 2;
    const double low = fmax(centre - half, 0), high = fmin(centre + half, from);
    const int first = (int)low, last = (int)ceil(high) - 1;
    if (first == last)
        return (box){first, last, 1, 0, 0};
    const double length = high - low;
    return (box){first, last, (float)((first + 1 - low) / length), (float)(1 / length),
                 (float)((high - last) / length)};
}

static float weight_at(const box *b, int at)
{
    return at == b->first ? b->first_weight : at == b->last ? b->last_weight : b->weight;
}

/* Returns whether any of the rows has a byte that is not 0. */
static bool blend_rows(float *restrict sum, size_t size, const pf_python_image *from, box rows)
{
    uint8_t any = 0;
    memset(sum, 0, size * sizeof *sum);
    for (int y = rows.first; y <= rows.last; y++) {
        const uint8_t *restrict row = from->pixels + y * from->stride;
        const float weight = weight_at(&rows, y);
        for (size_t i = 0; i < size; i++) {
            sum[i] += weight * (float)row[i];
            any |= row[i];
        }
    }
    return any;
}

static float blend_columns(const float *sum, ptrdiff_t step, const box *columns)
{
    float inside = 0;
    for (int x = columns->first + 1; x < columns->last; x++)
        inside += sum[x * step];
    return columns->first_weight * sum[columns->first * step] + columns->weight * inside +
           columns->last_weight * sum[columns->last * step];
}

pf_status pf_python_resize(const pf_python_image *to, const pf_python_image *from, int channels,
                           int is_mask)
{
    const size_t size = (size_t)from->width * (size_t)channels;
    const int width = to->width;
    float *sum = malloc(size * sizeof *sum);
    box *columns = malloc((size_t)width * sizeof *columns);
    const bool has_memory = sum && columns;
    for (int x = 0; has_memory && x < width; x++)
        columns[x] = box_at(x, width, from->width);
    for (int y = 0; has_memory && y < to->height; y++) {
        uint8_t *restrict out = to->pixels + y * to->stride;
        /* Most rows of a mask are empty. */
        if (!blend_rows(sum, size, from, box_at(y, to->height, from->height))) {
            memset(out, 0, (size_t)width * (size_t)channels);
            continue;
        }
        for (int x = 0; x < width; x++) {
            for (int c = 0; c < channels; c++) {
                const uint8_t value =
                    (uint8_t)(blend_columns(sum + c, channels, &columns[x]) + 0.5F);
                *out++ = !is_mask ? value : value > 127 ? 255 : 0;
            }
        }
    }
    free(sum);
    free(columns);
    return has_memory ? PF_OK : PF_ERR_MEMORY;
}
