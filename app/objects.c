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

pf_status pf_track_objects(pf_objects *out, pf_tracker *tracker, const AVFrame *mask,
                           pf_size displayed, double interval)
{
    const pf_status status =
        pf_tracker_update(tracker, mask->data[0], mask->linesize[0], interval, &out->tracked);
    const double across = (double)displayed.width / mask->width,
                 down = (double)displayed.height / mask->height;
    for (int i = 0; !status && i < out->tracked.count; i++) {
        pf_object *o = &out->object[i];
        *o = out->tracked.objects[i];
        o->box = scale_box(o->box, across, down);
        o->swept = scale_box(o->swept, across, down);
        o->area = scale_area(o->area, across * down);
        o->peak_area = scale_area(o->peak_area, across * down);
    }
    out->tracked.objects = out->object;
    return status;
}
