/* Scales objects from the working size to displayed pixels. */
#include "app/objects.h"

static pf_box scale_box(pf_box box, double across, double down)
{
    const int x = (int)lrint(box.x * across), y = (int)lrint(box.y * down);
    return (pf_box){x, y, FFMAX((int)lrint((box.x + box.width) * across) - x, 1),
                    FFMAX((int)lrint((box.y + box.height) * down) - y, 1)};
}

static int scale_area(int area, double factor)
{
    return FFMAX((int)lrint(area * factor), 1);
}

void pf_scale_objects(pf_objects *out, const pf_tracked *tracked, pf_size working,
                      pf_size displayed)
{
    const double across = (double)displayed.width / working.width,
                 down = (double)displayed.height / working.height;
    out->tracked = *tracked;
    for (int i = 0; i < tracked->count; i++) {
        pf_object *o = &out->object[i];
        *o = tracked->objects[i];
        o->box = scale_box(o->box, across, down);
        o->swept = scale_box(o->swept, across, down);
        o->area = scale_area(o->area, across * down);
        o->peak_area = scale_area(o->peak_area, across * down);
    }
    out->tracked.objects = out->object;
}

pf_object pf_mask_as_object(const AVFrame *mask)
{
    int area = 0, left = mask->width, right = 0, top = mask->height, bottom = 0;
    for (int y = 0; y < mask->height; y++) {
        const uint8_t *row = pf_row(mask, y), *first = memchr(row, 255, (size_t)mask->width);
        if (!first)
            continue;
        const uint8_t *end = row + mask->width;
        while (!end[-1])
            end--;
        for (const uint8_t *p = first; p < end; p++)
            area += *p & 1;
        left = FFMIN(left, (int)(first - row));
        right = FFMAX(right, (int)(end - row));
        top = FFMIN(top, y);
        bottom = y + 1;
    }
    const pf_box box = {left, top, right - left, bottom - top};
    return (pf_object){.box = box, .area = area, .moving = 1, .peak_area = area, .swept = box};
}
