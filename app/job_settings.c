/* Chooses the working size and the separator's settings from the options. */
#include "app/job_settings.h"

enum { AUTO_PIXELS = 960 * 540, READ_AHEAD = 300 };
/* The working pixels that the smallest object needs. */
enum { MIN_OBJECT = 10 };

pf_size pf_working_size(pf_size asked, int min_size, pf_size displayed)
{
    const double excess = sqrt(fmin((double)displayed.width * displayed.height / AUTO_PIXELS,
                                    min_size ? (double)min_size / MIN_OBJECT : INFINITY));
    if (asked.width)
        return asked;
    if (asked.height == PF_SIZE_NATIVE || excess <= 1)
        return displayed;
    return (pf_size){(int)lrint(displayed.width / excess), (int)lrint(displayed.height / excess)};
}

static int is_stopped(void *stop)
{
    return *(atomic_bool *)stop;
}

void pf_choose_settings(pf_job *job)
{
    const pf_options *o = job->options;
    pf_separator_settings *s = &job->settings;
    pf_separator_defaults(s, (pf_preset)o->preset);
    if (o->train || (job->reads_ahead && s->preset != PF_PRESET_PAPER))
        s->train = o->train ? o->train : READ_AHEAD;
    s->threads = o->threads;
    s->plain_c = o->plain_c;
    s->interrupted = is_stopped;
    s->user = job->stop;
    s->lambda = (o->lambda > 0 ? o->lambda : s->lambda) / o->sensitivity;
    s->tolerance = o->tolerance > 0 ? o->tolerance : s->tolerance;
    s->hold = pf_seconds(o->hold);
    s->groups = !o->no_groups;
    s->clean_up = (s->clean_up || o->min_size) && !o->raw;
    s->min_size = (double)o->min_size * job->size.width * job->size.height /
                  (job->source->size.width * job->source->size.height);
    s->freeze = o->freeze;
    s->fixed_camera = o->fixed_camera;
}
